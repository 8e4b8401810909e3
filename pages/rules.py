"""Rules for the design, and what they cost."""

from dataclasses import replace
from typing import Any

import streamlit as st

from tnd_app.dashboard import edits, frame, map_view, progress, session, table_view, widgets
from tnd_app.dashboard.files import forms
from tnd_app.workspace.network_edits import NetworkEdits
from tnd_core import Network, Rules
from tnd_core.inputs.options import complete
from tnd_core.inputs.supply.barriers import read_barriers_logged
from tnd_core.model.network import link_between, link_name
from tnd_core.model.role import Role
from tnd_core.model.rules import links_of, zones_of
from tnd_core.outputs.text import (
    labels,
    rule_findings,
)

workspace = frame.start(
    "Rules", "What must stay, and what cannot be built. The tree, its extra links and the lines obey these."
)
problem, rules, form = workspace.problem, workspace.rules, session.form("barriers")


def set_rules(step: str, **changes: Any) -> None:
    edits.edit_network(step, NetworkEdits.with_rules, problem, replace(workspace.rules, **changes))


def limit(label: str, name: str, **options: Any) -> None:
    def keep(value: float | None) -> None:
        set_rules(label, **{name: value})

    key, value = f"{name} {workspace.key}", getattr(rules, name)
    widgets.bound(
        st.number_input, widgets.escaped(label), key, value, keep, value=None, placeholder="No limit", **options
    )


def add_rule(kind: str, a: str, b: str) -> None:
    with edits.refusal_kept():
        link = link_between(problem, a, b)
        links = sorted({*links_of(problem, getattr(rules, kind)), link})
        set_rules(f"{kind.capitalize()}: {link_name(problem, link)}", **{kind: links})


def link_rules() -> None:
    zones = widgets.zone_options(problem.zone_ids, problem)
    a, b = (
        widgets.page_field(column.selectbox, label, f"rule {label}", **zones, index=None, placeholder="A zone")
        for column, label in zip(st.columns(2), ("Link from", "Link to"), strict=True)
    )
    with st.container(horizontal=True):
        for label, kind in (("Require", "required"), ("Forbid", "forbidden")):
            st.button(label, disabled=a is None or b is None, on_click=add_rule, args=(kind, a, b))
    for kind in ("required", "forbidden"):
        links = links_of(problem, getattr(rules, kind))
        for link in links:
            label = f"{kind.capitalize()}: {link_name(problem, link)}"
            rest = [other for other in links if other != link]
            st.button(
                widgets.escaped(label),
                key=f"lift {kind} {link}",
                icon=":material/close:",
                type="tertiary",
                help="Lift this rule.",
                on_click=set_rules,
                args=(f"Lift the rule: {link_name(problem, link)}",),
                kwargs={kind: rest},
            )


def barriers() -> None:
    forms.file_field(
        form,
        "barriers",
        "Lines or polygons that no link may cross",
        "Such as a lake or a river: a shapefile, GeoPackage or GeoJSON.",
    )
    forms.crs_field(form)
    forms.questions(form, 1)
    file = form.file("barriers")
    with st.container(horizontal=True):
        if st.button("Use these barriers", disabled=file is None) and file:
            given = {"crs": form.values["crs"] or None}
            if shapes := forms.attempt(
                form, lambda log: read_barriers_logged(file, complete(given | form.answers), log)
            ):
                set_rules("Use these barriers", barriers=shapes)
            st.rerun()
        if rules.barriers:
            st.button("Lift them", on_click=set_rules, args=("Lift the barriers",), kwargs={"barriers": ()})


left, right = st.columns([2, 3], gap="large")
with left:
    longest, degree = st.columns(2)
    with longest:
        limit(f"Longest link ({problem.unit})", "longest_link", min_value=0.001, step=1.0)
    with degree:
        limit("Most links at a zone", "max_degree", min_value=1, step=1)
    widgets.bound(
        st.multiselect,
        "No interchange at",
        f"no hub {workspace.key}",
        [problem.known.ids[zone] for zone in zones_of(problem, rules.no_hub)],
        lambda zones: set_rules("No interchange at", no_hub=zones),
        **widgets.zone_options(problem.known.ids, problem),
        placeholder="Zones that may have two links at most",
    )
    link_rules()
    with st.expander(
        f"Barriers ({len(rules.barriers)} in use)" if rules.barriers else "Barriers", expanded=bool(form.uploads)
    ):
        barriers()
    lift_all = "Lift all rules", NetworkEdits.with_rules, problem, Rules()
    st.button("Lift all rules", disabled=not rules, on_click=edits.edit_network, args=lift_all)
with right:
    tree = progress.wait_for_tree().network
    cost = st.container()
    map_view.show_map(
        map_view.network_layer(tree, ruled=True), "rules", labels.title(Role.MPKST, problem.unit), height=480
    )
    with cost:
        widgets.show_notices(rule_findings.rule_warnings(workspace.problem, rules, workspace.choices.network.edited))
        if not rules:
            st.caption("There are no rules yet. You can also set one by clicking a link or a zone, on the Edit page.")
        elif free := progress.tree_without_rules():
            pair: dict[str, Network] = {Role.FREE: free, Role.MPKST: tree}
            st.info(widgets.message(rule_findings.rules_cost(tree, free)))
            with left:
                table_view.comparison(pair)

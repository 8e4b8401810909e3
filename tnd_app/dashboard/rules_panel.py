"""The Edit page's panel for rules, and what they cost."""

from dataclasses import replace
from typing import Any

import streamlit as st

from tnd_app.dashboard import edits, progress, session, table_view, widgets
from tnd_app.dashboard.files import forms
from tnd_app.workspace.network_edits import NetworkEdits
from tnd_app.workspace.workspace import Workspace
from tnd_core import Network, Rules
from tnd_core.inputs.options import complete
from tnd_core.inputs.supply.barriers import read_barriers_logged
from tnd_core.model.network import link_between, link_name
from tnd_core.model.role import Role
from tnd_core.model.rules import links_of, zones_of
from tnd_core.outputs.text import rule_findings


def fields(workspace: Workspace) -> None:
    problem, rules = workspace.problem, workspace.rules
    longest, degree = st.columns(2)
    with longest:
        _limit(workspace, f"Longest link ({problem.unit})", "longest_link", min_value=0.001, step=1.0)
    with degree:
        _limit(workspace, "Most links at a zone", "max_degree", min_value=1, step=1)
    widgets.bound(
        st.multiselect,
        "No interchange at",
        f"no hub {workspace.key}",
        [problem.known.ids[zone] for zone in zones_of(problem, rules.no_hub)],
        lambda zones: _set_rules("No interchange at", no_hub=zones),
        **widgets.zone_options(problem.known.ids, problem),
        placeholder="Zones that may have two links at most",
    )
    _link_rules(workspace)
    title = f"Barriers ({len(rules.barriers)} in use)" if rules.barriers else "Barriers"
    with st.expander(title, expanded=bool(session.form("barriers").uploads)):
        _barriers(rules)
    lift_all = "Lift all rules", NetworkEdits.with_rules, problem, Rules()
    st.button("Lift all rules", disabled=not rules, on_click=edits.edit_network, args=lift_all)


def cost(workspace: Workspace, tree: Network) -> None:
    if not workspace.rules:
        st.caption("There are no rules yet. The tree, its extra links and the lines would obey them.")
    elif free := progress.tree_without_rules():
        st.info(widgets.message(rule_findings.rules_cost(tree, free)))
        table_view.key_figures({Role.FREE: free, Role.MPKST: tree})


def _set_rules(step: str, **changes: Any) -> None:
    workspace = session.workspace()
    edits.edit_network(step, NetworkEdits.with_rules, workspace.problem, replace(workspace.rules, **changes))


def _limit(workspace: Workspace, label: str, name: str, **options: Any) -> None:
    def keep(value: float | None) -> None:
        _set_rules(label, **{name: value})

    key, value = f"{name} {workspace.key}", getattr(workspace.rules, name)
    widgets.bound(
        st.number_input, widgets.escaped(label), key, value, keep, value=None, placeholder="No limit", **options
    )


def _add_rule(workspace: Workspace, kind: str, a: str, b: str) -> None:
    with edits.refusal_kept():
        link = link_between(workspace.problem, a, b)
        links = sorted({*links_of(workspace.problem, getattr(workspace.rules, kind)), link})
        _set_rules(f"{kind.capitalize()}: {link_name(workspace.problem, link)}", **{kind: links})


def _link_rules(workspace: Workspace) -> None:
    problem, rules = workspace.problem, workspace.rules
    zones = widgets.zone_options(problem.zone_ids, problem)
    a, b = (
        widgets.page_field(column.selectbox, label, f"rule {label}", **zones, index=None, placeholder="A zone")
        for column, label in zip(st.columns(2), ("Link from", "Link to"), strict=True)
    )
    with st.container(horizontal=True):
        for label, kind in (("Require", "required"), ("Forbid", "forbidden")):
            st.button(label, disabled=a is None or b is None, on_click=_add_rule, args=(workspace, kind, a, b))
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
                on_click=_set_rules,
                args=(f"Lift the rule: {link_name(problem, link)}",),
                kwargs={kind: rest},
            )


def _barriers(rules: Rules) -> None:
    form = session.form("barriers")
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
                _set_rules("Use these barriers", barriers=shapes)
            st.rerun()
        if rules.barriers:
            st.button("Lift them", on_click=_set_rules, args=("Lift the barriers",), kwargs={"barriers": ()})

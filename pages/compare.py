"""Any two networks, scenarios or plans, held against each other."""

from collections.abc import Mapping

import streamlit as st

from tnd_app.dashboard import frame, map_view, showing, waiting, widgets
from tnd_app.dashboard.today_offer import demo_timetable_button
from tnd_core import Network, Plan, Study
from tnd_core.analysis.difference import Difference
from tnd_core.analysis.scenarios import all_networks, all_plans, scenario_scores
from tnd_core.outputs import answer, figures, findings, labels, plan_findings, tables

NETWORKS, LINES, SCENARIOS = KINDS = ("Networks", "Lines", "All scenarios")
GAINS, CHANGES = VIEWS = ("Who gains and loses", "Links that change")

workspace = frame.start("Compare", "Is it better than today, and who loses?")
problem, unit = workspace.problem, workspace.problem.unit


def scenarios(study: Study) -> None:
    if not study.scenarios:
        st.page_link(
            "pages/share.py", label="Keep a design as a scenario, and it is scored here on every set of trips."
        )
        return
    scores = scenario_scores(study)
    showing.text_table(tables.scores_text(scores, problem), of_trips=False)
    told = findings.scores_remarks(study, scores)
    st.caption(widgets.plain(" ".join(told)))
    showing.csv_button(lambda: scores, "scenarios", "Table as CSV")
    kept = {name: scenario.network for name, scenario in study.scenarios.items()}
    map_view.side_by_side(kept, "scenario")


def pair(titles: Mapping[str, str], designs: list[str]) -> tuple[str, str]:
    """Choices start afresh when there is more to choose from, so that today's becomes the baseline once loaded."""
    offer = {"format_func": titles.get, "width": "stretch", "label_visibility": "collapsed"}
    first = next(name for name in [*designs, *reversed(list(titles))] if name in titles)
    design = widgets.choice(st.selectbox, "Design", f"design {sorted(titles)}", first, options=list(titles), **offer)
    others = sorted(set(titles) - {design}, key=lambda name: (name != "existing", name != "mst", name))
    st.markdown("against", width="content")
    return design, widgets.choice(
        st.selectbox, "Against", f"against {sorted(titles)}", others[0], options=others, **offer
    )


def plan_cautions(design: Plan, baseline: Plan, against_today: bool) -> list[str]:
    told = [plan_findings.uneven_fleets(design, baseline) * against_today]
    told.append(plan_findings.uneven_speeds({"The first": design, "the second": baseline}))
    if against_today and workspace.lines.timetable:
        told.append(plan_findings.other_speed(workspace.lines.timetable, baseline))
    return [text for text in told if text]


controls = st.container(horizontal=True, vertical_alignment="center", wrap=False)
with controls:
    kind = widgets.choice(
        st.segmented_control,
        "Compare",
        "compared",
        NETWORKS,
        options=KINDS,
        required=True,
        label_visibility="collapsed",
    )
if kind == SCENARIOS:
    scenarios(workspace.own_work())
    st.stop()
waiting.solution()
workspace.lines.wanted |= kind == LINES
study = waiting.study(awaited=("match", "extra links", "lines") if kind == LINES else ("match", "extra links"))
results: Mapping[str, Network | Plan] = all_plans(study) if kind == LINES else all_networks(study)
titles = {name: labels.PLANS.get(name, name) if kind == LINES else labels.title(name, unit) for name in results}
if len(results) < 2 and study.timetable:
    st.page_link("pages/lines.py", label="There is no plan to hold against today's lines. Make one on the Lines page.")
    st.stop()
if len(results) < 2:
    st.info(
        "This takes two plans. Load a GTFS feed as today's network, or keep a plan on the Lines page and make another."
    )
    demo_timetable_button(workspace)
    st.stop()
with controls:
    design, baseline = pair(titles, ["designed", study.proposal or ""])
new, old = results[design], results[baseline]
if isinstance(new, Plan) and isinstance(old, Plan) and baseline == "existing":
    old = workspace.lines.scored(old.lines, new.service)  # a kept plan may have another speed
difference = Difference(new, old)

with st.container(gap="xsmall"):  # always there, so that the map below is not rebuilt
    st.markdown(f"**{widgets.plain(answer.verdict(difference, titles[design], titles[baseline]))}**")
    if isinstance(new, Plan) and isinstance(old, Plan):
        budget = " That is not today's budget." * ("existing" in (design, baseline))
        st.markdown(widgets.plain(plan_findings.yearly_costs(new, old, study.operation) + budget))
        for caution in plan_cautions(new, old, baseline == "existing"):
            st.warning(widgets.plain(caution), icon=":material/warning:")
    elif baseline == "existing" and study.solution:
        base = workspace.extension_base(study.solution.network)
        if match := workspace.match(base):
            told = answer.match_summary(match, titles.get(workspace.settings.extend, titles["mpkst"]))
            st.markdown(f"A fair match: {widgets.plain(answer.in_a_sentence(told))}")
        else:
            st.page_link("pages/extra_links.py", label="For a fair match, add links until the design matches today.")
    elif not workspace.existing:
        with st.container(horizontal=True, vertical_alignment="center"):
            demo_timetable_button(workspace)  # first: the browser draws a link late, and that would push it aside
            st.page_link("pages/today.py", label="Load today's network, to hold the design against it.")

left, right = st.columns([5, 6], gap="medium")
with left, st.container(gap="xsmall"):
    view = widgets.choice(
        st.pills, "Map", "compared map", GAINS, options=VIEWS, required=True, label_visibility="collapsed"
    )
    layer = figures.gains_layer(difference) if view == GAINS else figures.changes_layer(difference)
    title = f"{view}: {answer.in_a_sentence(titles[design])} against {answer.in_a_sentence(titles[baseline])}"
    map_view.show_map(layer, "compare", title, height=360)
with right, st.container(gap="xsmall"):
    heads = (titles[name] if kind == LINES else labels.short_name(name, unit) for name in (design, baseline))
    showing.text_table(tables.difference_text(difference, *heads))
    if view == GAINS:
        st.markdown(answer.winners_and_losers(difference, named=0))
        order = widgets.choice(st.toggle, "List the zones that gain most, not those that lose", "gainers first", False)
        showing.long_table(difference.zones[:: -1 if order else 1], "zone_gains", height=215)
    else:
        changed = difference.links[difference.links["change"] != "kept"].sort_values(
            "change", ascending=False, kind="stable"
        )
        showing.long_table(changed, "link_changes", height=250, everything=lambda: difference.links)
        st.caption(answer.COVERED)
if isinstance(new, Plan):
    st.caption(f"{plan_findings.perceived(new.service)} {plan_findings.OTHER_LOSERS}")
else:
    st.caption(answer.FREE_CHANGES)
if "existing" in (design, baseline):
    if kind == LINES and study.timetable:
        st.caption(widgets.plain(plan_findings.todays_period(study.timetable)))
    for warning in study.today_warnings:
        st.warning(widgets.message(f"About today's network: {warning}"), icon=":material/warning:")

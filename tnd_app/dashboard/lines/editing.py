"""The table of lines, and the panel for the selected one."""

from functools import partial
from typing import Any

import streamlit as st

from tnd_app.dashboard import (
    chart_view,
    edits,
    selection,
    session,
    widgets,
)
from tnd_app.dashboard.lines.shown_plan import ShownPlan
from tnd_app.workspace.line_edits import LineEdits
from tnd_app.workspace.workspace import Workspace
from tnd_core import Plan
from tnd_core.analysis.plans import line_table
from tnd_core.outputs import charts, palette
from tnd_core.outputs.text import (
    labels,
    tables,
)

_ROWS_HEIGHT = 290


def clicked(shown: ShownPlan, plan: Plan, mark: dict[str, Any]) -> None:
    """A line is selected. A zone ends the line being drawn or edited, or else is an end of a journey."""
    view = session.workspace().view
    if mark.get("line") is not None:
        view.line, view.drawing, view.lines_tab = mark["line"], False, "Lines"
    elif "zone" in mark and view.lines_tab == "Lines" and (view.drawing or view.line is not None):
        _reach(shown, plan, plan.problem.known.ids[mark["zone"]])
    elif "zone" in mark:
        view.lines_tab = "Journey"
        selection.select(mark)


def _reach(shown: ShownPlan, plan: Plan, zone: str | None) -> None:
    view, position = session.workspace().view, plan.problem.position
    if zone is None:
        return
    if view.line is not None:
        edits.edit_lines(
            f"Move the end of line {view.line + 1}",
            LineEdits.end_at,
            plan,
            view.line,
            position(zone),
            shown.links.network(),
        )
    elif view.origin in (None, zone):
        view.origin = zone
    else:
        edits.edit_lines(
            "Draw a line", LineEdits.draw, plan, position(str(view.origin)), position(zone), shown.links.network()
        )
        view.line, view.drawing, view.origin = len(plan.lines), False, None


def panel(workspace: Workspace, shown: ShownPlan, plan: Plan) -> None:
    view = workspace.view
    if view.drawing:
        _drawing(workspace, shown, plan)
        return
    names = [f"{number}: {name}" for number, name in enumerate(plan.names, 1)]
    with st.container(horizontal=True):
        widgets.bound(
            st.selectbox,
            "Line",
            f"line {workspace.key}",
            None if view.line is None else names[view.line],
            lambda name: setattr(view, "line", names.index(name) if name in names else None),
            options=names,
            index=None,
            placeholder="Click a line, or choose one",
            label_visibility="collapsed",
        )
        if view.line is None:
            st.button("Draw a line", icon=":material/add:", on_click=_start_drawing)
        else:
            st.button("All lines", icon=":material/list:", on_click=setattr, args=(view, "line", None))
    if view.line is None:
        _table(workspace, plan)
    else:
        _line(workspace, shown, plan, view.line)


def _start_drawing() -> None:
    view = session.workspace().view
    view.drawing, view.origin, view.destination = True, None, None


def _zone_picker(workspace: Workspace, shown: ShownPlan, plan: Plan, label: str) -> None:
    options = widgets.zone_options(plan.problem.known.ids, plan.problem) | {
        "index": None,
        "placeholder": "Click a zone, or choose",
    }
    widgets.bound(st.selectbox, label, f"reach {workspace.key}", None, partial(_reach, shown, plan), **options)


def _drawing(workspace: Workspace, shown: ShownPlan, plan: Plan) -> None:
    first = workspace.view.origin and plan.problem.known.labels[plan.problem.position(workspace.view.origin)]
    st.markdown(
        widgets.escaped(
            f"The new line starts at {first}." if first else "A new line takes the shortest way between two zones."
        )
    )
    _zone_picker(workspace, shown, plan, "It ends at" if first else "It starts at")
    st.button("Cancel", on_click=setattr, args=(workspace.view, "drawing", False))


def _table(workspace: Workspace, plan: Plan) -> None:
    table, lines, key = line_table(plan), workspace.choices.lines, f"table of lines {workspace.key}"
    names = [f"{name} (fixed)" if lines.is_fixed(plan, number) else name for number, name in enumerate(plan.names)]
    colours = [f"background-color: {palette.line_colour(number)}; color: white" for number in range(len(table))]
    column = partial(st.column_config.NumberColumn, format="%.0f")

    def chosen() -> None:
        workspace.view.line = next((row for row, _ in st.session_state[key].selection.cells), None)

    st.dataframe(
        table.assign(name=names)
        .drop(columns="one_way", errors="ignore")
        .style.apply(lambda _: colours, subset=["line"]),
        hide_index=True,
        height=_ROWS_HEIGHT,
        row_height=28,
        key=key,
        on_select=chosen,
        selection_mode="single-cell",
        column_config={
            "line": column(" ", width=32),
            "name": st.column_config.TextColumn("Line", width=172),
            "headway": column("Every", format="%.3g min", width=62, help="The headway."),
            "run_minutes": column("Takes", format="%.0f min", width=60, help="The run time, one way."),
            "vehicles": column("Vehicles", format="%.1f" if "one_way" in table else "%.0f", width=66),
            "peak_load": column("Peak load", width=74, help="Passengers in its fullest vehicle."),
        },
    )


def _line(workspace: Workspace, shown: ShownPlan, plan: Plan, number: int) -> None:
    line, row, key = plan.lines[number], plan.to_frame().iloc[number], workspace.key
    fixed = workspace.choices.lines.is_fixed(plan, number)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        widgets.bound(
            st.selectbox,
            "Headway (min)",
            f"headway {key}",
            float(line.headway),
            partial(edits.edit_lines, f"The headway of line {number + 1}", LineEdits.set_headway, plan, number),
            options=sorted({*map(float, plan.service.headways), float(line.headway)}),
            format_func=labels.headway,
            width=110,
        )
        _zone_picker(workspace, shown, plan, "Shorten or extend it to")
    with st.container(horizontal=True, vertical_alignment="center"):
        explained = "A search leaves it as it is, and plans the rest around it."
        widgets.bound(
            st.toggle,
            "Fix this line",
            f"fixed {key}",
            fixed,
            partial(edits.edit_lines, f"{'Free' if fixed else 'Fix'} line {number + 1}", LineEdits.fix, plan, number),
            help=explained,
        )
        st.button("Delete it", icon=":material/delete:", type="tertiary", on_click=_delete, args=(plan, number))
        ways = "one way only" if line.one_way else "each way"
        st.caption(f"{row['run_minutes']:.0f} min {ways}, vehicles: {row['vehicles']:.3g}")
    loads = plan.loads().query(f"line == {number + 1}")
    with st.container(height=200):
        chart = charts.load_chart(tables.with_names(loads, plan.problem), plan.service.capacity)
        chart_view.show_chart(chart, f"Loads on line {number + 1}: {plan.names[number]}", "line_loads")


def _delete(plan: Plan, number: int) -> None:
    session.workspace().view.line = None
    edits.edit_lines(f"Delete line {number + 1}", LineEdits.delete, plan, number)

"""Running the methods against each other."""

from collections.abc import Iterator

import streamlit as st

from tnd_app.dashboard import (
    chart_view,
    downloads,
    frame,
    progress,
    table_view,
    widgets,
)
from tnd_app.workspace.jobs import Job, Task
from tnd_app.workspace.results import QUICK_ZONES
from tnd_core import TndError, solve
from tnd_core.analysis.runs import method_table, progress_table, run_table
from tnd_core.model.solution import Solution
from tnd_core.outputs import charts
from tnd_core.solvers.trees.entropy_score import convergent_lambda
from tnd_core.solvers.trees.methods import METHODS, refusal

workspace = frame.start("Methods", "Run the paper's methods on this city, and compare what they find and how fast.")
problem, rules, settings = workspace.problem, workspace.rules, workspace.settings

refused = {name: reason for name in METHODS if (reason := refusal(problem, name, rules))}
offered = [name for name in METHODS if name not in refused]
usual = [name for name in offered if name != "milp" and (problem.zones <= 300 or METHODS[name].seeded)]
chosen = widgets.page_field(
    st.pills,
    "Methods",
    "methods",
    usual,
    options=offered,
    selection_mode="multi",
    format_func=lambda name: f"**{name}**: {METHODS[name].title}",
)
with st.container(horizontal=True, vertical_alignment="bottom"):
    seeds = widgets.page_field(
        st.number_input,
        "Seeds",
        "seeds",
        3,
        min_value=1,
        max_value=100,
        width=130,
        help="For the methods that use chance.",
    )
    seconds = widgets.page_field(
        st.number_input, "Seconds a run, at most", "run_seconds", 10.0, min_value=0.01, step=5.0, width=180
    )
    tabu = {name: getattr(settings, name) for name in ("iterations", "links_tried", "tabu_length")}
    to_run = [(name, seed) for name in chosen for seed in range(seeds if METHODS[name].seeded else 1)]

    def work(job: Job[Solution]) -> Iterator[Solution]:
        for name, seed in to_run:
            if not job.stop.is_set():
                yield solve(problem, name, seed, seconds, rules=rules, stop=job.stop, **tabu)

    task = Task("methods", problem, (rules, tuple(to_run), seconds, *tabu.values()), work)
    first_visit = "methods ran" not in workspace.view.widgets and problem.zones <= QUICK_ZONES
    if st.button("Run", type="primary", disabled=not to_run) or first_visit:
        workspace.view.widgets["methods ran"] = True
        workspace.jobs.forget(task)
        workspace.jobs.start(task, len(to_run))
    scored = widgets.view_field(
        st.toggle,
        "Add Bell's entropy score",
        "score_entropy",
        help="Higher is better. Its λ is under ‘Search settings’.",
    )
if refused:
    st.caption(widgets.message(*(reason.summary for reason in refused.values())))

runs: dict[str, list[Solution]] = {}
for solution in progress.wait_for_all(workspace.jobs.find(task), len(to_run), "runs done"):
    runs.setdefault(solution.method, []).append(solution)
if not runs:
    st.stop()

decay = None
if scored:
    try:
        decay = convergent_lambda(problem, settings.entropy_lambda)
        st.caption(widgets.escaped(f"Entropy scores are at λ = {decay:.3g} per {problem.unit}."))
    except TndError as error:
        st.warning(widgets.message(error))
with st.spinner("Scoring…"):
    table = method_table(runs, decay)
table_view.small_table(table)
with st.container(horizontal=True, vertical_alignment="center"):
    st.caption(
        "Means over the seeds. Link swapping and link deletion are reconstructions that minimise passenger totals; "
        "Bell's own maximise entropy."
    )
    downloads.csv_button(lambda: table, "methods", "Table as CSV")
    downloads.csv_button(lambda: run_table(runs), "runs", "Every run as CSV")

histories = progress_table(runs)
st.caption("The curves are for seed 0, and end at a dot. Link deletion starts from every link: only its dot is a tree.")
for column, against in zip(st.columns(2, gap="large"), ("iteration", "seconds"), strict=True):
    with column:
        title = "Against iterations" if against == "iteration" else "Against time"
        st.subheader(title, anchor=False)
        chart = charts.progress_chart(histories, against, problem.unit)
        chart_view.show_chart(chart, f"The methods' progress, {title.lower()}", f"progress_by_{against}")
st.subheader("Spread over seeds", anchor=False)
chart_view.show_chart(charts.spread_chart(run_table(runs)), "The methods' spread over seeds", "spread")

"""Running the methods against each other."""

from collections.abc import Iterator

import streamlit as st

from tnd_app.dashboard import frame, showing, waiting, widgets
from tnd_app.workspace.jobs import Job
from tnd_app.workspace.workspace import QUICK_ZONES
from tnd_core import TndError, solve
from tnd_core.analysis.runs import method_table, progress_table, run_table
from tnd_core.entropy import convergent_lambda
from tnd_core.outputs import charts
from tnd_core.solvers.trees.methods import METHODS, refusal
from tnd_core.solvers.trees.search import Solution

workspace = frame.start("Methods", "Run the paper's methods on this city, and compare what they find and how fast.")
problem, rules, settings = workspace.problem, workspace.rules, workspace.settings

refused = {name: reason for name in METHODS if (reason := refusal(problem, name, rules))}
offered = [name for name in METHODS if name not in refused]
usual = [name for name in offered if name != "milp" and (problem.zones <= 300 or METHODS[name].seeded)]
chosen = widgets.choice(
    st.pills,
    "Methods",
    "methods",
    usual,
    options=offered,
    selection_mode="multi",
    format_func=lambda name: f"**{name}**: {METHODS[name].title}",
)
with st.container(horizontal=True, vertical_alignment="bottom"):
    seeds = widgets.choice(
        st.number_input,
        "Seeds",
        "seeds",
        3,
        min_value=1,
        max_value=100,
        width=130,
        help="For the methods that use chance.",
    )
    seconds = widgets.choice(
        st.number_input, "Seconds a run, at most", "run_seconds", 10.0, min_value=0.01, step=5.0, width=180
    )
    tabu = {name: getattr(settings, name) for name in ("iterations", "links_tried", "tabu_length")}
    plan = [(name, seed) for name in chosen for seed in range(seeds if METHODS[name].seeded else 1)]
    key = ("methods", (rules, tuple(plan), seconds, *tabu.values()))

    def work(job: Job[Solution]) -> Iterator[Solution]:
        for name, seed in plan:
            if not job.stop.is_set():
                yield solve(problem, name, seed, seconds, rules=rules, stop=job.stop, **tabu)

    first_visit = "methods ran" not in workspace.view.choices and problem.zones <= QUICK_ZONES
    if st.button("Run", type="primary", disabled=not plan) or first_visit:
        workspace.view.choices["methods ran"] = True
        workspace.jobs.forget(*key)
        workspace.jobs.get(*key, work).want(len(plan))
    scored = widgets.setting(
        st.toggle,
        "Add Bell's entropy score",
        "score_entropy",
        of=workspace.view,
        help="Higher is better. Its λ is under ‘Search settings’.",
    )
if refused:
    st.caption(widgets.plain(" ".join(refused.values()).replace(" Use auto.", "")))

runs: dict[str, list[Solution]] = {}
for solution in waiting.results(workspace.jobs.find(*key), len(plan), "runs done"):
    runs.setdefault(solution.method, []).append(solution)
if not runs:
    st.stop()

decay = None
if scored:
    try:
        decay = convergent_lambda(problem, settings.entropy_lambda)
        st.caption(widgets.plain(f"Entropy scores are at λ = {decay:.3g} per {problem.unit}."))
    except TndError as error:
        st.warning(widgets.message(error))
with st.spinner("Scoring…"):
    table = method_table(runs, decay)
showing.small_table(table)
with st.container(horizontal=True, vertical_alignment="center"):
    st.caption(
        "Means over the seeds. Link swapping and link deletion are reconstructions that minimise passenger totals; "
        "Bell's own maximise entropy."
    )
    showing.csv_button(lambda: table, "methods", "Table as CSV")
    showing.csv_button(lambda: run_table(runs), "runs", "Every run as CSV")

progress = progress_table(runs)
st.caption("The curves are for seed 0, and end at a dot. Link deletion starts from every link: only its dot is a tree.")
for column, against in zip(st.columns(2, gap="large"), ("iteration", "seconds"), strict=True):
    with column:
        title = "Against iterations" if against == "iteration" else "Against time"
        st.subheader(title, anchor=False)
        chart = charts.progress_chart(progress, against, problem.unit)
        showing.chart(chart, f"The methods' progress, {title.lower()}", f"progress_by_{against}")
st.subheader("Spread over seeds", anchor=False)
showing.chart(charts.spread_chart(run_table(runs)), "The methods' spread over seeds", "spread")

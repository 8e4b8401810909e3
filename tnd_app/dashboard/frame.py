"""What every page starts with: its title, the city, and the search's settings."""

import gc
from functools import cache, partial

import streamlit as st

from tnd_app import demo
from tnd_app.dashboard import recent, session
from tnd_app.dashboard.navigation import ensure_navigation
from tnd_app.dashboard.widgets import bound, message, plain, setting
from tnd_app.workspace import moving
from tnd_app.workspace.workspace import Workspace
from tnd_core import TndError
from tnd_core.outputs.labels import amount
from tnd_core.outputs.maps.live import asset
from tnd_core.solvers.trees.methods import METHODS
from tnd_core.solvers.trees.search import OBJECTIVES

_STYLE = """
[data-testid="stMainBlockContainer"] { padding: 2.2rem 2rem 3rem; }
[data-testid="stHeader"] { background: none; pointer-events: none; }
[data-testid="stHeader"] button { pointer-events: auto; }
[data-testid="stSidebarHeader"] { height: 2rem; margin-bottom: 0; }
[data-testid="stCaptionContainer"] { opacity: 0.85; }
[data-testid="stSidebarNavLink"] { margin-block: 0; }
[data-testid="stSidebarNavLink"] span, [data-testid="stSidebarNavLink"] p { line-height: 1.7; }
[data-testid="stNavSectionHeader"] { margin-top: 0.1rem; line-height: 1.5; }
[data-testid="stSidebarNavSeparator"] { padding-top: 0.4rem; }
[data-testid="stSidebarUserContent"] { padding: 0.5rem 0; }
[data-testid="stSidebarUserContent"] [data-testid="stVerticalBlock"] { gap: 0.4rem; }
h1 { font-size: 1.6rem !important; padding: 0 0 1.1rem !important; }
[data-testid="stMetricValue"] { font-size: 1.45rem; }
h3 { font-size: 1.1rem !important; }
"""


def start(title: str, purpose: str) -> Workspace:
    """`purpose` may hold {unit}."""
    ensure_navigation()
    _spare_the_collector()
    workspace = session.workspace()
    st.html(f"<style>{_STYLE}{asset('page.css')}</style>")
    with st.container(gap=None):
        st.title(title, anchor=False)
        st.caption(plain(purpose.replace("{unit}", workspace.problem.unit)))
    recent.notices(title)
    with st.sidebar:
        _city(workspace)
        recent.saving_status()
        _search_settings(workspace)
    account = workspace.problem.account
    grave = [
        *account.warnings[: account.much_dropped],
        *[f"{account.withheld:,} counts are withheld."] * bool(account.withheld),
    ]
    if grave and title != "Data":
        st.warning(message(f"{' '.join(grave)} See the Data page."), icon=":material/warning:")
    return workspace


@cache
def _spare_the_collector() -> None:
    """Streamlit collects garbage after every run. The libraries that are now loaded need not be searched for it."""
    gc.freeze()
    gc.set_threshold(100_000)


def _city(workspace: Workspace) -> None:
    account = workspace.problem.account
    lines = [f"**{plain(workspace.name)}**", f"{workspace.problem.zones:,} zones"]
    lines.append(f"{amount(account.used)} of {amount(account.read)} trips used")
    lines += [":orange-badge[Synthetic outlines and trips]"] * account.synthetic
    lines += [":orange-badge[Trips are an estimate]"] * account.estimated
    lines += [":orange-badge[Synthetic timetable]"] * (demo.SYNTHETIC in workspace.existing_log.warnings)
    lines += [":blue-badge[Along the streets]"] * bool(workspace.streets)
    lines += [":blue-badge[Rules apply]"] * bool(workspace.rules)
    st.markdown("  \n".join(lines))
    if workspace.other_trips:
        names = sorted([workspace.trips_name, *workspace.other_trips])
        bound(
            st.selectbox, "Trips in use", f"trips {workspace.number}", workspace.trips_name, _use_trips, options=names
        )


def _use_trips(name: str) -> None:
    try:
        session.update(moving.with_trips(session.workspace(), name))
    except TndError as error:
        st.toast(message(error), icon=":material/error:", duration="long")


def _search_settings(workspace: Workspace) -> None:
    number = partial(setting, st.number_input)
    with st.popover("Search settings", icon=":material/tune:", type="tertiary"):
        method = setting(
            st.selectbox, "Method", "method", options=list(METHODS), format_func=lambda name: METHODS[name].title
        )
        number("Seed", "seed", min_value=0, help="The same seed gives the same tree.")
        number(
            "Time limit (seconds)",
            "time_limit",
            min_value=0.0,
            value=None,
            step=1.0,
            placeholder="None: it stops by itself",
        )
        if method == "tabu":
            number("Iterations", "iterations", min_value=0, step=500)
            number("Links tried in each", "links_tried", min_value=1)
            number("Length of the tabu list", "tabu_length", min_value=0)
            setting(st.selectbox, "Objective", "objective", options=OBJECTIVES)
        if workspace.search_options().objective == "entropy" or workspace.view.score_entropy:
            _lambda_setting(workspace)
    with st.popover("Map settings", icon=":material/map:", type="tertiary"):
        label = plain(f"The trunk's share of passenger-{workspace.problem.unit}")
        setting(st.slider, label, "trunk_share", min_value=0.0, max_value=1.0, step=0.05, format="percent")
        if workspace.streets:
            setting(
                st.toggle, "Draw links straight", "straight", help="In maps, figures and GIS files. Distances stay."
            )
        setting(
            st.toggle,
            "Online map behind the zones",
            "online_map",
            of=workspace.view,
            help="Needs the internet: it comes from OpenStreetMap.",
        )


def _lambda_setting(workspace: Workspace) -> None:
    label = plain(f"Entropy's λ (per {workspace.problem.unit})")
    explained = "How firmly passengers keep to the shortest path. Left empty, it is set for a spectral radius of 0.5."
    setting(
        st.number_input,
        label,
        "entropy_lambda",
        min_value=0.0,
        value=None,
        step=0.1,
        placeholder="Automatic",
        help=explained,
    )

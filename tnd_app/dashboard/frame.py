"""What every page starts with: its title, Undo and Redo, and the sidebar."""

import streamlit as st

from tnd_app.dashboard import (
    edits,
    recent,
    session,
    setting_widgets,
    widgets,
)
from tnd_app.dashboard.navigation import ensure_navigation
from tnd_app.workspace import rebasing
from tnd_app.workspace.choices import SETTINGS
from tnd_app.workspace.workspace import Workspace
from tnd_core.model.account import Account
from tnd_core.model.declarations import Group
from tnd_core.model.notice import SYNTHETIC_TIMETABLE, TRIPS_DROPPED
from tnd_core.model.service import MILES
from tnd_core.outputs.maps.live import asset
from tnd_core.outputs.text.labels import amount, zone_count
from tnd_core.solvers.trees.methods import METHODS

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
[data-testid="stElementContainer"]:has(.stVegaLiteChart) [data-testid="stElementToolbar"] { display: none; }
h1 { font-size: 1.6rem !important; padding: 0 0 1.1rem !important; }
[data-testid="stMetricValue"] { font-size: 1.45rem; }
h3 { font-size: 1.1rem !important; }
[class*="st-key-map-"] { position: relative; }
:has(> [class*="st-key-tools-map-"]) { position: absolute; top: 6px; right: 6px; width: auto; }
[class*="st-key-tools-map-"] { padding: 0 0.5rem; border-radius: 0.4rem; background: #FFFFFFD9; }
[class*="st-key-tools-map-"] button { min-height: 1.9rem; }
[data-testid="stElementContainer"]:has(> [data-testid="stHtml"] > script) { display: none; }
"""
# Streamlit loses a click in the sidebar, or goes back on it, when a timer's request that names the old page follows it.
# So the click is made again while the old page is still there, or back. Any other click, or Back, calls that off.
_SECOND_CLICK = """
if (!window.tndClicks) {
  window.tndClicks = [];
  const callOff = () => tndClicks.splice(0).forEach(clearTimeout);
  window.addEventListener("popstate", callOff);
  document.addEventListener("click", (event) => {
    if (!event.isTrusted) return;
    callOff();
    const link = event.target.closest?.('[data-testid="stSidebarNavLink"]'), from = location.pathname;
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey || link.pathname === from) return;
    const again = () => location.pathname === from && link.click();
    tndClicks.push(...[2000, 5000, 10000, 20000].map((wait) => setTimeout(again, wait)));
  }, true);
}
"""


def start(title: str, purpose: str) -> Workspace:
    """`purpose` may hold {unit}."""
    ensure_navigation()
    workspace = session.workspace()
    st.html(f"<style>{_STYLE}{asset('page.css')}</style>")
    st.html(f"<script>{_SECOND_CLICK}</script>", unsafe_allow_javascript=True)
    with st.container(horizontal=True, wrap=False):
        with st.container(gap=None):
            st.title(title, anchor=False)
            st.caption(widgets.escaped(purpose.replace("{unit}", workspace.problem.unit)))
        with st.container(horizontal=True, vertical_alignment="center", width="content", wrap=False):
            edits.undo_and_redo()
    recent.banner(title)
    edits.show_refusal()
    with st.sidebar:
        _city(workspace)
        recent.saving_status()
        _search_settings(workspace)
        _display_settings(workspace)
    if title != "Data":
        _grave_warnings(workspace.problem.account)
    return workspace


def _grave_warnings(account: Account) -> None:
    grave = [str(notice) for notice in account.notices if notice.code == TRIPS_DROPPED]
    if account.withheld:
        grave.append(f"{account.withheld:,} counts are withheld.")
    if grave:
        st.warning(widgets.message(*grave, "See the Data page."), icon=":material/warning:")


def _city(workspace: Workspace) -> None:
    choices, account = workspace.choices, workspace.problem.account
    badges = {
        ":orange-badge[Synthetic outlines and trips]": account.synthetic,
        ":orange-badge[Trips are an estimate]": account.estimated,
        ":orange-badge[Synthetic timetable]": any(each.code == SYNTHETIC_TIMETABLE for each in choices.today.notices),
        ":blue-badge[Along the streets]": workspace.streets,
        ":blue-badge[Rules apply]": workspace.rules,
    }
    lines = [
        f"**{widgets.escaped(choices.name)}**",
        zone_count(workspace.problem),
        f"{amount(account.used)} of {amount(account.read)} trips used",
        *(badge for badge, applies in badges.items() if applies),
    ]
    st.markdown("  \n".join(lines))
    if choices.other_trips:
        names, key = sorted([choices.trips_name, *choices.other_trips]), f"trips {workspace.key}"
        widgets.bound(st.selectbox, "Trips in use", key, choices.trips_name, _use_trips, options=names)


def _use_trips(name: str) -> None:
    workspace = session.workspace()
    with edits.refusal_kept():
        workspace.rebase(f"Use the trips ‘{name}’", rebasing.on_trips(workspace, name))


def _search_settings(workspace: Workspace) -> None:
    with st.popover("Search settings", icon=":material/tune:", type="tertiary"):
        titles = {name: method.title for name, method in METHODS.items()}
        method = workspace.settings.method
        setting_widgets.custom(st.selectbox, "method", method, options=list(titles), format_func=titles.get, help=None)
        setting_widgets.panel(Group.SEARCH, skip=["method", "entropy_lambda"])
        if SETTINGS["entropy_lambda"].applies(workspace.settings) or workspace.view.score_entropy:
            setting_widgets.field("entropy_lambda")


def _display_settings(workspace: Workspace) -> None:
    with st.popover("Miles, money, maps", icon=":material/settings:", type="tertiary"):
        unit = workspace.problem.unit
        if unit in ("km", MILES):
            widgets.bound(st.toggle, "Miles", f"miles {workspace.key}", unit == MILES, _use_miles)
        setting_widgets.panel(Group.LOCAL, columns=2)
        setting_widgets.panel(Group.MAP, skip=[] if workspace.streets else ["straight"])


def _use_miles(wanted: bool) -> None:
    workspace = session.workspace()
    with edits.refusal_kept():
        workspace.rebase("Use miles" if wanted else "Use km", rebasing.in_miles(workspace, wanted))

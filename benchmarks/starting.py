"""How soon the dashboard opens, and what saving costs, as ratios in one run: `python -m benchmarks.starting`."""

import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
from playwright.sync_api import Browser

from benchmarks.cities import city, expected
from benchmarks.common import heading, row
from benchmarks.dashboard import median_delay, until_links
from tests.browser import ROOT, Planner, chromium, server
from tnd_core import Study, save_study, solve

IMPORTS = "import folium, geopandas, streamlit as st, streamlit_folium\n"
BARE = IMPORTS + "st.title('Bare')\n"
IN_THE_MAP = "document.querySelector('iframe[title*=st_folium]')?.contentDocument?.querySelector('{}')"
RUNS = 7


def until_shown(browser: Browser, script: Path, shown: str, **variables: object) -> float:
    """From the command."""
    planner, began = Planner(browser, ""), time.perf_counter()
    planner.context.unroute_all()  # watching each request would slow them all
    with server([sys.executable, "-m", "streamlit", "run", str(script), "--server.port"], **variables) as address:
        planner.page.goto(address, wait_until="commit")
        planner.page.wait_for_function(shown, polling=20)
        taken = time.perf_counter() - began
        planner.context.close()
    return taken


def starts(browser: Browser, folder: Path) -> None:
    (bare := folder / "bare.py").write_text(BARE)
    times = [
        (
            until_shown(browser, bare, "document.querySelector('h1')"),
            until_shown(browser, ROOT / "dashboard.py", IN_THE_MAP.format(".tnd-link")),
            until_shown(
                browser, ROOT / "dashboard.py", IN_THE_MAP.format(".tnd-zone"), NUMBA_CACHE_DIR=folder / str(run)
            ),
        )
        for run in range(RUNS)
    ]
    plain, compiled, fresh = np.median(times, axis=0)
    row("a bare Streamlit page that imports geopandas, folium and streamlit-folium", f"{plain:.2f}", "")
    row("from the command to a drawn map", f"{compiled:.2f}", f"{compiled / plain:.2f}")
    row("with nothing compiled, until the city is on screen", f"{fresh:.2f}", f"{fresh / plain:.2f}")
    tree = until_shown(browser, ROOT / "dashboard.py", IN_THE_MAP.format(".tnd-link"), NUMBA_CACHE_DIR=folder / "all")
    row("and until its tree is, one run", f"{tree:.0f}", "")


def slider_delay(browser: Browser, study: Path, saving: str) -> float:
    with server(TND_AUTOSAVE=saving) as address:
        planner = Planner(browser, address)
        planner.open("data")
        planner.pick("Saved studies")
        planner.upload("study", study)
        planner.press("Open the study")
        until_links(planner, 811)
        planner.go("Extra links")
        planner.page.get_by_role("slider", name="Extra links").press("End")
        planner.page.set_default_timeout(300_000)
        until_links(planner, 861)  # every link is now known, so that only the page is timed
        delay = median_delay(planner, [(partial(planner.slide, -1), 860 - step) for step in range(21)])
        planner.context.close()
    return delay


if __name__ == "__main__":
    heading("work", "seconds", "ratio")
    with chromium() as browser, tempfile.TemporaryDirectory() as folder:
        starts(browser, Path(folder))
        if expected():
            study = Path(folder) / "bogota.tnd"
            save_study(Study(city("bogota"), solution=solve(city("bogota"), time_limit=3)), study)
            off, on = (slider_delay(browser, study, saving) for saving in ("off", "on"))
            row("the slider at 812 zones, with saving off", f"{off:.2f}", "")
            row("the same with saving on", f"{on:.2f}", f"{on / off:.2f}")

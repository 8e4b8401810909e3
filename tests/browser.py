"""A real dashboard and a real Chromium, for the browser tests, the benchmarks and the docs' pictures."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlparse

import pytest
from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).parents[1]
LAPTOP = {"width": 1366, "height": 768}
PATIENCE_MS = 60_000

expect.set_options(timeout=PATIENCE_MS)


class Address(str):
    """With the server's `port`, and a way to `kill` it outright."""


@contextmanager
def server(
    command=(sys.executable, "-m", "streamlit", "run", "dashboard.py", "--server.port"),
    cwd=ROOT,
    port=None,
    **variables,
):
    """Yields the dashboard's address. The port is added to the end of `command`. Its saved work is its own."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = port or probe.getsockname()[1]
    home = tempfile.TemporaryDirectory()
    environment = os.environ | {"STREAMLIT_SERVER_HEADLESS": "true", "TND_HOME": home.name, "TND_AUTOSAVE": "on"}
    environment |= {name: str(value) for name, value in variables.items()}
    process = subprocess.Popen([*command, str(port)], cwd=cwd, env=environment, stdout=subprocess.DEVNULL)
    try:
        while process.poll() is None:
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.05)
        assert process.poll() is None, "the dashboard did not start"
        address = Address(f"http://127.0.0.1:{port}")
        address.port, address.kill = port, process.kill
        yield address
    finally:
        process.terminate()
        process.wait(20)
        home.cleanup()


def handshake(address, host):
    """The status with which the dashboard at `address` answers a page that believes it to be `host`."""
    port = urlparse(address).port
    headers = {"Host": f"{host}:{port}", "Origin": f"http://{host}:{port}", "Connection": "Upgrade"}
    headers |= {"Upgrade": "websocket", "Sec-WebSocket-Version": "13", "Sec-WebSocket-Key": "A" * 22 + "=="}
    with closing(HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
        connection.request("GET", "/_stcore/stream", headers=headers)
        return connection.getresponse().status


def installed_browser():
    names = (os.environ.get("TND_BROWSER"), "chromium", "chromium-browser", "google-chrome")
    return next(filter(None, (shutil.which(name) for name in names if name)), None)


@contextmanager
def chromium():
    if os.environ.get("TND_BROWSER") == "none":
        pytest.skip("it needs a browser")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=installed_browser(), args=["--disable-quic"])
        yield browser
        browser.close()


class Planner:
    """One browser tab, with no way out of this machine."""

    def __init__(self, browser, address):
        self.address, self.blocked, self.errors = address, [], []
        self.context = browser.new_context(viewport=LAPTOP)
        self.context.set_default_timeout(PATIENCE_MS)
        self.context.route(_is_outside, self._block)
        self.page = self.context.new_page()
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))

    def _block(self, route):
        self.blocked.append(route.request.url)
        route.abort()

    def open(self, path="", query="?desk=demo"):
        """With no `query`, it is the plain address, which brings back the last work."""
        self.page.goto(f"{self.address}/{path}{query}")
        expect(self.page.get_by_role("heading", level=1)).to_be_visible()
        self.settle()

    def go(self, title, view=None):
        self.page.get_by_test_id("stSidebarNav").get_by_text(title, exact=True).click()
        expect(self.page.get_by_role("heading", level=1)).to_have_text(title)
        self.settle()
        if view:
            self.pick(view)

    def go_from_networks(self, title):
        self.go("Networks")
        self.press("How sure?")
        self.page.get_by_role("link", name=f"{title}:").click()
        expect(self.page.get_by_role("heading", level=1)).to_have_text(title)
        self.settle()

    def settle(self):
        self.page.wait_for_timeout(300)
        expect(self.page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")
        # The browser fetches each kind of widget on first use. Until it has, the page can shift under a click.
        expect(self.page.get_by_test_id("stSkeleton").filter(visible=True)).to_have_count(0)
        assert self.page.get_by_test_id("stException").all_text_contents() == []

    def press(self, label):
        self.page.get_by_role("button", name=label).filter(visible=True).first.click()
        self.settle()

    def pick(self, label):
        self.page.get_by_test_id("stButtonGroup").get_by_text(label, exact=True).first.click()
        self.settle()

    def choose(self, label, option):
        box = self.page.get_by_role("combobox", name=label).first
        box.click()
        box.fill(option)
        self.page.get_by_role("option", name=option, exact=True).click()
        self.settle()

    def fill(self, label, text):
        box = self.page.get_by_label(label, exact=True).and_(self.page.locator("input, textarea"))
        box.fill(str(text))
        box.blur()
        self.settle()

    def upload(self, role, *files):
        self.page.locator(f".st-key-upload-{role} input[type=file]").first.set_input_files(files)
        held = self.page.locator(f".st-key-upload-{role} [data-testid=stCaptionContainer]")
        expect(held.first).to_contain_text(Path(files[0]).name)
        self.settle()

    def load(self, zones, trips):
        self.go("Data", "Zones and trips")
        self.upload("zones", *zones)
        self.upload("trips", trips)
        self.press("Load the city")

    def add_streets(self, file):
        self.go("Data", "Streets")
        self.upload("streets", file)
        self.press("Follow these streets")

    def download(self, label, folder):
        with self.page.expect_download() as waiting:
            self.page.get_by_role("button", name=label).first.click()
        path = Path(folder) / waiting.value.suggested_filename
        waiting.value.save_as(path)
        return path

    def select_line(self, number):
        self.page.get_by_role("combobox", name="Line").first.click()
        self.page.get_by_role("option").nth(number - 1).click()
        self.settle()

    def slide(self, steps, name="Extra links"):
        slider = self.page.get_by_role("slider", name=name)
        for _ in range(abs(steps)):
            slider.press("ArrowRight" if steps > 0 else "ArrowLeft")

    def text(self, words):
        return self.page.get_by_text(words).filter(visible=True).first

    def map(self, number=0):
        return self.page.locator("iframe[title*=st_folium]").nth(number).content_frame

    def on_map(self, script, argument=None):
        return self.map().locator("#map_div").evaluate(f"(frame, argument) => {script}", argument)

    def tips(self):
        """The first line of every link's and zone's tooltip, with where the mark is in the map's frame."""
        self.settle()  # a page that is still running may replace the map
        expect(self.map().locator(".leaflet-overlay-pane path").first).to_be_attached()
        return self.on_map(
            """Object.fromEntries(Object.values(map._layers).filter((m) => m.feature?.properties.tip).map((mark) => {
                const all = (mark.getLatLngs?.() ?? [mark.getLatLng()]).map((end) => map.latLngToContainerPoint(end));
                const ends = all.slice((all.length - 1) >> 1, (all.length >> 1) + 1);
                const tip = new DOMParser().parseFromString(mark.feature.properties.tip, "text/html");
                return [tip.body.textContent.split("\\n")[0], ends[0].add(ends.at(-1)).divideBy(2)];
            }))"""
        )

    def click_on_map(self, tip):
        expect(self.map().locator(".tnd-zone").first).to_be_visible()
        self.map().locator("#map_div").click(position=self.tips()[tip])
        self.page.wait_for_timeout(300)  # st_folium holds a click back for 250 ms
        self.settle()

    def click_at(self, lon, lat):
        position = self.on_map("map.latLngToContainerPoint(argument)", [lat, lon])
        self.map().locator("#map_div").click(position=position)
        self.page.wait_for_timeout(300)
        self.settle()


def _is_outside(url):
    return urlparse(url).scheme in ("http", "https") and urlparse(url).hostname != "127.0.0.1"

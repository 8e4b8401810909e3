"""The zip, unpacked on a PC under Wine, and what a planner can do with it."""

import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import psutil

from tnd_app.portable.environment import LONGEST_FOLDER
from windows.places import BUILD, HERE, PYTHON, START, TND, ZIP
from windows.wine import Wine, new_pc

_PATIENCE = 120  # seconds
_DEEP = "OneDrive - Régie des transports/Études (2ème trimestre)/Łódź, réseau de bus/"


class Unpacked:
    def __init__(self, wine: Wine) -> None:
        """In a folder as deep as any that is allowed, with spaces, and accents from more than one code page."""
        self.wine = wine
        parent = wine.user_folder / _DEEP
        self.folder = parent / ZIP.stem.ljust(LONGEST_FOLDER - len(wine.path(parent) + "/"), "-")
        self.python = self.folder / PYTHON / "python.exe"
        shutil.unpack_archive(ZIP, self.folder)
        self._opened = wine.prefix / "opened.txt"
        self._stand_in_for_the_browser()

    def tnd(self, arguments: str, **variables: str) -> str:
        """As typed at a prompt in the user's folder, with the zip's folder on the PATH."""
        script = self.wine.drive / "typed.cmd"
        script.write_text(f"@{TND} {arguments}\n", "ascii", newline="\r\n")
        on_the_path = {"WINEPATH": self.wine.path(self.folder)}
        return self.wine.run("cmd", "/c", script, cwd=self.wine.user_folder, **on_the_path, **variables)

    def double_click(self, **variables: str) -> str:
        """The address that the browser is then asked to open."""
        before = len(self.opened())
        with self.wine.start("start", "/unix", str(self.folder / START), cwd=self.folder, **variables):
            wait_until(lambda: len(self.opened()) > before, "no browser was opened")
        return self.opened()[-1]

    def close_window(self) -> None:
        self.wine.run(self.python, HERE / "close_window.py", "Transit network design")
        wait_until(lambda: not self.programs(), "a program outlived the window", 30)

    def opened(self) -> list[str]:
        return self._opened.read_text("utf-8").split()

    def programs(self) -> list[str]:
        """The command lines of those that run from the zip."""
        found = []
        for process in psutil.process_iter():
            with suppress(psutil.Error):
                line = " ".join(process.cmdline())
                if self.folder.name in line and process.environ().get("WINEPREFIX") == str(self.wine.prefix):
                    found.append(line)
        return found

    def _stand_in_for_the_browser(self) -> None:
        """Wine hands addresses to a Linux program. This one writes them down."""
        self._opened.touch()
        script = self.wine.prefix / "browser"
        script.write_text(f"#!/bin/sh\necho \"$1\" >> '{self._opened}'\n", "utf-8")
        script.chmod(0o755)
        self.wine.run("reg", "add", r"HKCU\Software\Wine\WineBrowser", "/v", "Browsers", "/d", str(script), "/f")


@contextmanager
def on_a_new_pc(name: str) -> Iterator[Unpacked]:
    """The PC stays in the build's folder, under `name`, until the next."""
    with new_pc(BUILD / name) as wine:
        yield Unpacked(wine)


def wait_until(condition: Callable[[], object], failure: str, seconds: float = _PATIENCE) -> None:
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError(failure)
        time.sleep(0.05)

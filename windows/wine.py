"""Running Windows programs under Debian 12's Wine 8. What Wine lacks is added to Wine, and never to the zip."""

import os
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from windows import conda

_WINE, _SERVER = "/usr/lib/wine/wine64", "/usr/lib/wine/wineserver"
_USER = "Zoë Núñez"  # so that the temporary and the user's folders have a space and accents too
_UCRT = "ucrt=10.0.26100.0=h57928b3_0 3005729dce6f3d3f5ec91dfc49fc75a0095f9cd23bab49efb899657297ac91a5"
_LIBRARIES = {
    "ucrtbase": "native,builtin",  # Windows has Microsoft's. Wine's own lacks functions that NumPy calls
    "msvcp140,vcruntime140,vcruntime140_1": "native",  # Windows may lack these, so Wine must not stand in for the zip
    "wbemprox": "",  # Python's `platform` aborts in it
    "mscoree,mshtml,winemenubuilder.exe,winedbg.exe": "",  # they would offer downloads, add menus or wait for a click
}


@dataclass(frozen=True)
class Wine:
    prefix: Path

    @property
    def drive(self) -> Path:
        return self.prefix / "drive_c"

    @property
    def user_folder(self) -> Path:
        return self.drive / "users" / _USER

    def path(self, path: Path) -> str:
        """As Windows programs know it."""
        known = f"C:/{path.relative_to(self.drive)}" if path.is_relative_to(self.drive) else f"Z:{path}"
        return known.replace("/", "\\")

    def start(self, *command: str | Path, cwd: Path | None = None, **variables: str) -> subprocess.Popen[str]:
        """Both streams come through one pipe, as Python under Wine will not start with them sent to a Linux file."""
        return subprocess.Popen(
            [_WINE, *(self.path(word) if isinstance(word, Path) else word for word in command)],
            cwd=cwd or self.drive,
            env=self._environment() | variables,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
        )

    def run(self, *command: str | Path, cwd: Path | None = None, **variables: str) -> str:
        """What it printed."""
        process = self.start(*command, cwd=cwd, **variables)
        printed = process.communicate()[0]
        if process.returncode:
            raise RuntimeError(f"{command} ended with {process.returncode}:\n{printed}")
        return printed

    def boot(self) -> None:
        """Wine's services stay up, as Windows' do. Started by a program, they would hold its pipe open."""
        self._control(_SERVER, "--persistent")
        self._control(_WINE, "winecfg", "-v", "win10")

    def shut_down(self) -> None:
        """Ends this prefix's programs, and no others."""
        self._control(_SERVER, "--kill")
        self._control(_SERVER, "--wait")

    def _control(self, *command: str) -> None:
        nowhere = subprocess.DEVNULL
        subprocess.run(command, env=self._environment(), stdin=nowhere, stdout=nowhere, stderr=nowhere, check=True)

    def _environment(self) -> dict[str, str]:
        """None of this machine's settings for Python, numba or a display reach the programs."""
        return {
            "PATH": os.environ["PATH"],
            "HOME": str(self.prefix),
            "USER": _USER,
            "LC_ALL": "C.UTF-8",
            "WINEPREFIX": str(self.prefix),
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": ";".join(f"{names}={order}" for names, order in _LIBRARIES.items()),
        }


@contextmanager
def new_pc(prefix: Path) -> Iterator[Wine]:
    """A fresh Windows 10, with no Python and no C++ runtime."""
    shutil.rmtree(prefix, ignore_errors=True)
    prefix.mkdir(parents=True)
    wine = Wine(prefix)
    wine.boot()
    try:
        wine.run("reg", "add", r"HKCU\Software\Wine\Drivers", "/v", "Graphics", "/d", "null")  # windows with no screen
        system = wine.drive / "windows/system32"
        (system / "ucrtbase.dll").unlink()  # running programs keep it until the restart
        shutil.copy(conda.fetch(_UCRT)[0].folder / "ucrtbase.dll", system)
        _add_process_prng(system)
        wine.shut_down()
        wine.boot()
        yield wine
    finally:
        wine.shut_down()


def _add_process_prng(system: Path) -> None:
    """Wheels written in Rust get random bytes from ProcessPrng. This forwards it to an older function that is alike."""
    exports = system / "bcryptprimitives.def"
    exports.write_text("EXPORTS\nProcessPrng = advapi32.SystemFunction036\n", "ascii")
    subprocess.run(
        ["x86_64-w64-mingw32-ld", "--dll", "--entry=0", "-o", exports.with_suffix(".dll"), exports], check=True
    )

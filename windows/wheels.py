"""Wheels for Windows, installed from Linux. `python -m windows.wheels` pins them from requirements.txt."""

import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

from windows.places import HERE, ROOT

PINS = HERE / "wheels.txt"
PYTHON_VERSION = "3.13"  # as in conda.txt


def install(target: Path, *arguments: str | Path) -> None:
    _uv("install", "--link-mode=copy", "--target", target, *arguments)


def pin() -> None:
    """Only the one wheel's hash is kept, of the dozens that a release has."""
    with tempfile.TemporaryDirectory() as scratch:
        lock = Path(scratch) / "pylock.toml"
        _uv("compile", ROOT / "requirements.txt", "--output-file", lock)
        packages = tomllib.loads(lock.read_text("utf-8"))["packages"]
    lines = ["# Written by `make requirements`."]
    for package in packages:
        hashes = "".join(f" --hash=sha256:{wheel['hashes']['sha256']}" for wheel in package["wheels"])
        lines.append(f"{package['name']}=={package['version']}{hashes}")
    PINS.write_text("\n".join(lines) + "\n", "utf-8")


def _uv(action: str, *arguments: str | Path) -> None:
    command = [sys.executable, "-m", "uv", "pip", action, "--quiet", "--only-binary=:all:"]
    for_windows = ["--python-platform=x86_64-pc-windows-msvc", f"--python-version={PYTHON_VERSION}"]
    subprocess.run([*command, *for_windows, *arguments], check=True)


if __name__ == "__main__":
    pin()

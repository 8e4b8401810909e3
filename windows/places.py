"""Where the build reads and writes, and the zip's layout."""

from pathlib import Path

ROOT = Path(__file__).parents[1]
HERE = ROOT / "windows"
BUILD = ROOT / "build/windows"
ZIP = ROOT / "dist/tnd-windows.zip"

# Within the zip. The packages are not under Python's own folder, so that their paths are shorter.
PYTHON, PACKAGES, LICENCES = "python", "site-packages", "licences"
START, TND = "Start the dashboard.cmd", "tnd.cmd"

"""Where dashboard.py, pages/ and data/ are: inside an installed package, or at the top of a checkout."""

from pathlib import Path

_BUNDLED = Path(__file__).parent / "bundled"
ROOT = _BUNDLED if _BUNDLED.is_dir() else Path(__file__).parents[1]

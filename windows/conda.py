"""Pinned packages for Windows from conda-forge."""

import json
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from windows.places import BUILD


@dataclass(frozen=True)
class CondaPackage:
    name: str
    version: str
    licence: str
    folder: Path  # unpacked, as it was published


def fetch(pins: str) -> list[CondaPackage]:
    """Each line of `pins` is name=version=build, and a SHA-256."""
    hashes = dict(line.split() for line in pins.splitlines() if not line.startswith("#"))
    with tempfile.TemporaryDirectory() as scratch:
        prefix = Path(scratch) / "prefix"
        command = ["micromamba", "create", "--yes", "--quiet", "--no-rc", "--no-deps", "--platform=win-64"]
        command += ["--channel=conda-forge", f"--root-prefix={BUILD / 'conda'}", f"--prefix={prefix}"]
        subprocess.run([*command, *hashes], check=True)
        records = [json.loads(path.read_bytes()) for path in sorted(prefix.glob("conda-meta/*.json"))]
    records = [record for record in records if record["name"] != "pip"]  # it comes with Python, unasked
    # micromamba has checked each download against its record.
    found = {"{name}={version}={build}".format_map(record): record["sha256"] for record in records}
    if found != hashes:
        raise SystemExit(f"These packages are not as pinned: {sorted(found.items() ^ hashes.items())}")
    return [
        CondaPackage(record["name"], record["version"], record["license"], Path(record["extracted_package_dir"]))
        for record in records
    ]

"""The zip's list of what it holds, and of where each licence's text is."""

import re
import shutil
from importlib.metadata import Distribution, distributions
from pathlib import Path

from windows.conda import CondaPackage
from windows.places import HERE, LICENCES, PACKAGES

_IS_LICENCE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)
_PUBLIC_DOMAIN = "blessing"  # SQLite's
_HEADING = """This folder holds the programs below, each under its own licence. Their texts are at the paths shown.
Several packages hold other libraries in turn, such as GDAL, GEOS and PROJ. Those keep their own licences.
All but transit-network-design are from PyPI or conda-forge, under these names and versions."""


def write(folder: Path, runtime: list[CondaPackage]) -> None:
    """Stops the build at a package for which there is no text."""
    texts = {f"{package.name} {package.version}": _of_conda(package, folder) for package in runtime}
    for wheel in distributions(path=[str(folder / PACKAGES)]):
        texts[f"{wheel.name} {wheel.version}"] = _of_wheel(wheel, folder)
    entries = ["\n    ".join([title, *texts[title]]) for title in sorted(texts, key=str.lower)]
    listed = "\n\n".join([_HEADING, *entries]).replace("/", "\\")
    (folder / "Licences.txt").write_text(listed + "\n", "utf-8", newline="\r\n")


def _of_conda(package: CondaPackage, folder: Path) -> list[str]:
    if package.licence == _PUBLIC_DOMAIN:
        return ["in the public domain"]
    return _copied(package.folder / "info/licenses", package.name, folder)


def _of_wheel(wheel: Distribution, folder: Path) -> list[str]:
    files = [f"{PACKAGES}/{file}" for file in wheel.files or () if not file.suffix.startswith(".py")]
    texts = [file for file in files if _IS_LICENCE.search(file) and (folder / file).exists()]
    if any(".dist-info/" in text for text in texts):  # any other is that of a library within it
        return texts
    return _copied(HERE / "missing_licences" / wheel.name, wheel.name, folder) + texts


def _copied(source: Path, name: str, folder: Path) -> list[str]:
    if not source.is_dir():
        raise SystemExit(f"{name} comes without its licence's text, which belongs in {source}.")
    copy = shutil.copytree(source, folder / LICENCES / name)
    return [file.relative_to(folder).as_posix() for file in sorted(copy.iterdir())]

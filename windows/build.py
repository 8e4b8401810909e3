"""Build the zip from the working tree: `make windows`."""

import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from tnd_app.portable.environment import COMMON_PROCESSOR, LONGEST_FOLDER, has_common_processor
from tnd_core.compiled.cache import LONGEST_PATH, SHIPPED
from windows import conda, licences, wheels
from windows.places import BUILD, HERE, PACKAGES, PYTHON, ROOT, ZIP
from windows.wine import Wine, new_pc

# Nothing here is ever used. It holds most of the files, which Explorer unpacks slowly, and the longest paths.
_LEFT_OUT = (
    *(f"{PYTHON}/Lib/{name}" for name in ("test", "idlelib", "tkinter", "turtledemo", "ensurepip")),
    *(f"{PACKAGES}/{name}" for name in ("bin", "etc", "share", "**/tests", "streamlit/.agents", "pyarrow/include")),
    "**/__pycache__",
)


def build() -> None:
    if not has_common_processor():
        raise SystemExit("The kernels are run as they are built, which needs an x86-64 processor with AVX2.")
    folder = BUILD / "zip"
    shutil.rmtree(folder, ignore_errors=True)
    runtime = conda.fetch((HERE / "conda.txt").read_text("utf-8"))
    _add_python(folder / PYTHON, runtime)
    wheels.install(folder / PACKAGES, "--require-hashes", "-r", wheels.PINS, "-c", ROOT / "requirements.txt")
    _add_product(folder)
    for pattern in _LEFT_OUT:
        for unused in list(folder.glob(pattern)):
            shutil.rmtree(unused, ignore_errors=True)
    licences.write(folder, runtime)
    with new_pc(BUILD / "building") as wine:
        _compile_python(folder, wine)
        _compile_kernels(folder, wine)
    _pack(folder)
    print(f"{ZIP.relative_to(ROOT)}: {ZIP.stat().st_size / 1e6:.0f} MB")


def _add_python(target: Path, runtime: list[conda.CondaPackage]) -> None:
    """Every library goes beside python.exe, where Windows looks first, with no need of a PATH."""
    python = next(package.folder for package in runtime if package.name == "python")
    for name in ("DLLs", "Lib"):
        shutil.copytree(python / name, target / name)
    libraries = [file for package in runtime for file in package.folder.glob("Library/bin/*.dll")]
    for file in (python / "python.exe", *python.glob("*.dll"), *libraries):
        shutil.copy(file, target)
    # With this file, Python looks nowhere else, and ignores the variables and registry keys of any other Python.
    search_path = target / f"python{wheels.PYTHON_VERSION.replace('.', '')}._pth"
    search_path.write_text(f"Lib\nDLLs\n..\\{PACKAGES}\n", "ascii")


def _add_product(folder: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        command = [sys.executable, "-m", "hatchling", "build", "--target=wheel", f"--directory={scratch}"]
        subprocess.run(command, cwd=ROOT, check=True)
        shutil.unpack_archive(next(Path(scratch).glob("*.whl")), folder / PACKAGES, "zip")
    for file in (HERE / "files").iterdir():
        (folder / file.name).write_text(file.read_text("ascii"), "ascii", newline="\r\n")


def _compile_python(folder: Path, wine: Wine) -> None:
    """Unzipping changes files' times, so the compiled files must not go by those."""
    print("Compiling Python's files", flush=True)
    options = ["-q", "-f", "-j0", "--invalidation-mode=unchecked-hash"]
    wine.run(folder / PYTHON / "python.exe", "-B", "-m", "compileall", *options, f"{PYTHON}\\Lib", PACKAGES, cwd=folder)


def _compile_kernels(folder: Path, wine: Wine) -> None:
    """The cache folder that this fills holds the solved demo too."""
    print("Compiling the kernels", flush=True)
    cache = wine.drive / "kernels"
    variables = COMMON_PROCESSOR | {"NUMBA_CACHE_DIR": wine.path(cache)}
    wine.run(folder / PYTHON / "python.exe", "-m", "tnd_app.precompile", cwd=folder, **variables)
    (filled,) = cache.iterdir()
    shutil.copytree(filled, folder / PACKAGES / "tnd_core" / SHIPPED.name)


def _pack(folder: Path) -> None:
    """With no folder at the top, as Explorer makes one."""
    print("Packing", flush=True)
    names = sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())
    if too_long := [name for name in names if LONGEST_FOLDER + len(f"/{name}") > LONGEST_PATH]:
        raise SystemExit(f"These paths would be too long for Windows in a deep folder: {too_long}")
    draft = BUILD / ZIP.name
    with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for name in names:
            archive.write(folder / name, name)
    ZIP.parent.mkdir(exist_ok=True)
    draft.replace(ZIP)


if __name__ == "__main__":
    build()

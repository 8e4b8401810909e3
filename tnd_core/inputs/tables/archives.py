"""Finding the files inside whatever the user names: a file, a folder or an archive."""

import bz2
import gzip
import lzma
import shutil
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO, TYPE_CHECKING, Any

from tnd_core.errors import InputError
from tnd_core.inputs.options import File
from tnd_core.inputs.tables.file_names import name_on_disk

if TYPE_CHECKING:  # it loads the database, which opening a study does not need
    from tnd_core.inputs.tables.context import Reading

GB = 10**9
MAX_FILE_BYTES = 20 * GB
MAX_UNPACKED_BYTES = 40 * GB
MAX_IN_MEMORY_BYTES = 2 * GB  # workbooks, matrices and GIS files are read whole
MAX_MEMBERS = 5_000

GIS_SUFFIXES = (".shp", ".gpkg", ".geojson", ".json", ".kml", ".fgb")
SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
TABLE_SUFFIXES: tuple[str, ...] = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods", ".parquet", ".omx")
TABLE_SUFFIXES += (".fma", ".mtx", ".att", ".in", ".311", ".tntp")  # of transport models

_COMPRESSED: dict[bytes, Callable[..., Any]] = {b"\x1f\x8b": gzip.open, b"\xfd7zXZ": lzma.open, b"BZh": bz2.open}
_ZIP_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA)
_CHUNK = 1 << 22


@dataclass(frozen=True)
class Source:
    """An unpacked file on disk, and the name that the user knows it by."""

    path: Path
    name: str

    @property
    def suffix(self) -> str:
        return self.path.suffix.lower()

    def starts_with(self, *marks: bytes) -> bool:
        with self.path.open("rb") as file:
            return file.read(16).startswith(marks)


def unpack(file: File, reading: "Reading") -> list[Source]:
    """Every file in `file`, unpacked."""
    path = Path(file).expanduser()
    with _read_errors_explained(path.name):
        if not path.exists():
            raise InputError(f"{path} does not exist. Check the spelling of the path.")
        if path.is_dir():
            members = [Source(member, member.relative_to(path).as_posix()) for member in _members(path)]
            sources = [_decompressed(member, reading) for member in members]
        else:
            check_size(path.name, path.stat().st_size, MAX_FILE_BYTES)
            if path.stat().st_size == 0:
                raise InputError(f"{path.name} is empty. Export it again, or choose another file.")
            source = _decompressed(Source(path, path.name), reading)
            sources = _unzipped(source, reading) if source.starts_with(b"PK") else [source]
    if not sources and not (path.is_dir() and any(path.glob("*/*"))):
        raise InputError(f"{path.name} holds no files. Choose another.")
    return sources


def _members(folder: Path) -> Iterator[Path]:
    """A folder's files, with those in its partitions, which are folders named like month=3."""
    for member in sorted(folder.iterdir()):
        if member.is_file() and not _is_clutter(member.name):
            yield member
        elif member.is_dir() and "=" in member.name and not member.is_symlink():
            yield from _members(member)


def tables_among(sources: list[Source], file: File) -> list[Source]:
    """The sources that are tables. Beside real tables, a .txt file is taken for a read-me."""
    if len(sources) == 1:
        return sources
    tables = [source for source in sources if source.suffix in TABLE_SUFFIXES]
    if not tables:
        tables = [source for source in sources if source.suffix == ".txt"]
    if not tables:
        raise InputError(f"{Path(file).name} holds no table. Bring a CSV, Excel, Parquet or OMX file.")
    return tables


def one_table(file: File, reading: "Reading") -> Source:
    tables = tables_among(unpack(file, reading), file)
    if len(tables) > 1:
        raise InputError(f"{Path(file).name} holds {len(tables)} tables where one is expected. Unpack it and name one.")
    return tables[0]


def member_named(sources: list[Source], name: str) -> Source | None:
    return next((source for source in sources if source.path.name.lower() == name), None)


def check_size(name: str, size: int, limit: int) -> None:
    if size > limit:
        raise InputError(
            f"{name} holds over {limit / GB:g} GB, which is the limit. Split it, or bring a shorter period."
        )


@contextmanager
def _read_errors_explained(name: str) -> Iterator[None]:
    try:
        yield
    except PermissionError:
        raise InputError(f"{name} cannot be opened. Close it in other programs, and check your access to it.") from None
    except (OSError, EOFError, zipfile.BadZipFile, lzma.LZMAError, zlib.error, NotImplementedError) as error:
        raise InputError(f"{name} cannot be unpacked or read ({error}). Copy or download it again.") from None


def _is_clutter(member: str) -> bool:
    """Whether it is a hidden file, a spreadsheet's lock file, or what macOS adds to a zip."""
    return any(part.startswith((".", "~$", "__MACOSX")) and part != ".." for part in PurePosixPath(member).parts)


def _decompressed(source: Source, reading: "Reading") -> Source:
    for mark, opener in _COMPRESSED.items():
        if source.starts_with(mark):
            target = reading.new_folder() / source.path.stem
            with source.path.open("rb") as packed, opener(packed) as stream:
                _copy(stream, target, source, reading, lambda: packed.tell() / source.path.stat().st_size)
            return Source(target, source.name)
    return source


def _unzipped(source: Source, reading: "Reading") -> list[Source]:
    with zipfile.ZipFile(source.path) as archive:
        size = sum(member.file_size for member in archive.infolist())
        if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):  # a workbook is a zip too
            check_size(f"{source.name}, unpacked,", size, MAX_IN_MEMORY_BYTES)
            return [source]
        check_size(f"{source.name}, unpacked,", size, MAX_UNPACKED_BYTES)
        latest = map(archive.getinfo, set(archive.namelist()))  # a file that was added again replaces the earlier one
        members = [member for member in latest if not (member.is_dir() or _is_clutter(member.filename))]
        if len(members) > MAX_MEMBERS:
            raise InputError(f"{source.name} holds over {MAX_MEMBERS:,} files, which is the limit. Bring fewer.")
        folders: dict[PurePosixPath, tuple[Path, set[str]]] = {}  # with the names taken in each
        sources: list[Source] = []
        for member in sorted(members, key=lambda member: member.filename):
            if member.flag_bits & 1:
                raise InputError(f"{source.name} is protected by a password. Unpack it first.")
            if member.compress_type not in _ZIP_METHODS:
                raise InputError(
                    f"{source.name} is packed in a way that cannot be read here (such as Deflate64). Unzip it first."
                )
            # Only a member's last name reaches the disk, so nothing lands outside the scratch folder.
            inner = PurePosixPath(member.filename.replace("\\", "/"))
            if inner.parent not in folders:
                folders[inner.parent] = reading.new_folder(), set()
            folder, taken = folders[inner.parent]
            target = folder / name_on_disk(inner.name, taken)
            with archive.open(member) as stream:
                _copy(stream, target, source, reading, lambda: len(sources) / len(members))
            sources.append(_decompressed(Source(target, f"{source.name}/{inner}"), reading))
    return sources


def _copy(stream: IO[bytes], target: Path, source: Source, reading: "Reading", share: Callable[[], float]) -> None:
    room = shutil.disk_usage(target.parent).free - GB // 10
    with target.open("wb") as out:
        while chunk := stream.read(_CHUNK):
            check_size(f"{source.name}, unpacked,", out.tell() + len(chunk), MAX_UNPACKED_BYTES)
            if out.tell() + len(chunk) > room:
                raise InputError(f"{source.name} does not fit on the disk when unpacked. Free some space.")
            out.write(chunk)
            reading.log.progress(share(), f"Unpacking {source.name}")

"""Putting the blocks of an OpenStreetMap PBF file in order. GDAL loses any way that comes before its nodes."""

import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO, NamedTuple

_HEADER, _NODES, _OTHERS = range(3)
_LARGEST_BLOCK = 32 * 2**20  # bytes, by the format's specification

# The numbers of fields, in the format's own definitions.
_BLOB_SIZE, _RAW, _COMPRESSED, _GROUP, _NODE_FIELDS = 3, 1, 3, 2, (1, 2)


class _Block(NamedTuple):
    kind: int
    start: int
    size: int


def copy_if_out_of_order(path: Path, copy: Path) -> bool:
    """Returns whether it was."""
    with path.open("rb") as file:
        blocks = list(_blocks(file))
        if blocks == sorted(blocks):
            return False
        with copy.open("wb") as out:
            for block in sorted(blocks):
                file.seek(block.start)
                out.write(file.read(block.size))
    return True


def _blocks(file: BinaryIO) -> Iterator[_Block]:
    """None, where the file says that it is sorted."""
    start = 0
    while length := file.read(4):
        heading = _fields(file.read(min(int.from_bytes(length), _LARGEST_BLOCK)))
        blob = _fields(file.read(min(int.from_bytes(heading[_BLOB_SIZE]), _LARGEST_BLOCK)))
        try:
            content = blob.get(_RAW) or zlib.decompressobj().decompress(blob[_COMPRESSED], _LARGEST_BLOCK)
        except zlib.error as error:
            raise ValueError(error) from None
        if start == 0 and b"Sort.Type_then_ID" in content:
            return
        group = _fields(content).get(_GROUP, b"") if start else b""
        kind = _HEADER if start == 0 else _NODES if group and group[0] >> 3 in _NODE_FIELDS else _OTHERS
        yield _Block(kind, start, file.tell() - start)
        start = file.tell()


def _fields(message: bytes) -> dict[int, bytes]:
    """The first value of each field of a protocol buffer that has only numbers and strings."""
    found, at = dict[int, bytes](), 0
    while at < len(message):
        key, at = _number(message, at)
        value, at = _number(message, at)
        is_a_string = key & 7 == 2
        found.setdefault(key >> 3, message[at : at + value] if is_a_string else value.to_bytes(16))
        at += value * is_a_string
    return found


def _number(message: bytes, at: int) -> tuple[int, int]:
    """With the place after it."""
    value = 0
    for shift in range(0, 70, 7):
        value |= (message[at] & 127) << shift
        at += 1
        if message[at - 1] < 128:
            break
    return value, at

"""Working out how a file's bytes spell its text."""

import codecs
import re
from collections.abc import Iterator

from tnd_core.errors import InputError
from tnd_core.inputs.options import as_list
from tnd_core.inputs.read_log import Choice
from tnd_core.inputs.tables.archives import Source
from tnd_core.inputs.tables.context import Reading
from tnd_core.model.notice import ENCODING_GUESSED
from tnd_core.phrases import counted

CODE_PAGES = (
    "cp1252",
    "cp1250",
    "cp1251",
    "gb18030",
    "cp932",
    "cp949",
    "cp950",
    "cp1253",
    "cp1254",
    "cp1255",
    "cp1256",
    "cp1257",
    "cp874",
    "cp850",
    "mac_roman",
)
UTF8 = "utf-8-sig"

_BYTE_ORDER_MARKS = {b"\xff\xfe\0\0": "utf-32", b"\xff\xfe": "utf-16", b"\xfe\xff": "utf-16", codecs.BOM_UTF8: UTF8}
_SAMPLE_BYTES = 1 << 20
_MOST_CELLS = 2000  # that are tried in each code page


def file_encoding(source: Source, reading: Reading, *, whole_file: bool = False) -> str:
    """The encoding of a text file, judged by its start or by the first non-ASCII text anywhere in it."""
    with source.path.open("rb") as file:
        sample = file.read(_SAMPLE_BYTES)
        for mark, encoding in _BYTE_ORDER_MARKS.items():
            if sample.startswith(mark):
                return encoding
        # In UTF-16, every other byte of Latin text is zero.
        even_zeros, odd_zeros = sample[0:2000:2].count(0), sample[1:2000:2].count(0)
        if max(even_zeros, odd_zeros) > max(10 * min(even_zeros, odd_zeros), len(sample[:2000]) / 8):
            return "utf-16-be" if even_zeros > odd_zeros else "utf-16-le"
        control_characters = len(re.findall(rb"[\x00-\x08\x0e-\x19]", sample[:4000]))
        if control_characters > max(2, len(sample[:4000]) / 50):
            raise InputError(f"{source.name} is not a table. Bring a CSV, Excel, Parquet or OMX file.")
        sample += file.readline(_SAMPLE_BYTES)
        while whole_file and sample.isascii():
            more = file.read(_SAMPLE_BYTES)
            if not more:
                break
            sample = more + file.readline(_SAMPLE_BYTES)
    return text_encoding(sample, source.name, reading)


def text_encoding(sample: bytes, file: str, reading: Reading) -> str:
    """UTF-8 where `sample` is that; else the user's code page; else the one that spells known names."""
    as_utf8 = sample.decode("utf-8", "replace")
    faults = as_utf8.count("\ufffd") - sample.count("\ufffd".encode())
    if faults == 0:
        return UTF8
    if (given := reading.options["encoding"]) is not None:
        try:
            b"a".decode(given, "ignore")
        except LookupError:
            raise InputError(f"'{given}' is not an encoding. Use one such as cp1252 or gb18030.") from None
        reading.log.record("encoding", Choice(CODE_PAGES, given, guessed=False))
        return given
    if len(re.findall(r"[^\x00-\x7f\ufffd]", as_utf8)) > 4 * faults:
        damaged = counted(faults, "damaged character")
        reading.log.warn(
            "damaged-characters",
            f"A file has {damaged}, so some names may be misspelled.",
            f"{file} has {damaged}, each read as '\ufffd'.",
        )
        return UTF8

    cells = [cell.strip(b' "') for cell in re.split(rb"[,;\t\r\n]", sample) if not cell.isascii()]
    cells = list(dict.fromkeys(cells))[:_MOST_CELLS]
    options = reading.options
    typed_by_user = str([options.get(name) for name in ("where", "tap_on", "tap_off")] + as_list(options["count"]))
    known_names = {}
    for page in CODE_PAGES:
        texts = [cell.decode(page, "replace") for cell in cells]
        known_names[page] = sum(reading.knows(text) or text in typed_by_user for text in texts)
    encoding = max(known_names, key=known_names.__getitem__)
    if not known_names[encoding]:
        encoding = _likeliest(b"\n".join(cells))
        reading.log.warn(
            ENCODING_GUESSED,
            "The text encoding of a file had to be guessed, so some names may be misspelled.",
            f"{file} is not UTF-8 and was read as {encoding}.",
            advice="If names look wrong, set {encoding}.",
        )
    reading.log.record("encoding", Choice(CODE_PAGES, encoding, guessed=True))
    return encoding


def _likeliest(sample: bytes) -> str:
    # A few accents among ASCII letters fit every Latin code page, and the Western one is the commonest.
    western = sample.decode("cp1252", "replace")
    if not re.search(r"[^\x00-\x7f]{3}|\ufffd|[a-z][£¥³¹¾¿]", western):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=list(CODE_PAGES)).best()
    return best.encoding if best else "cp1252"


def first_text(source: Source) -> str:
    """Enough of a file to tell its format by, with no word on its encoding."""
    with source.path.open("rb") as file:
        start = file.read(1 << 14)
    return start.replace(b"\0", b"").decode("ascii", "ignore").lstrip()


def text_lines(source: Source, reading: Reading) -> Iterator[str]:
    """The lines that are not blank, trimmed."""
    with source.path.open(encoding=file_encoding(source, reading, whole_file=True), errors="replace") as file:
        yield from filter(None, (line.strip(" \t\r\n\0\x1a\u00a0") for line in file))

"""Names under which users' files can be put on any system's disk."""

import re

_FORBIDDEN = re.compile(r'[<>:"/\\|?*\x00-\x1f]')
_DEVICE = re.compile(r"(con|conin\$|conout\$|prn|aux|nul|(com|lpt)[0-9¹²³]) *(\.|$)", re.IGNORECASE)
_LONGEST = 80  # characters. Windows limits the whole path to 259, and Linux a name to 255 bytes


def name_on_disk(name: str, taken: set[str]) -> str:
    """`name`, or the nearest that Windows allows and can tell from those `taken`, which it then joins."""
    allowed = _FORBIDDEN.sub("_", name)[-_LONGEST:].lstrip(".").rstrip(". ") or "file"
    if _DEVICE.match(allowed):
        allowed = f"_{allowed}"
    free, number = allowed, 1
    while free.casefold() in taken:
        number += 1
        free = f"{number} {allowed}"
    taken.add(free.casefold())
    return free

"""Ending in good order when the console's window is closed."""

import ctypes
import signal
import sys
import time

_CLOSED = 2  # CTRL_CLOSE_EVENT
_GRACE = 5  # seconds, after which Windows ends the process anyway
_handlers: list[object] = []  # Windows holds no reference to them


def close_as_ctrl_c() -> None:
    """So the last change is saved and uploads are removed. Windows itself ends the window's other processes."""
    if sys.platform == "win32":
        handler = ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_ulong)(_handle)
        _handlers.append(handler)
        ctypes.windll.kernel32.SetConsoleCtrlHandler(handler, True)


def _handle(event: int) -> bool:
    if event != _CLOSED:
        return False
    signal.raise_signal(signal.SIGINT)
    time.sleep(_GRACE)  # the process ends as soon as this returns
    return True

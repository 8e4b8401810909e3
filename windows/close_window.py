"""Run under Wine, which has no screen here: do what Windows does when the console with a given title is closed.

Windows starts a thread at CtrlRoutine in each of the console's processes, and ends the process when that returns.
"""

import ctypes
import sys
from ctypes import wintypes

assert sys.platform == "win32"

_CLOSED = 2  # CTRL_CLOSE_EVENT
_ALL_ACCESS = 0x1FFFFF
_GRACE_MS = 5000
_MOST = 1024

kernel = ctypes.WinDLL("kernel32")


def processes_in(title: str) -> list[int]:
    everyone, size = (wintypes.DWORD * _MOST)(), wintypes.DWORD()
    kernel.K32EnumProcesses(everyone, ctypes.sizeof(everyone), ctypes.byref(size))
    found = []
    for process_id in everyone[: size.value // ctypes.sizeof(wintypes.DWORD)]:
        kernel.FreeConsole()
        its_title = ctypes.create_unicode_buffer(_MOST)
        if kernel.AttachConsole(process_id) and kernel.GetConsoleTitleW(its_title, _MOST) and its_title.value == title:
            found.append(process_id)
    kernel.FreeConsole()
    return found


def close(process_id: int) -> None:
    process = kernel.OpenProcess(_ALL_ACCESS, False, process_id)
    thread = kernel.CreateRemoteThread(process, None, 0, kernel.CtrlRoutine, _CLOSED, 0, None)
    kernel.WaitForSingleObject(thread, _GRACE_MS)
    kernel.TerminateProcess(process, 1)


if __name__ == "__main__":
    attached = processes_in(sys.argv[1])
    for each in attached:
        close(each)
    sys.exit(not attached)

"""A double-click: open the dashboard in the browser, starting it unless this user has one running."""

import os
import socket
import threading
import time
import webbrowser
from contextlib import closing, suppress
from http.client import HTTPConnection, HTTPException
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout
from platformdirs import user_cache_path

from tnd_app.command.cli import app
from tnd_app.portable import environment, window

_HOST, _USUAL_PORT = "127.0.0.1", 8501
_PAUSE = 0.1  # seconds


def start(folder: Path) -> None:
    """The running one holds a lock in `folder`, which the system frees however it ends, and leaves its port there."""
    lock, port_file = FileLock(folder / "dashboard.lock", timeout=0), folder / "dashboard.port"
    while _is_held_by_another(lock):  # which may still be starting, or already ending
        with suppress(OSError, ValueError):
            if _answers(port := int(port_file.read_bytes())):
                _open_browser(port)
                return
        time.sleep(_PAUSE)
    port = _free_port()
    with suppress(OSError):
        port_file.write_bytes(b"%d" % port)
    _serve(port)


def _is_held_by_another(lock: BaseFileLock) -> bool:
    """If not, this process takes it."""
    try:
        lock.acquire()
    except Timeout:
        return True
    except OSError:  # with nowhere to write, each double-click starts its own
        pass
    return False


def _free_port() -> int:
    with socket.socket() as trial:
        try:
            trial.bind((_HOST, _USUAL_PORT))
        except OSError:
            trial.bind((_HOST, 0))
        return trial.getsockname()[1]


def _answers(port: int) -> bool:
    """Asks directly, as an office's proxy would not find this computer."""
    try:
        with closing(HTTPConnection(_HOST, port, timeout=5)) as connection:
            connection.request("GET", "/_stcore/health")
            return connection.getresponse().status == 200
    except (OSError, HTTPException):
        return False


def _open_browser(port: int) -> None:
    webbrowser.open(f"http://{_HOST}:{port}")


def _serve(port: int) -> None:
    def open_when_ready() -> None:
        while not _answers(port):
            time.sleep(_PAUSE)
        _open_browser(port)

    print("Keep this window open while you work. Closing it ends the dashboard.", flush=True)
    environment.prepare()
    window.close_as_ctrl_c()
    threading.Thread(target=open_when_ready, daemon=True).start()
    os.environ["STREAMLIT_SERVER_HEADLESS"] = "true"  # or Streamlit would open a second tab
    app(["--port", str(port)], prog_name="tnd")


if __name__ == "__main__":
    start(user_cache_path("tnd", appauthor=False))

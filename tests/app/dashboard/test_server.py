"""Who can reach the dashboard, and what it needs of Streamlit."""

import os
import subprocess
import sys
from types import SimpleNamespace

import pytest

from tests.browser import ROOT, handshake, server
from tnd_app import demo
from tnd_app.dashboard.uploads import FileForm


@pytest.mark.slow
@pytest.mark.parametrize("start", ["streamlit run dashboard.py --server.port", "tnd_app --port"])
def test_only_this_machines_own_names_are_let_in(start):
    with server([sys.executable, "-m", *start.split()]) as address:
        assert [handshake(address, host) for host in ("127.0.0.1", "localhost", "rebound.invalid")] == [101, 101, 403]


def test_an_upload_arrives_without_streamlits_private_call(monkeypatch):
    monkeypatch.delattr("streamlit.runtime.scriptrunner.get_script_run_ctx")
    form = FileForm()
    form.receive("trips", [SimpleNamespace(name="trips.csv", getbuffer=lambda: b"a,b", file_id="1")])
    assert form.file("trips").read_bytes() == b"a,b"


@pytest.mark.slow
def test_the_first_screen_leaves_the_slow_libraries_unloaded(tmp_path):
    demo.keep_solved()
    code = (
        "import sys; from streamlit.testing.v1 import AppTest\n"
        "page = AppTest.from_file(sys.argv[1], default_timeout=60).run()\n"
        "is_solved = any('(MPKST)' in text.value for text in page.markdown)\n"
        "print(is_solved, [name for name in sys.argv[2:] if name in sys.modules])"
    )
    command = [sys.executable, "-c", code, ROOT / "dashboard.py", "scipy.sparse", "numba", "duckdb", "altair"]
    shown = subprocess.check_output(command, env=os.environ | {"TND_HOME": str(tmp_path)}, text=True)
    assert shown.strip().endswith("True []")

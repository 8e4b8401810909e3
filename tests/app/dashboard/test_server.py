"""Who can reach the dashboard, and what it needs of Streamlit."""

import sys
from types import SimpleNamespace

import pytest

from tests.browser import handshake, server
from tnd_app.dashboard.files.uploads import FileForm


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

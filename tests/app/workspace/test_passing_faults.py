import io
from pathlib import Path
from unittest.mock import patch

import pytest
from streamlit.runtime.uploaded_file_manager import DeletedFile

from tnd_app.dashboard.uploads import FileForm
from tnd_app.workspace.saving.copies import Copies
from tnd_core import InputError, Study


def test_a_read_error_marks_no_copy_as_damaged(town):
    copies, locked = Copies(town.folder), PermissionError(13, "In use by another program")
    for name in ("older", "newer"):
        copies.save(Study(town.read(), name))
    with patch("time.sleep"):
        with patch.object(Path, "read_bytes", side_effect=locked), pytest.raises(InputError, match="In use"):
            copies.open()
        with patch.object(Path, "read_bytes", side_effect=[locked, copies.files()[0].read_bytes()]):
            study, was_damaged = copies.open()
    assert (study.name, was_damaged, len(copies.files())) == ("newer", False, 2)


def test_a_file_that_is_removed_during_an_upload_is_passed_over():
    form, kept = FileForm(), io.BytesIO(b"a,b")
    kept.name, kept.file_id = "trips.csv", "1"
    form.receive("trips", [DeletedFile("0"), kept])
    form.receive("trips", [DeletedFile("2")])
    assert [path.name for path in form.files("trips")] == ["trips.csv"]

import subprocess
import sys

from tests.town import CLEAN

# As Windows opens both streams when they go to a file.
IN_THE_OLD_CODE_PAGE = """import sys
for stream in (sys.stdout, sys.stderr):
    stream.reconfigure(encoding="cp1252")
from tnd_app.command.cli import main
main()"""


def test_what_goes_to_a_file_or_a_pipe_is_utf_8(town):
    zones = town.zones(("Acton", "Łódź", "Cook", "Döwner"))
    trips = town.write("trips.csv", CLEAN.replace("Bruce", "Łódź").replace("trips", "Σ"))
    command = [sys.executable, "-c", IN_THE_OLD_CODE_PAGE, "solve", "--zones", zones, "--demand", trips]
    done = subprocess.run(command, capture_output=True, check=True, encoding="utf-8")
    assert "≤" in done.stdout and "Łódź" in done.stdout and "Σ" in done.stderr

"""The zip's size, and how soon it shows the demo's tree under Wine: `python -m windows.starts [RUNS]`."""

import os
import statistics
import sys
import time
import zipfile

from playwright.sync_api import Browser

from tests.browser import chromium
from windows.places import ZIP
from windows.unpacked import Unpacked, on_a_new_pc

_TREE = "document.querySelector('iframe[title*=st_folium]')?.contentDocument?.querySelector('.tnd-link')"


def until_the_tree(pc: Unpacked, browser: Browser) -> float:
    """Seconds from the double-click, in a browser that is open but has nothing cached."""
    page, began = browser.new_page(), time.perf_counter()
    page.goto(pc.double_click(), wait_until="commit")
    page.wait_for_function(_TREE, polling=50, timeout=600_000)
    taken = time.perf_counter() - began
    page.close()
    pc.close_window()
    return taken


def main(runs: int) -> None:
    with zipfile.ZipFile(ZIP) as archive:
        sizes = [member.file_size for member in archive.infolist()]
    print(f"The zip: {ZIP.stat().st_size / 1e6:.0f} MB. Unpacked: {sum(sizes) / 1e6:.0f} MB in {len(sizes):,} files.")
    times = []
    with chromium() as browser:
        for _ in range(runs):
            with on_a_new_pc("timing") as pc:
                times.append((until_the_tree(pc, browser), until_the_tree(pc, browser)))
            print("First start {:.1f} s, second {:.1f} s, at a load of {:.1f}".format(*times[-1], os.getloadavg()[0]))
    first, second = map(statistics.median, zip(*times, strict=True))
    print(f"Medians of {runs}: first start {first:.1f} s, second {second:.1f} s, ratio {first / second:.2f}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 3)

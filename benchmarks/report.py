"""The size of report.html, the time to save the whole result, and the time that Chromium takes to show it.

    python benchmarks/report.py                  # a generated problem of the paper's largest class
    python benchmarks/report.py RESULT...        # result folders of `partout solve`
    python benchmarks/report.py --picture docs/report.png

The last remakes the picture of the report on the bundled example. All need Playwright, and chromium on the PATH.
"""

import argparse
import shutil
import statistics
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

from partout.generator import generate
from partout.model.front import Front
from partout.planning.solver import solve
from partout.reading.api import example
from partout.reading.result import load
from partout.writing.report import render
from partout.writing.result import save_result

REPEATS = 3
SEARCH_SECONDS = 30
"""The report depends on how many plans there are, not on how good they are."""
WIDTH = 1200
DRAWN = '#report[aria-busy="false"]'
QUIET = ("gpu", "quic", "background-networking", "component-update", "sync")


@contextmanager
def chromium() -> Iterator[Browser]:
    path = shutil.which("chromium")
    if path is None:
        raise SystemExit("Install Chromium, and put it on the PATH as chromium.")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=[f"--disable-{name}" for name in QUIET])


def seconds_in_browser(browser: Browser, path: Path) -> tuple[float, float]:
    """To open the page with every panel drawn, and then to show another plan."""
    with browser.new_page(viewport={"width": WIDTH, "height": 900}) as page:
        start = time.perf_counter()
        page.goto(path.as_uri())
        page.wait_for_selector(DRAWN)
        opened = time.perf_counter()
        page.dispatch_event("#previous", "click")
        page.wait_for_selector(DRAWN)
        return opened - start, time.perf_counter() - opened


def measure(name: str, front: Front, browser: Browser, folder: Path) -> str:
    start = time.perf_counter()
    save_result(front, folder)
    writing, path = time.perf_counter() - start, folder / "report.html"
    size = path.stat().st_size
    times = zip(*(seconds_in_browser(browser, path) for _ in range(REPEATS)), strict=True)
    opening, stepping = map(statistics.median, times)
    shape = f"{len(front.problem.parts):,} | {len(front.problem.periods)} | {len(front)}"
    return f"| {name} | {shape} | {size / 1e6:.1f} MB | {writing:.2f} s | {opening:.2f} s | {stepping:.2f} s |"


def take_picture(browser: Browser, path: Path, picture: Path) -> None:
    """From the headline down to the schedule."""
    path.write_bytes(render(solve(example("dismantler"), bounds=True)).encode())
    with browser.new_page(viewport={"width": WIDTH, "height": 900}, device_scale_factor=1.5) as page:
        page.goto(path.as_uri())
        page.wait_for_selector(DRAWN)
        bottom = page.locator("#schedule").evaluate("table => table.getBoundingClientRect().bottom")
        page.screenshot(path=picture, full_page=True, clip={"x": 0, "y": 0, "width": WIDTH, "height": bottom + 12})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("results", nargs="*", type=Path, metavar="RESULT")
    parser.add_argument("--picture", type=Path, metavar="PNG")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "report.html")
        if arguments.picture:
            with chromium() as browser:
                return take_picture(browser, path, arguments.picture)
        fronts = {folder.name: load(folder) for folder in arguments.results} or {
            "30-large-30": solve(generate(products=30, parts="large", periods=30), time_limit=SEARCH_SECONDS)
        }
        print("| result | parts | periods | plans | size | to save | to open | to show another plan |")
        print("|---|--:|--:|--:|--:|--:|--:|--:|")
        with chromium() as browser:
            for name, front in fronts.items():
                print(measure(name, front, browser, Path(scratch, "result")))


if __name__ == "__main__":
    main()

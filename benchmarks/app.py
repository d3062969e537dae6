"""How long a planner waits in the app: for the first page, the first plans, a costed edit and another plan.

    python benchmarks/app.py                     # a generated plant with prices
    python benchmarks/app.py PROBLEM...
    python benchmarks/app.py --picture docs/app.png

The last remakes the README's picture. All need Playwright, chromium on the PATH, and a warm cache: solve once first.
"""

import argparse
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np
from playwright.sync_api import Browser, Page
from report import DRAWN, chromium

import partout

REPEATS = 9
PATIENCE_MS = 1_800_000

# These wait in the page, so that Playwright's own polling does not count. The stopwatch runs from a key to the frame
# after its answer is shown.
APPEARS = """(selector) => new Promise(function look(resolve) {
  document.querySelector(selector) ? resolve() : requestAnimationFrame(() => look(resolve));
})"""
STOPWATCH = """([key, id]) => {
  const busy = document.querySelector(id);
  window.waited = new Promise((resolve) => {
    let start;
    addEventListener("keydown", (event) => { if (event.key === key) start ??= event.timeStamp; }, true);
    const observer = new MutationObserver(() => {
      if (!start || busy.ariaBusy !== "false") return;
      observer.disconnect();
      requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - start)));
    });
    observer.observe(busy, { attributeFilter: ["aria-busy"] });
  });
}"""


def generated(path: Path) -> Path:
    problem = partout.generate(products=120, parts=(10, 20), periods=12, seed=1)
    partout.save(replace(problem, sale_price=np.random.default_rng(1).integers(5, 60, len(problem.parts))), path)
    return path


@contextmanager
def opened(browser: Browser, problem: object) -> Iterator[tuple[Page, float]]:
    """The app on a new work folder, and the seconds from the command until the page shows the checked data."""
    with tempfile.TemporaryDirectory() as work, browser.new_page(viewport={"width": 1366, "height": 768}) as page:
        page.set_default_timeout(PATIENCE_MS)
        start = time.perf_counter()
        command = [sys.executable, "-m", "partout", "app", str(problem), "--no-browser", "--work", work]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                page.goto(server.stdout.readline().split()[-1])
                page.evaluate(APPEARS, "h1")
                yield page, time.perf_counter() - start
            finally:
                server.kill()


def solve(page: Page) -> float:
    """Returns the seconds until the curve first has plans. The page is left on Choose."""
    page.get_by_role("link", name="Next: solve").click()
    page.get_by_role("button", name="Solve").click()
    start = time.perf_counter()
    page.evaluate(APPEARS, '.chart[data-plans]:not([data-plans="0"])')
    seconds = time.perf_counter() - start
    page.get_by_role("link", name="Next: choose").click()
    page.wait_for_selector(DRAWN)
    return seconds


def waited(page: Page, key: str, busy: str) -> float:
    page.evaluate(STOPWATCH, [key, busy])
    page.keyboard.press(key)
    return page.evaluate("window.waited")


def measure(browser: Browser, problem: Path) -> str:
    with opened(browser, problem) as (page, first_page):
        first_plans = solve(page)
        page.locator("#slider").fill("0")
        page.wait_for_selector(DRAWN)
        turns = [waited(page, "ArrowLeft" if k % 2 else "ArrowRight", "#report") for k in range(REPEATS)]
        page.get_by_role("link", name="Next: edit").click()
        page.wait_for_selector(".tabulator-tableholder:focus")
        edits = []
        for k in range(REPEATS):
            page.locator(".tabulator-cell[tabulator-field=t0]").first.click()
            page.keyboard.type(str(101 + k))
            edits.append(waited(page, "Enter", ".facts"))
    quick = (f"{statistics.median(times):.0f} ms (worst {max(times):.0f})" for times in (edits, turns))
    return f"| {problem.stem} | {first_page:.1f} s | {first_plans:.1f} s | {' | '.join(quick)} |"


def picture(browser: Browser, path: Path) -> None:
    with opened(browser, "example:dismantler") as (page, _):
        solve(page)
        page.set_viewport_size({"width": 1366, "height": 810})
        page.mouse.move(0, 0)
        page.screenshot(path=path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("problems", nargs="*", type=Path)
    parser.add_argument("--picture", type=Path)
    arguments = parser.parse_args()
    with chromium() as browser, tempfile.TemporaryDirectory() as folder:
        if arguments.picture:
            return picture(browser, arguments.picture)
        print("| problem | first page | first plans | an edit costed | another plan shown |\n|---|---|---|---|---|")
        for problem in arguments.problems or [generated(Path(folder, "generated"))]:
            print(measure(browser, problem), flush=True)


if __name__ == "__main__":
    main()

"""Reading and working a page in the browser, as its user would."""

import csv
import io
import shutil
from contextlib import contextmanager

import pytest

QUIET = ("gpu", "quic", "background-networking", "component-update", "sync")


@contextmanager
def launched_chromium():
    api = pytest.importorskip("playwright.sync_api", reason="browser tests need Playwright: install the test extra")
    found = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if found is None:
        pytest.skip("browser tests need Chromium on the PATH")
    with api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=found, args=[f"--disable-{name}" for name in QUIET])
        yield browser
        browser.close()


def settled(page):
    page.wait_for_selector('#report[aria-busy="false"]')


def show_plan(page, index):
    page.locator("#slider").fill(str(index))
    settled(page)


def cells(page, selector):
    """The text of the rows under a table's header. What a cell has in small print follows a `|`."""
    return page.locator(f"{selector} :is(tbody, tfoot) tr").evaluate_all(
        """rows => rows.map(row => [...row.cells].map(cell =>
            [...cell.childNodes].map(node => (node.tagName === "SMALL" ? "|" : "") + node.textContent).join("")))"""
    )


def shown(value, beside=0):
    """Equal to the number that a page shows for `value`: it drops cents from 1,000 up, and beside such numbers."""
    return pytest.approx(value, abs=0.5001 if max(abs(value), beside) >= 1000 else 0.0051)


def number(text):
    return float(text.split("|")[0].replace(",", "").replace("\N{MINUS SIGN}", "-") or 0)


def traces(page, selector):
    """What a plot was given to draw, by the name of each trace."""
    return {trace["name"]: trace for trace in page.locator(selector).evaluate("plot => plot.data")}


def download(page):
    with page.expect_download() as started:
        page.get_by_role("button", name="Download schedule").click()
    return started.value


def csv_rows(data):
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig"), newline="")))


def fits_width(page):
    return page.evaluate("document.documentElement.scrollWidth <= document.documentElement.clientWidth")

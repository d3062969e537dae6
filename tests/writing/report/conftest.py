"""Pages in a real browser. Every page opened here must make no request and log no error."""

import shutil
from contextlib import contextmanager

import pytest

QUIET = ("gpu", "quic", "background-networking", "component-update", "sync")


@pytest.fixture(scope="package")
def chromium():
    api = pytest.importorskip("playwright.sync_api", reason="browser tests need Playwright: install the test extra")
    found = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if found is None:
        pytest.skip("browser tests need Chromium on the PATH")
    with api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=found, args=[f"--disable-{name}" for name in QUIET])
        yield browser
        browser.close()


@pytest.fixture(scope="package")
def opened(chromium, tmp_path_factory):
    """`with opened(html) as page:` shows the text from a file, as a user who double-clicks it would see it."""

    @contextmanager
    def open_page(html):
        path = tmp_path_factory.mktemp("page") / "page.html"
        path.write_bytes(html.encode())
        page, trouble = chromium.new_page(viewport={"width": 1280, "height": 900}), []
        page.set_default_timeout(60_000)
        page.on("request", lambda request: request.url == path.as_uri() or trouble.append(request.url))
        page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
        page.on("pageerror", lambda error: trouble.append(error.stack))
        page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
        try:
            page.goto(path.as_uri())
            assert not trouble
            yield page
            assert not trouble
        finally:
            page.close()

    return open_page

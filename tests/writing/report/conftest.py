"""Pages in a real browser. Every page opened here must make no request and log no error."""

from contextlib import contextmanager

import pytest
from pages import launched_chromium


@pytest.fixture(scope="package")
def chromium():
    with launched_chromium() as browser:
        yield browser


@pytest.fixture(scope="package")
def opened(chromium, tmp_path_factory):
    """`with opened(html) as page:` shows the text from a file, as a user who double-clicks it would see it."""

    @contextmanager
    def open_page(html, width=1280, height=900):
        path = tmp_path_factory.mktemp("page") / "page.html"
        path.write_bytes(html.encode())
        page, trouble = chromium.new_page(viewport={"width": width, "height": height}), []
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

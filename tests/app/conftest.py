"""The app in a real browser. Every page must call only its own server, and log no error."""

import shutil

import pytest
from pages import launched_chromium
from yard import Client, serving, write_yard


@pytest.fixture(scope="module")
def chromium():
    with launched_chromium() as browser:
        yield browser


@pytest.fixture
def server(tmp_path):
    with serving(tmp_path / "work") as running:
        yield running


@pytest.fixture
def client(server):
    return Client(server.link)


@pytest.fixture(scope="session")
def solved_once(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("solved")) as server:
        client = Client(server.link)
        plant = client.new_plant(write_yard(tmp_path_factory.mktemp("own")))
        client.finish("solve/start", plant)
    return server.work.folder / plant


@pytest.fixture
def plant(solved_once, server):
    """The key of the yard, solved."""
    return shutil.copytree(solved_once, server.work.folder / solved_once.name).name


@pytest.fixture
def page(chromium, server):
    context = chromium.new_context(viewport={"width": 1366, "height": 768}, locale="en-GB")
    context.grant_permissions(["clipboard-read", "clipboard-write"])
    context.set_default_timeout(120_000)
    home, trouble = server.link.split("?")[0], []
    context.on("request", lambda sent: sent.url.removeprefix("blob:").startswith(home) or trouble.append(sent.url))
    context.on("console", lambda message: message.type == "error" and trouble.append(message.text))
    context.on("weberror", lambda error: trouble.append(error.error.stack))
    context.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
    opened = context.new_page()
    opened.goto(server.link)
    yield opened
    context.close()
    assert not trouble

"""Only the holder of the link gets in, and nothing reaches outside the work folder."""

import json
import re
from urllib.parse import quote

import pytest
from yard import Client, serving, write_yard

from partout.app import uploads
from partout.reading import limits

ADDRESSES = [
    ("GET", "/"),
    ("GET", "/static/scripts/main.js"),
    ("GET", "/report/scripts/controls.js"),
    ("GET", "/plotly.js"),
    ("POST", "/api/start/overview"),
    ("POST", "/api/start/template"),
    ("PUT", "/api/upload?batch=0123abcd&name=parts.csv"),
]


@pytest.fixture(scope="module")
def around(tmp_path_factory):
    """The folder that holds the work folder, and beside it a plant that is none of the app's business."""
    folder = tmp_path_factory.mktemp("guards")
    (folder / "private").mkdir()
    (folder / "private" / "plant.json").write_text("private")
    return folder


@pytest.fixture(scope="module")
def client(around):
    with serving(around / "work") as server:
        yield Client(server.link)


def files_under(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_the_link_is_on_loopback_and_its_token_becomes_a_strict_cookie(client):
    assert client.link.hostname == "127.0.0.1"
    assert re.fullmatch(r"token=[\w-]{40,}", client.link.query)
    opened = client.send("GET", f"/?{client.link.query}", Cookie="")
    assert (opened.status, opened.getheader("location")) == (303, "/")
    assert {"httponly", "samesite=strict"} <= set(opened.getheader("set-cookie").lower().split("; "))
    assert client.send("GET", "/").status == 200


@pytest.mark.parametrize(("method", "path"), ADDRESSES)
def test_strangers_are_refused_and_change_nothing(client, around, method, path):
    before, port = files_under(around), client.link.port
    refusals = [
        (401, {"Cookie": ""}),
        (401, {"Cookie": f"{client.cookie}x"}),
        (403, {"Host": f"elsewhere.invalid:{port}"}),
        (403, {"Origin": "http://elsewhere.invalid"}),
        (403, {"Origin": "http://127.0.0.1"}),
        (403, {"Origin": "null"}),
    ]
    for status, headers in refusals:
        assert client.send(method, path, "{}", **headers).status == status, headers
    # A link on another page may open the app, but that page may fetch nothing from it.
    assert client.send(method, path, "{}", Sec_Fetch_Site="same-site").status == (200 if path == "/" else 403)
    assert files_under(around) == before


@pytest.mark.parametrize("token", ["", "wrong", "%C3%A9"])
def test_a_wrong_token_gets_no_cookie(client, token):
    refused = client.send("GET", f"/?token={token}", Cookie="")
    assert (refused.status, refused.getheader("set-cookie")) == (401, None)


def test_each_start_has_its_own_token(client, tmp_path):
    with serving(tmp_path) as other:
        assert Client(other.link).send("GET", f"/?{client.link.query}", Cookie=client.cookie).status == 401


@pytest.mark.parametrize("cookie", [{}, {"Cookie": ""}])
def test_no_page_can_be_framed(client, cookie):
    response = client.send("GET", "/", **cookie)
    assert response.getheader("x-frame-options") == "DENY"
    assert "frame-ancestors 'none'" in response.getheader("content-security-policy")


@pytest.mark.parametrize("path", ["/static/../server.py", "/static/%2e%2e/server.py", "/report/scripts/..%2fdata.py"])
def test_only_the_pages_own_files_are_served(client, path):
    assert client.send("GET", path).status == 404


@pytest.mark.parametrize("name", ["../../../private/new.csv", "..\\new.csv", "..", "", "nul.csv", "a\0.csv"])
def test_an_upload_cannot_choose_its_place(client, around, name):
    before = files_under(around)
    assert client.send("PUT", f"/api/upload?batch=0123abcd&name={quote(name)}", "x").status == 400
    assert client.send("PUT", f"/api/upload?batch={quote(name)}&name=new.csv", "x").status == 400
    assert files_under(around) == before


def test_no_name_or_link_leads_out_of_the_work_folder(client, around, tmp_path):
    plant = client.new_plant(write_yard(tmp_path))
    (around / "work" / "linked").symlink_to(around / "private")
    for key in "../private", str(around / "private"), "linked":
        [fault] = client.post("start/status", plant=key)["refused"]
        assert "not in the work folder" in fault["message"]
    assert "refused" in client.post("data/download", plant=plant, name="../../../../private/plant.json")
    assert "refused" in client.post("start/example", name="../../app")
    (around / "work" / plant / "week-1" / "problem-1" / "stock.csv").symlink_to(around / "private" / "plant.json")
    assert (
        "not in the work folder" in client.post("data/download", plant=plant, name="stock.csv")["refused"][0]["message"]
    )


def test_uploads_keep_to_the_readers_limits(client, around, monkeypatch):
    """A sender who announces no size is stopped too."""
    monkeypatch.setattr(limits, "FILE_BYTES", 100)
    monkeypatch.setattr(uploads, "MOST_FILES", 1)
    before, path = files_under(around), "/api/upload?batch=abcd0123&name="
    for body in b"x" * 101, iter([b"x" * 101]):
        refused = client.send("PUT", f"{path}a.csv", body)
        assert refused.status == 413
        assert "the limit is 100" in json.loads(refused.content)["refused"][0]["message"]
    assert files_under(around) == before
    assert [client.send("PUT", f"{path}{name}.csv", b"x" * 100).status for name in "ab"] == [200, 413]


@pytest.mark.parametrize(
    ("action", "body"),
    [("start/status", "[]"), ("start/status", '{"plant": 1}'), ("start/no", "{}"), ("no/view", "{}")],
)
def test_a_call_that_the_page_never_makes_is_refused(client, action, body):
    assert client.send("POST", f"/api/{action}", body).status == 400

"""Work is kept as ordinary files, and survives a killed server and a second tab."""

import subprocess
import sys
from contextlib import contextmanager

import pytest
from yard import YARD, Client, write_yard

import partout
from partout.app.folder import WorkFolder
from partout.app.server import Server
from partout.app.steps.start import open_path


@contextmanager
def killed_afterwards(*arguments):
    command = [sys.executable, "-m", "partout", "app", "--no-browser", *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield Client(process.stdout.readline().split()[-1])
        finally:
            process.kill()


def test_a_killed_server_loses_no_edit_or_pin_and_never_changes_the_planners_files(tmp_path):
    own = {path: path.read_bytes() for path in write_yard(tmp_path / "own")}
    arguments = tmp_path / "own", "--work", tmp_path / "work"
    with killed_afterwards(*arguments) as client:
        plant = client.post("first")["plant"]
        client.finish("solve/start", plant)
        chosen = client.call("edit/view", plant)
        client.call("edit/change", plant, cells=[[0, 1, 7]])
        edited = client.call("edit/pin", plant, cells=[[1, 0]], pinned=True)
    with killed_afterwards(*arguments) as client:
        assert client.post("first")["plant"] == plant
        again = client.call("edit/view", plant)
        assert (again["lots"][0][1], again["pins"], again["figures"]) == (7, [[1, 0]], edited["figures"])
        client.call("edit/step", plant, back=True)
        assert client.call("edit/step", plant, back=True)["lots"] == chosen["lots"]
    assert {path: path.read_bytes() for path in (tmp_path / "own").iterdir()} == own


def test_the_commands_read_what_is_kept_and_cost_it_the_same(client, plant, tmp_path):
    shown = client.call("edit/change", plant, cells=[[0, 0, 1]])["figures"]
    week = tmp_path / "work" / plant / "week-1"
    problem = partout.read(week / "problem-1")
    assert problem == partout.read(write_yard(tmp_path / "own")[0].parent) == partout.load(week / "result-1").problem
    found = partout.evaluate(problem, week / "edit-1" / "schedule.csv", search=False)
    assert found.plan.lots[0, 0] == 1
    assert (found.profit, found.service_level) == pytest.approx((shown["profit"], shown["service"]))


def test_a_tab_that_has_fallen_behind_changes_and_downloads_nothing(client, plant):
    seen = client.call("edit/view", plant)
    newer = client.call("edit/change", plant, cells=[[0, 0, 9]])
    for action in "edit/change", "download/file":
        assert client.post(action, plant=plant, revision=seen["revision"], cells=[[0, 0, 1]], kind="orders")["outdated"]
    assert client.call("edit/view", plant)["lots"] == newer["lots"]


@pytest.mark.parametrize("units", [-1, 1.5, 1e200])
def test_a_paste_with_one_impossible_lot_changes_nothing(client, plant, units):
    seen = client.call("edit/view", plant)
    answer = client.post("edit/change", plant=plant, revision=seen["revision"], cells=[[0, 0, 9], [0, 1, units]])
    assert '"Sedan" in W2' in answer["refused"][0]["message"]
    assert client.call("edit/view", plant) == seen


def test_newer_files_replace_their_tables_and_outdate_the_plans(client, plant, tmp_path):
    newer = tmp_path / "demand_2027-01-11.csv"
    newer.write_text(YARD["demand"].replace("Engine,3", "Engine,5"))
    client.call("data/add", plant, batch=client.upload([newer]))
    assert partout.read(client.call("data/view", plant)["path"]).demand[0, 0] == 5
    assert client.call("start/status", plant)["stale"]


def test_a_damaged_record_is_named_and_hides_no_other_plant(client, tmp_path):
    damaged, whole = (client.post("start/template")["plant"] for _ in range(2))
    (tmp_path / "work" / damaged / "plant.json").write_text("{")
    assert client.post("start/status", plant=damaged)["refused"][0]["source"].endswith("plant.json")
    assert [entry["key"] for entry in client.post("start/overview")["recent"]] == [whole]


def test_a_wrong_start_is_a_clear_error(client, tmp_path):
    work = WorkFolder(tmp_path / "work")
    with pytest.raises(partout.InputError, match=f"Port {client.link.port} cannot be used"):
        Server(work, client.link.port)
    with pytest.raises(partout.InputError, match=r"missing\.xlsx"):
        open_path(work, str(tmp_path / "missing.xlsx"))
    (tmp_path / "file").touch()
    with pytest.raises(partout.InputError, match="Work cannot be kept here"):
        WorkFolder(tmp_path / "file")


def test_an_export_dropped_beside_a_workbook_takes_the_place_of_its_sheet(client, tmp_path):
    """One of an unknown name is asked about, and the next export of that name needs no second answer."""
    partout.save(partout.read(write_yard(tmp_path / "own")[0].parent), tmp_path / "yard.xlsx")
    plant = client.new_plant([tmp_path / "yard.xlsx"])

    def drop(name, engines):
        (tmp_path / name).write_text(f"part,W1,W2,W3,W4\nEngine,{engines},0,0,0\n")
        client.call("data/add", plant, batch=client.upload([tmp_path / name]))
        return client.call("data/view", plant)

    assert partout.read(drop("demand.csv", 5)["path"]).demand.sum() == 5
    assert [warning["source"] for warning in drop("wishes-0104.csv", 6)["warnings"] if "tables" in warning] == [
        "wishes-0104.csv"
    ]
    client.call("data/choose", plant, table="demand", column="", answer="wishes-0104.csv")
    latest = drop("wishes-0111.csv", 7)
    assert partout.read(latest["path"]).demand.sum() == 7
    assert [file["name"] for file in latest["files"]] == ["wishes-0111.csv", "yard.xlsx"]


def test_the_next_round_keeps_the_chosen_level_and_can_be_taken_back(client, plant):
    client.call("choose/take", plant, index=len(client.call("solve/found", plant)["points"]) - 1)
    chosen = client.call("edit/view", plant)
    client.call("advance/move-on", plant, periods=2, freeze=1, cells=[[0, 0, 3], [1, 1, 6]])
    client.finish("solve/start", plant)
    following = client.call("edit/view", plant)
    assert following["frame"]["periods"] == ["W3", "W4", "W5", "W6"]
    assert following["frame"]["level"] == chosen["frame"]["level"] == 1
    assert following["frame"]["firm"] == [[0, 0], [1, 0]]
    assert [row[0] for row in following["lots"]] == [row[2] for row in chosen["lots"]]
    client.call("advance/go-back", plant)
    assert client.call("edit/view", plant)["lots"] == chosen["lots"]


def test_a_workbook_moves_on_as_a_workbook_from_a_file_of_sales(client, plant, tmp_path):
    partout.save(partout.read(write_yard(tmp_path / "own")[0].parent), tmp_path / "yard.xlsx")
    client.call("data/add", plant, batch=client.upload([tmp_path / "yard.xlsx"]))
    client.finish("solve/start", plant)
    (tmp_path / "sold.csv").write_text("part;quantity\nEngine;2\nEngine;1\n")
    client.call("advance/move-on", plant, periods=1, cells=[], sales=client.upload([tmp_path / "sold.csv"]))
    path = client.call("data/view", plant)["path"]
    assert path.endswith("yard.xlsx")
    assert partout.read(path).served_demand.sum() == 3

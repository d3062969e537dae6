"""Writing is all or nothing, and never costs the user a file."""

import errno
import os
import signal
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from partout.model.errors import InputError
from partout.writing.atomic import RECORD, check_file, check_folder, is_intact, write_file, write_folder


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.name != RECORD}


def test_a_rerun_replaces_its_own_set_and_nothing_else(tmp_path):
    """Stale files of a run go; the user's files and Partout's other sets stay."""
    (tmp_path / "notes.txt").write_text("mine")
    write_folder(tmp_path, {"parts.csv": "p"}, kind="problem")
    write_file(tmp_path / "alone.lp", lambda path: path.write_text(path.suffix))
    write_folder(tmp_path, {"a": "1", "b": b"2", "edited": "3"}, kind="result")
    (tmp_path / "edited").write_text("my work")
    write_folder(tmp_path, {"a": "é\n"}, kind="result")
    write_file(tmp_path / "other.lp", "")
    assert contents(tmp_path) == {
        "notes.txt": b"mine",
        "parts.csv": b"p",
        "alone.lp": b".lp",
        "other.lp": b"",
        "edited": b"my work",
        "a": "é\n".encode(),
    }


def test_files_of_the_user_are_refused_all_at_once(tmp_path):
    """A filled-in template is the user's work as much as a file that they made."""
    write_folder(tmp_path, {"edited": "1", "kept": "1"}, kind="result")
    (tmp_path / "edited").write_text("2")
    (tmp_path / "foreign").write_text("mine")
    (tmp_path / "link").symlink_to(tmp_path / "missing")
    files = dict.fromkeys(["kept", "edited", "foreign", "link"], "new")
    for attempt in (lambda: check_folder(tmp_path, files), lambda: write_folder(tmp_path, files, kind="result")):
        with pytest.raises(InputError) as caught:
            attempt()
        assert [Path(fault.source).name for fault in caught.value.faults] == ["edited", "foreign", "link"]
        assert "changed since" in caught.value.faults[0].message
    assert [(tmp_path / name).read_text() for name in ("kept", "edited", "foreign")] == ["1", "2", "mine"]


def test_a_file_saved_while_partout_works_is_kept(tmp_path):
    """The check before a long write is not enough by itself."""

    def slow(path):
        path.write_text("ours")
        (tmp_path / "a").write_text("mine")

    with pytest.raises(InputError, match="did not write"):
        write_file(tmp_path / "a", slow)
    assert contents(tmp_path) == {"a": b"mine"}


def test_a_failure_while_making_the_content_leaves_no_trace(tmp_path):
    """Not even the new folders remain."""

    def interrupted(path):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_folder(tmp_path / "new" / "deep", {"a": "1", "b": interrupted}, kind="result")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("failing", range(5))
def test_a_failure_at_any_move_restores_the_earlier_output(tmp_path, monkeypatch, failing):
    """A file that is open in Excel cannot be replaced; the folder must not end up half old and half new."""
    write_folder(tmp_path, {"a": "old", "b": "old", "stale": "old"}, kind="result")
    before, replace, calls = contents(tmp_path), Path.replace, iter(range(99))

    def flaky(self, target):
        if next(calls) == failing:
            raise PermissionError(errno.EACCES, "Permission denied")
        return replace(self, target)

    monkeypatch.setattr(Path, "replace", flaky)
    with pytest.raises(InputError, match="Nothing was written"):
        write_folder(tmp_path, {"a": "new", "c": "new", "b": "new"}, kind="result")
    assert contents(tmp_path) == before
    assert is_intact(tmp_path, "result")


def test_ctrl_c_between_moves_waits_for_the_last(tmp_path, monkeypatch):
    """The interrupt is still delivered, to a folder that is whole."""
    write_folder(tmp_path, {"a": "old", "b": "old"}, kind="result")
    replace = Path.replace
    monkeypatch.setattr(Path, "replace", lambda *paths: (replace(*paths), os.kill(os.getpid(), signal.SIGINT)))
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            write_folder(tmp_path, {"a": "new", "b": "new"}, kind="result")
    finally:
        signal.signal(signal.SIGINT, handler)
    assert contents(tmp_path) == {"a": b"new", "b": b"new"}


def test_writers_at_once_all_stay_on_record(tmp_path):
    """A lost entry would make Partout refuse its own file."""
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda k: write_file(tmp_path / str(k), "x"), range(16)))
    check_folder(tmp_path, map(str, range(16)))
    assert len(contents(tmp_path)) == 16


def test_intact_means_whole_and_unedited(tmp_path):
    """A rerun may skip a result only if nothing has happened to it."""
    assert not is_intact(tmp_path, "result")
    write_folder(tmp_path, {"a": "1", "b": "2"}, kind="result")
    assert is_intact(tmp_path, "result")
    (tmp_path / "b").unlink()
    write_file(tmp_path / "plan.xlsx", "")
    assert not is_intact(tmp_path, "result")


def test_wrong_places_are_named(tmp_path):
    """A file for a folder, a folder for a file, and a user's file under the name of the record."""
    (tmp_path / "file").write_text("")
    with pytest.raises(InputError, match="a folder is needed"):
        check_folder(tmp_path / "file" / "out", ["a"])
    with pytest.raises(InputError, match="a file is needed"):
        check_file(tmp_path)
    with pytest.raises(InputError, match="cannot be the name"):
        check_folder(tmp_path, ["../a"])
    (tmp_path / RECORD).write_text("my settings")
    with pytest.raises(InputError, match="cannot read this list"):
        write_file(tmp_path / "a", "")
    assert (tmp_path / RECORD).read_text() == "my settings"


@pytest.mark.skipif(sys.platform == "win32", reason="there a folder's mode is not its access")
def test_files_are_staged_with_ordinary_access(tmp_path):
    """On Windows a folder made for its owner alone passes that on to its files, even after they are moved out."""
    modes = []

    def write(path):
        path.write_text("1")
        modes.extend(folder.stat().st_mode for folder in path.parents[:2])

    write_folder(tmp_path / "out", {"file": write}, kind="result")
    (tmp_path / "ordinary").mkdir()
    assert modes == [(tmp_path / "ordinary").stat().st_mode] * 2

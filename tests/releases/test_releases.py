"""The promises to users: programs written against a release keep working, and its files open whole."""

import json
from pathlib import Path

import pytest
from releases.surface import surface

import partout

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/surface.txt"))
FIRST = Path(__file__).with_name("1")


@pytest.fixture(scope="module")
def today():
    return set(surface())


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_nothing_public_goes_missing_and_nothing_new_is_required(release, today):
    pinned = set((release / "surface.txt").read_text().splitlines())
    assert {line for line in pinned - today if not line.endswith("is required")} == set()
    callables = {line.rpartition("(")[0] for line in pinned if line.endswith("can be given")}
    required = {line for line in today - pinned if line.endswith("is required")}
    assert {line for line in required if line.rpartition("(")[0] in callables} == set()


@pytest.mark.parametrize("name", ["bounds", "exact", "uncertain"])
def test_a_first_release_result_is_saved_again_as_it_was(name, tmp_path):
    partout.save(partout.load(FIRST / name), tmp_path)
    for file in "result.json", "problem.json":
        assert _rounded(tmp_path / file) == _rounded(FIRST / name / file)
    for file in "front.csv", "schedules.csv":
        assert (tmp_path / file).read_text("utf-8") == (FIRST / name / file).read_text("utf-8")


def _rounded(path):
    return json.loads(path.read_text("utf-8"), parse_float=lambda text: round(float(text), 6))


def test_first_release_problems_read_as_they_did():
    assert partout.read(FIRST / "dismantler") == partout.load(FIRST / "bounds").problem
    assert partout.read(FIRST / "template.xlsx") == partout.load(FIRST / "exact").problem


@pytest.mark.parametrize("file", ["plan-60.xlsx", "plan-60-work-orders.csv"])
def test_a_first_release_schedule_costs_what_it_did(file):
    front = partout.load(FIRST / "bounds")
    assert partout.evaluate(front.problem, FIRST / "bounds" / file, search=False).cost == pytest.approx(6420.12)

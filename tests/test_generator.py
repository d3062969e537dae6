"""The paper's generator."""

import numpy as np
import pytest

import partout
from partout.cli import main


def test_every_quantity_has_the_papers_range():
    """Both ends are included; an off-by-one would shift every reproduced figure."""
    problem = partout.generate(products=400, parts="low", periods=300)
    ranges = {
        "operation_time": (1, 3),
        "holding_cost": (1, 10),
        "initial_stock": (20, 100),
        "yield_quantity": (1, 5),
        "demand": (50, 200),
        "overtime_cost": (5, 15),
    }
    for name, (low, high) in ranges.items():
        assert np.unique(getattr(problem, name)).tolist() == list(range(low, high + 1))
    assert 1000 <= problem.setup_cost.min() < 1100 < 4900 < problem.setup_cost.max() <= 5000
    assert [np.mean(problem.capacity == c) for c in (540, 480, 400)] == pytest.approx([0.3, 0.5, 0.2], abs=0.07)
    assert sorted(problem.yield_part) == list(range(len(problem.parts)))
    assert np.isinf(problem.max_overtime).all()


@pytest.mark.parametrize(
    ("parts", "ends"),
    [
        ("low", (1, 10)),
        (" Medium", (10, 100)),
        (7, (7, 7)),
        ("7", (7, 7)),
        ("3-5", (3, 5)),
        ((3, 5), (3, 5)),
        (range(3, 6), (3, 5)),
    ],
)
def test_parts_per_product(parts, ends):
    """A class, a number and a range are all ways to say it."""
    counts = np.bincount(partout.generate(products=800, parts=parts, periods=1).yield_product)
    assert (counts.min(), counts.max()) == ends


def test_a_seed_names_one_problem_for_ever():
    """Published results cite seeds, so these figures must not change with Partout or NumPy."""
    problem = partout.generate(products=10, parts="low", periods=10, seed=1)
    assert (len(problem.parts), problem.demand.sum(), problem.setup_cost.sum(), problem.capacity.sum()) == (
        62,
        78531,
        24518,
        4940,
    )
    assert problem != partout.generate(seed=2)


@pytest.mark.parametrize(
    "call",
    [
        {"products": 0},
        {"parts": "huge"},
        {"parts": "5-3"},
        {"parts": 0},
        {"periods": 2.5},
        {"seed": -1},
        {"products": 10**9},
    ],
)
def test_bad_sizes_are_refused(call):
    """A slip must not become a traceback, or fill the memory."""
    with pytest.raises(partout.InputError):
        partout.generate(**call)


def test_the_command_writes_what_the_api_returns(tmp_path):
    """The files must read back as the very problem that the seed names."""
    with pytest.raises(SystemExit, match="0"):
        main(["generate", "--products", "3", "--parts", "2-4", "--periods", "5", "--seed", "9", "--out", str(tmp_path)])
    assert partout.read(tmp_path) == partout.generate(products=3, parts=(2, 4), periods=5, seed=9)

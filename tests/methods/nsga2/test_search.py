"""NSGA-II as a user calls it."""

import signal
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from plants import plant
from problems import cheapest, every_plan, random_problem

import partout
from partout import InputError, Nsga2Settings, Problem
from partout.analysis.indicators import hypervolume
from partout.methods.nsga2.gene_bounds import largest_lots

SMALL = partout.generate(products=4, periods=6)


def nsga2(problem, settings=None, **options):
    return partout.solve(problem, method="nsga2", settings=Nsga2Settings(**settings or {}), **options)


def points(front):
    return [(plan.service_level, plan.cost) for plan in front]


def pump(**columns):
    """One product with one part."""
    plain = {"setup_cost": 10, "operation_time": 1, "holding_cost": 100, "demand": [[4, 9, 6]], "yield_quantity": [2]}
    names = {"products": ["pump"], "parts": ["seal"], "periods": ["W1", "W2", "W3"]}
    return Problem(**names | plain | {"yield_product": [0], "yield_part": [0]} | columns)


@pytest.mark.parametrize(
    "additions",
    [(), ("no_overtime", "setup_time"), ("supply", "lead_time", "weights"), ("levels", "shared_parts", "unit_cost")],
)
def test_finds_the_true_front_of_a_tiny_problem(additions):
    """Brute force is the independent truth, for the constrained tournament as well."""
    problem = random_problem(5, additions, products=2, periods=2, demand=4)
    truth, found = every_plan(problem, 5), points(nsga2(problem, {"generations": 200}))
    for level, cost in truth:
        assert cheapest(found, level) <= cost + 1e-9


def test_the_seed_alone_decides_the_plans():
    """Published results must be repeatable on any machine."""
    first, again, other = (nsga2(SMALL, {"generations": 40}, seed=s, threads=n) for s, n in [(3, 1), (3, 2), (4, 1)])
    assert points(first) == points(again) != points(other)
    assert (first.settings["population"], first.settings["generations"]) == (100, 40)


def test_a_time_limit_gives_the_plans_so_far():
    """It is an anytime search."""
    front = nsga2(SMALL, {"generations": 2**31 - 1}, time_limit=0.05)
    assert front.stopped == "time limit"
    assert len(front) > 1


def test_ctrl_c_gives_the_plans_so_far():
    """The kernel must return to Python often enough for the signal to be heard."""

    def press(stage, _):
        if stage == "evolving":
            signal.raise_signal(signal.SIGINT)

    front = nsga2(SMALL, {"generations": 2**31 - 1}, progress=press)
    assert front.stopped == "interrupted"
    assert len(front) > 1


def test_a_missed_level_proves_nothing():
    """A heuristic that finds no plan for a level has not shown that there is none."""
    front = nsga2(pump(capacity=1), {"generations": 20}, service=[0.2, 1.0])
    assert front.unreached == (1.0,)
    assert front.ceiling.service_level == pytest.approx(6 / 19)
    assert not front.ceiling.proven


def test_with_no_feasible_plan_it_takes_nothing_apart():
    """An infeasible chromosome is never reported, and the front is never empty."""
    problem = replace(partout.generate(), max_overtime=0.0, capacity=100.0)
    (plan,) = nsga2(problem, {"generations": 0})
    assert not plan.lots.any()


def test_epsilon_thins_the_front():
    """One plan per box: neighbours differ by a step of service and by a step of cost."""
    front = nsga2(SMALL, {"generations": 200, "epsilon": 0.05})
    assert 3 < len(front) <= 21 < len(nsga2(SMALL, {"generations": 200}))
    steps = [
        (np.floor(service / 0.05 + 1e-9), np.floor(np.log(cost) / np.log(1.05))) for service, cost in points(front)
    ]
    assert (np.diff(steps, axis=0) >= 1).all()


def test_local_search_widens_the_front():
    """Random genes are almost never 0, so the plain algorithm keeps every setup; dropping lots is what mends that."""
    plain, hybrid = (nsga2(SMALL, {"generations": 300, "hybrid": hybrid}) for hybrid in ("none", "local-search"))
    assert hybrid[0].service_level < plain[0].service_level - 0.2
    assert hypervolume(points(hybrid), plain[-1].cost) > hypervolume(points(plain), plain[-1].cost)


@pytest.mark.parametrize("hybrid", ["start", "both"])
def test_a_start_from_the_engine_is_kept(hybrid):
    """With no time to evolve, only the starts can give both ends and a near-optimal middle."""
    problem = random_problem(2)
    front, engine = nsga2(problem, {"generations": 1, "population": 21, "hybrid": hybrid}), partout.solve(problem)
    for level in (0, 0.5, 0.9, 1):
        assert front.at(level).cost == pytest.approx(engine.at(level).cost, rel=0.03)


@pytest.mark.parametrize(
    ("problem", "top"),
    [
        (pump(periods=["W1"], demand=[[5]]), 1),
        (pump(demand=0), 1),
        (pump(initial_stock=50), 1),
        (pump(setup_cost=0, holding_cost=0, operation_time=0, capacity=0), 1),
        (pump(capacity=[20, 0, 0]), 1),
        (pump(lead_time=7), 0),
        (pump(parts=["seal", "shaft"], demand=[[4, 9, 6], [19, 0, 0]]), 0.5),
        (pump(yield_product=[], yield_part=[], yield_quantity=[]), 0),
        (pump(products=[], yield_product=[], yield_part=[], yield_quantity=[]), 0),
        (pump(demand=[[4e9, 0, 6e9]]), 1),
    ],
)
def test_odd_problems_reach_their_top(problem, top):
    """One gene, no genes, no demand and no source are all real input."""
    assert nsga2(problem, {"generations": 150, "population": 31})[-1].service_level == pytest.approx(top, abs=1e-3)


@pytest.mark.parametrize(
    ("columns", "cover", "bounds"),
    [
        ({}, None, [5, 5, 3]),
        ({}, 2, [8, 8, 3]),
        ({"holding_cost": 0}, None, [10, 8, 3]),
        ({"demand": [[8, 9, 6]]}, None, [8, 5, 3]),
        ({"lead_time": 1}, 1, [8, 3, 0]),
        ({"capacity": [3, 0, 9], "setup_time": 1}, 1, [2, 0, 3]),
        ({"parts": ["seal", "pump"], "demand": [[4, 9, 6], [0, 0, 0]], "supply": [[0], [1]]}, 1, [1, 2, 3]),
        ({"yield_quantity": [0.1], "demand": [[0, 0, 1.1]]}, 1, [11, 11, 11]),
    ],
)
def test_gene_bounds_are_as_documented(columns, cover, bounds):
    """The paper gives none, so ours are part of what a reproduction rests on. These are worked by hand."""
    assert largest_lots(pump(**columns), cover).tolist() == [bounds]


@pytest.mark.parametrize(
    ("problem", "settings", "words"),
    [
        (pump(disposal_cost=1), {}, '"seal" has a disposal_cost'),
        *((pump(**{name: 2}), {}, f"has a {name}") for name in ("sale_price", "min_lot", "lot_multiple", "max_lot")),
        (pump(firm=0), {}, '"pump" has a firm lot'),
        (plant({"strip": {"door": 1}}, {"car": [1]}, takes=["car"]), {}, '"strip" has an entry in takes'),
        (pump(centres=["bench"], centre_capacity=4), {}, 'centre "bench"'),
        (SMALL, {"population": 10**8}, "smaller population"),
    ],
)
def test_refusals_name_the_method_that_can(problem, settings, words):
    """An addition must never be ignored, nor memory run out halfway."""
    with pytest.raises(InputError, match=rf"{words}.*decomposition method"):
        nsga2(problem, settings)


def test_bad_settings_are_all_named():
    """Each would otherwise reach a kernel that checks nothing."""
    bad = {"population": 1, "generations": 1.5, "mutation": 20, "epsilon": np.nan, "lot_cover": 0, "hybrid": "yes"}
    with pytest.raises(InputError) as caught:
        Nsga2Settings(**bad)
    assert {fault.message.split()[0] for fault in caught.value.faults} == set(bad)


def test_settings_need_no_numba():
    """Commands build them before they know that there is anything to solve."""
    code = "import sys, partout; partout.Nsga2Settings(); sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0

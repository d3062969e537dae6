"""What every method must do, whatever it does inside."""

import os
import signal
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from plants import plant
from problems import ADDITIONS, cheapest, every_plan, random_additions, random_problem

import partout
from partout.model.costing import simulate
from partout.planning.solver import METHODS

OPTIMISING = ("decomposition", "exact")
EXPLAINING = (*OPTIMISING, "reverse-mrp")

every_method = pytest.mark.parametrize("method", METHODS)


def solve(problem, method, **options):
    """Solve, and check all that holds for any front."""
    settings = partout.Nsga2Settings(population=40, generations=150) if method == "nsga2" else None
    front = partout.solve(problem, method=method, **{"threads": 1, "settings": settings, **options})
    assert front.method == method
    assert front.problem is problem
    assert len(front) >= 1
    for plan in front:
        outcome = simulate(problem, plan.lots, plan.disposals)
        assert not outcome.breaches
        assert plan.cost == pytest.approx(outcome.costs.total, rel=1e-12)
        assert plan.service_level == pytest.approx(outcome.service_level, abs=1e-12)
        assert plan.service_target <= plan.service_level + 1e-10
        assert plan.lower_bound is None or plan.lower_bound <= plan.cost
        assert plan.status != "optimal" or plan.gap < 1e-5
    for lower, higher in pairwise(front):
        assert lower.service_level < higher.service_level
        assert lower.cost < higher.cost
    for level in options.get("service") or ():
        assert (front.at(level) is None) == (level in front.unreached)
    if front.ceiling:
        assert front[-1].service_level - 1e-10 <= front.ceiling.service_level <= front.ceiling.upper_bound <= 1
    else:
        assert not front.unreached
    return front


def supported(method, additions):
    return [addition for addition in additions if (method, addition) != ("nsga2", "disposal")]


@every_method
@pytest.mark.parametrize("seed", range(4))
def test_fronts_are_valid_with_any_mix_of_additions(method, seed):
    """A method must honour every feature it accepts, and say so when it stops short of full service."""
    additions = supported(method, ADDITIONS if seed == 0 else random_additions(seed))
    front = solve(random_problem(seed, additions, products=2, periods=3), method, service=[0, 0.4, 0.7, 1])
    assert (front.ceiling is None) == (front[-1].service_level > 1 - 1e-10)
    assert front.stopped == "finished"


@every_method
def test_no_method_beats_brute_force_and_the_optimising_ones_match_it(method):
    """A plan cheaper than every schedule there is would mean that a method has its own idea of cost."""
    problem = random_problem(3, ("setup_time", "unit_cost", "weights"), products=1, parts_each=3, periods=2, demand=5)
    truth = every_plan(problem, 10)
    for plan in solve(problem, method):
        best = cheapest(truth, plan.service_target)
        assert plan.cost == pytest.approx(best) if method in OPTIMISING else plan.cost >= best - 1e-9


BASE = random_problem(5, products=2, periods=3)
WITH_GAPS = BASE.demand * [[1], [0], [1], [1]] * [1, 0, 1]
ODD = {
    "one period": random_problem(5, products=2, periods=1),
    "no demand": replace(BASE, demand=0),
    "periods and parts without demand": replace(BASE, demand=WITH_GAPS),
    "stock covers demand": replace(BASE, initial_stock=100),
    "no setup cost": replace(BASE, setup_cost=0),
    "no holding cost": replace(BASE, holding_cost=0),
    "no operation time": replace(BASE, operation_time=0),
    "no capacity but overtime": replace(BASE, capacity=0),
    "everything free": replace(BASE, setup_cost=0, holding_cost=0, operation_time=0),
    "demand in the millions": replace(BASE, demand=BASE.demand * 1_000_003),
    "no weight": replace(BASE, weight=0),
}


@every_method
@pytest.mark.parametrize("case", ODD)
def test_odd_problems_reach_full_service(method, case):
    """Zeros and extremes are where divisions, empty arrays and tolerances go wrong."""
    problem = ODD[case]
    front = solve(problem, method, service=[0.5, 1.0])
    # A random search cannot be expected to hit the last unit of millions.
    assert not front.unreached or (method, case) == ("nsga2", "demand in the millions")
    if case in ("no demand", "stock covers demand"):
        assert len(front) == 1
        assert not front[0].lots.any()
    if case == "everything free":
        assert [plan.cost for plan in front] == [0]


@every_method
def test_a_part_that_nothing_yields_lowers_the_top(method):
    """It is odd input, not an error: the rest is still planned."""
    front = solve(plant({"pump": {"seal": 1}}, {"seal": [3, 3], "orphan": [1, 3]}), method, service=[0.3, 1.0])
    assert front.unreached == (1.0,)
    assert front[-1].service_level == pytest.approx(0.6)
    if method in EXPLAINING:
        assert front.ceiling.proven
        assert [(cause.kind, cause.names) for cause in front.ceiling.causes] == [("no source", ("orphan",))]


@every_method
def test_three_pumps_leave_two_seals(method):
    """Taking a product apart releases all its parts, wanted or not."""
    plan = solve(plant({"pump": {"seal": 2, "shaft": 1}}, {"seal": [4], "shaft": [3]}), method).at(1.0)
    assert plan.lots.tolist() == [[3]]
    assert plan.outcome().stock.tolist() == [[2], [0]]


@every_method
@pytest.mark.parametrize(("quantity", "demand", "lot"), [(0.1, 1, 10), (0.7, 7, 10), (0.07, 7, 100), (1 / 3, 5, 15)])
def test_rounding_neither_adds_nor_loses_a_unit(method, quantity, demand, lot):
    """Ten laptops of 0.1 screens are one screen, though floating point may say a little more or less."""
    plan = solve(plant({"laptop": {"screen": quantity}}, {"screen": [demand]}), method, service=[1.0])[-1]
    assert plan.lots.tolist() == [[lot]]
    assert plan.service_level == 1


@every_method
def test_six_gearboxes_give_six_of_nine_housings(method):
    """The cause is supply, although capacity is limited too."""
    problem = plant({"gearbox": {"housing": 1}}, {"housing": [3, 3, 3]}, supply={"gearbox": [2, 2, 2]}, capacity=3)
    front = solve(problem, method, service=[0.5, 0.9])
    assert front.unreached == (0.9,)
    assert front.at(0.5) is not None
    assert front.ceiling.service_level == pytest.approx(6 / 9)
    if method in EXPLAINING:
        assert front.ceiling.proven
        assert [(cause.kind, cause.names) for cause in front.ceiling.causes] == [("supply", ("gearbox",))]


@every_method
def test_capacity_zero_is_closed_and_blank_is_unlimited(method):
    """The two are easily confused, and mean the opposite."""
    problem = plant({"pump": {"seal": 1}}, {"seal": [4, 16, 0]}, capacity=[0, np.inf, 0])
    front = solve(problem, method)
    assert front[-1].lots.tolist() == [[0, 16, 0]]
    if method in EXPLAINING:
        assert front.ceiling.proven
        assert [(cause.kind, cause.names) for cause in front.ceiling.causes] == [("capacity", ("W1",))]


@every_method
def test_a_time_limit_that_is_over_at_once_still_gives_a_valid_front(method):
    """Every method is anytime."""
    problem = random_problem(1, supported(method, ADDITIONS), products=6, periods=8)
    front = solve(problem, method, time_limit=1e-6)
    assert front.stopped == "time limit" or method == "reverse-mrp"


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send itself Ctrl-C.")
@pytest.mark.parametrize("method", ["decomposition", "exact", "nsga2"])
def test_ctrl_c_gives_the_plans_so_far(method):
    """An interrupted search is still worth its plans."""
    pressed = []

    def press_once(stage, _):
        if not pressed and stage != "compiling":
            pressed.append(stage)
            signal.raise_signal(signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        assert solve(random_problem(1, products=6, periods=8), method, progress=press_once).stopped == "interrupted"
    finally:
        signal.signal(signal.SIGINT, before)


@every_method
def test_the_same_seed_gives_the_same_plans_on_any_number_of_threads(method):
    """Published figures must be reproducible on another machine."""
    problem = random_problem(2, ("shared_parts", "setup_time"), periods=3)
    one, three = (solve(problem, method, seed=7, threads=n, service=[0.4, 0.7, 1.0]) for n in (1, 3))
    assert [plan.lots.tolist() for plan in one] == [plan.lots.tolist() for plan in three]


@every_method
@pytest.mark.parametrize("options", [{"service": 95}, {"service": []}, {"time_limit": 0}, {"threads": 0}, {"seed": -1}])
def test_a_wrong_call_is_refused(method, options):
    """A percent passed for a fraction must not be solved as something else."""
    with pytest.raises(partout.InputError):
        partout.solve(BASE, method=method, **options)


@pytest.mark.parametrize(
    ("method", "problem"),
    [
        ("nsga2", replace(BASE, disposal_cost=1)),
        ("exact", random_problem(0, products=20, parts_each=100, periods=20)),
        ("exact", replace(BASE, demand=BASE.demand * 1e10)),
    ],
)
def test_a_refusal_comes_before_any_work_and_names_the_method_that_can(method, problem):
    """Ignoring a feature, or running for hours, would both be worse."""
    stages = []
    with pytest.raises(partout.InputError, match="decomposition"):
        partout.solve(problem, method=method, progress=lambda stage, _: stages.append(stage))
    assert not stages

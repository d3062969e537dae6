"""A bound above any feasible cost is the worst fault there can be, so most of this compares bounds with true optima."""

import itertools
import math

import numpy as np
import pytest
from plain_mip import highest_service, least_cost
from plants import plant
from problems import ADDITIONS, RULES, cheapest, every_plan, random_additions, random_problem
from tangles import tangled, tangled_shop

import partout
from partout.methods import reverse_mrp
from partout.methods.bounds import api, with_bounds
from partout.methods.bounds.pricer import Pricer
from partout.methods.bounds.search import Search
from partout.methods.bounds.splits import Split, limits_of
from partout.methods.run import Options, Run
from partout.model.costing import simulate
from partout.model.front import assemble
from partout.model.plan import Plan
from partout.model.problem import Problem

NEVER = np.zeros(1, dtype=np.int64)


class StopsAfter(Run):
    """A run that is interrupted at a chosen look at the clock, which can be in the middle of a round."""

    def __init__(self, looks):
        super().__init__(Options())
        self._looks = looks

    @property
    def stopping(self):
        self._looks -= 1
        if self._looks < 0:
            self.stopped = "interrupted"
        return super().stopping


def bounds_for(problem, levels, costs, rounds, run=None):
    """The search's own bounds. Give it costs above the optimum, and only validity keeps a bound below that."""
    search = Search(Pricer(problem), np.array(levels), np.array(costs, dtype=float), run or Run(Options()))
    search.tighten(rounds, 0)
    return search.bounds


def optima(problem, service):
    """Levels and their optimal costs, by the published MIP, which has none of the relaxation's rows."""
    settings = partout.ExactSettings(formulation="paper")
    front = partout.solve(problem, method="exact", service=service, settings=settings, threads=1)
    assert all(plan.status == "optimal" for plan in front)
    return [plan.service_target for plan in front], np.array([plan.cost for plan in front])


def assert_valid_and_within_one_percent(problem, service):
    """Branching must close the gap of a problem this small. The first rounds aim beyond the optimum, at any level."""
    levels, truth = optima(problem, service)
    search = Search(Pricer(problem), np.array(levels), 1.2 * truth, Run(Options()))
    search.tighten(100, 0)
    search.tighten(5000, 1 - 0.99 / 1.2)
    assert (search.bounds <= truth).all()
    assert (search.bounds >= 0.99 * truth).all()


def one_product(**columns):
    given = {"products": ["pump"], "parts": ["seal"], "setup_cost": 10, "operation_time": 1, "holding_cost": 1}
    given |= {"yield_product": [0], "yield_part": [0], "yield_quantity": [1]} | columns
    return Problem(periods=[f"W{t}" for t in range(np.shape(given["demand"])[1])], **given)


def bounded(problem, lots, **options):
    front = assemble(problem, "decomposition", [Plan.of(problem, each) for each in lots], None)
    return with_bounds(front, Run(Options(**options)))


@pytest.mark.parametrize("seed", range(24))
def test_no_plan_is_cheaper_than_a_bound_by_brute_force(seed):
    """Brute force shares nothing with the bounds, not even the limits on lots."""
    problem = random_problem(seed, random_additions(seed), products=2, parts_each=2, periods=2, demand=4)
    points = every_plan(problem, 4)
    levels = np.unique(np.linspace(0, max(points)[0], 6))
    truth = np.array([cheapest(points, level) for level in levels])
    assert (bounds_for(problem, levels, 1.5 * truth + 10, 150) <= truth).all()


@pytest.mark.parametrize("seed", range(24))
def test_bounds_are_valid_and_close_to_the_mip(seed):
    """Each addition alone, then random mixes, where disposals and larger lots are open to the optimum."""
    additions = ADDITIONS[seed : seed + 1] or random_additions(seed)
    problem = random_problem(seed, additions, periods=3)
    assert_valid_and_within_one_percent(problem, [0.3, 0.7, 1])


@pytest.mark.parametrize("seed", range(30))
def test_bounds_hold_for_any_structure_against_the_plain_mip(seed):
    """The plain model knows nothing of the limits on lots, which the bounds share with the exact method."""
    problem = tangled(seed)
    levels = highest_service(problem) * np.array([0, 0.6, 1 - 1e-9])
    truth = np.array([least_cost(problem, level) for level in levels])
    assert (bounds_for(problem, levels, 1.2 * truth + 1, 60) <= truth + 1e-7).all()


@pytest.mark.parametrize("seed", range(30))
def test_bounds_hold_under_any_prices_and_shop_rules(seed):
    """Scrap that earns makes costs negative, so not even 0 is a bound."""
    problem = tangled_shop(seed)
    levels = highest_service(problem) * np.array([0, 0.6, 1 - 1e-9])
    truth = np.array([least_cost(problem, level) for level in levels])
    assert (bounds_for(problem, levels, truth + 0.2 * np.abs(truth) + 1, 60) <= truth + 1e-7).all()


@pytest.mark.parametrize("rule", RULES)
def test_each_shop_rule_is_in_the_bound(rule):
    """A bound that left the rule out would be valid, but would stop short of the optimum."""
    problem = random_problem(6, ("supply", rule), products=2, periods=2)
    level = 0.8 * highest_service(problem)
    truth = least_cost(problem, level)
    assert truth - 1e-3 * abs(truth) <= bounds_for(problem, [level], [truth + 1], 400)[0] <= truth


def test_with_prices_the_bound_is_on_profit():
    """Selling 7 at 5 from one lot earns 35 - 13."""
    (plan,) = bounded(one_product(demand=[[4, 3]], sale_price=5), [[[7, 0]]])
    assert (plan.status, plan.lower_bound, plan.profit_bound) == ("optimal", None, pytest.approx(22, rel=1e-6))


@pytest.mark.parametrize("seed", range(8))
def test_bounds_hold_through_three_levels_with_shared_subassemblies(seed):
    """A sale traced back through several levels has paths of unequal length, lead time and yield, and stock on each."""
    rng = np.random.default_rng(seed)
    problem = Problem(
        products=["car", "van", "engine", "pump"],
        parts=["engine", "pump", "seal", "door"],
        periods=["W1", "W2", "W3"],
        setup_cost=rng.integers(5, 60, 4),
        operation_time=1,
        unit_cost=rng.integers(0, 4, 4),
        lead_time=rng.random(4) < 0.3,
        holding_cost=rng.integers(0, 9, 4),
        disposal_cost=np.where(rng.random(4) < 0.5, rng.integers(0, 9, 4), np.inf),
        initial_stock=rng.integers(0, 3, 4),
        supply=rng.random((4, 3)) < 0.25,
        yield_product=[0, 0, 0, 1, 1, 2, 2, 3],
        yield_part=[0, 1, 3, 0, 2, 1, 2, 2],
        yield_quantity=rng.choice([0.5, 1, 2], 8),
        demand=rng.integers(0, 5, (4, 3)) * [[1], [1], [4], [1]],
    )
    assert_valid_and_within_one_percent(problem, [0.5, 1])


@pytest.mark.parametrize("seed", range(12))
def test_any_prices_bound_every_plan_of_a_branch(seed):
    """Validity must not rest on the search having worked, nor on the splits that it happens to choose."""
    rng = np.random.default_rng(seed)
    problem = random_problem(seed, random_additions(seed + 100), products=2, periods=2, demand=4)
    pricer = Pricer(problem)
    largest = np.minimum(pricer.lp.upper[:4], 3).astype(int)
    schedules = (np.reshape(lots, (2, 2)) for lots in itertools.product(*map(range, largest + 1)))
    plans = [(lots, outcome) for lots in schedules if not (outcome := simulate(problem, lots)).breaches]
    for k in rng.integers(len(plans), size=8):
        lots, outcome = plans[k]
        measures = {"setups": (lots > 0).sum(axis=1), "lot": lots.ravel()}
        splits = [
            Split(kind, place, int(value) - above, above)
            for kind, values in measures.items()
            for place, value in enumerate(values)
            for above in (False, True)
            if value >= above and rng.random() < 0.7
        ]
        limits = limits_of(pricer, outcome.service_level, splits)
        point = pricer.improve(pricer.improve(pricer.start(100.0), limits, None, NEVER), limits, None, NEVER)
        for noise in 0, 0.01, 1, 1e6, np.inf, np.nan:
            prices = point.prices + noise * rng.normal(size=len(point.prices))
            assert pricer.prove(point._replace(prices=prices), limits).terms.sum() <= outcome.costs.total


def test_bounds_are_valid_and_rise_whenever_the_run_stops():
    """A stop can come between the rounds of a batch, in a branch or in a grove, with leaves out of their trees."""
    problem = random_problem(5, ("setup_time", "disposal"), products=4, parts_each=3, periods=4, demand=20)
    levels, truth = optima(problem, [0.4, 0.9])
    stops = [0, 1, 2, 5, 11, 24, 47, 60, 73, 98, 151, 302, 603]
    bounds = np.array([bounds_for(problem, levels, 1.2 * truth, math.inf, StopsAfter(looks)) for looks in stops])
    assert (bounds <= truth).all()
    assert (np.diff(bounds, axis=0) >= 0).all()
    assert (bounds[0] == 0).all()
    # The last run ends after only some 150 rounds. It must be near enough that an invalid bound would show.
    assert (bounds[-1] >= 0.97 * truth).all()


def test_a_run_that_has_already_stopped_still_bounds_every_plan():
    """After Ctrl-C in the search there is no time to prove anything but that costs are not negative."""
    front = with_bounds(reverse_mrp.solve(random_problem(1), Run(Options())), StopsAfter(0))
    assert [(plan.lower_bound, plan.status) for plan in front] == [(0, "feasible")] * len(front)


def test_a_time_limit_ends_a_search_that_cannot_close_its_gap():
    """With a limit there is no budget of rounds, so only the clock stands between a poor plan and an endless search."""
    problem = partout.generate(products=10, parts="low", periods=10, seed=3)
    run = Run(Options(time_limit=0.3))
    with run.watched():
        front = with_bounds(reverse_mrp.solve(problem, run), run)
    assert run.stopped == "time limit"
    assert all(0 <= plan.lower_bound < plan.cost for plan in front)


def test_the_number_of_threads_changes_no_bound():
    """Researchers need the same figures on any machine."""
    problem = partout.generate(products=4, parts="low", periods=6, seed=2)
    levels = np.linspace(0.2, 1, 9)
    costs = 1.1 * bounds_for(problem, levels, np.geomspace(1e5, 1e7, 9), 80)
    one, three = (bounds_for(problem, levels, costs, 200, Run(Options(threads=threads))) for threads in (1, 3))
    assert one.all()
    assert one.tolist() == three.tolist()


def test_a_whole_front_is_proven_within_one_percent_on_average():
    """The bounds are only worth having if they are tight, at the low end too, and this is the way users get them."""
    front = partout.solve(partout.generate(products=5, parts="low", periods=6, seed=4), bounds=True)
    assert len(front) > 50
    assert all(plan.lower_bound <= plan.cost for plan in front)
    assert np.mean([plan.gap for plan in front]) < 0.01


def test_a_level_asked_for_by_name_is_worked_on_until_within_one_percent():
    """Where every product yields every part, the relaxation mixes fractions of all, and only branching helps."""
    rng = np.random.default_rng(1)
    yields = {f"car {r}": {f"part {i}": rng.integers(1, 5) for i in range(6)} for r in range(5)}
    problem = plant(yields, {f"part {i}": rng.integers(5, 30, 5) for i in range(6)}, setup_cost=40)
    (plan,) = partout.solve(problem, service=0.8, bounds=True, threads=1)
    assert bounds_for(problem, [0.8], [plan.cost], 8)[0] < 0.97 * plan.cost
    assert plan.gap <= 0.01


def test_a_level_just_above_what_stock_serves_pays_for_a_whole_setup():
    """The relaxation takes a sliver of one setup, and there are too many setups to forbid them one by one."""
    problem = partout.generate(products=10, parts="low", periods=10, seed=11)
    idle = Plan.of(problem, 0)
    level = idle.service_level + 10 / problem.weighted_demand
    (bound,) = bounds_for(problem, [level], [2400], 300)
    assert bound >= idle.cost + 0.9 * problem.setup_cost.min()


def test_only_a_plan_that_meets_its_bound_is_optimal():
    """One lot for both weeks costs 10 + 3; a lot in each costs 20, and must be told so."""
    problem = one_product(demand=[[4, 3]])
    (best,), (poor,) = bounded(problem, [[[7, 0]]]), bounded(problem, [[[4, 3]]])
    assert (best.status, best.lower_bound) == ("optimal", pytest.approx(13, rel=1e-6))
    assert (poor.status, poor.lower_bound) == ("feasible", pytest.approx(13, rel=1e-6))


@pytest.mark.parametrize(
    ("columns", "lots", "cost"),
    [
        ({"demand": [[1]], "yield_quantity": [0.1], "unit_cost": 5}, [10], 60),
        ({"demand": [[1]], "yield_quantity": [0.33333333], "unit_cost": 5}, [3], 25),
        ({"demand": [[4e6, 3e6]]}, [4e6, 3e6], 20),
        ({"demand": [[0, 0]], "initial_stock": 2}, [0, 0], 4),
        ({"demand": [[3, 3]], "setup_cost": 0, "holding_cost": 0}, [3, 3], 0),
        ({"demand": [[3, 3]], "capacity": 0, "lost_sale_cost": 2}, [0, 0], 12),
        ({"demand": [[3, 3]], "lead_time": 5, "lost_sale_cost": 2}, [0, 0], 12),
        ({"demand": [[3, 3]], "weight": 0, "lost_sale_cost": 9}, [6, 0], 13),
        ({"demand": [[3]], "yield_product": [], "yield_part": [], "yield_quantity": [], "lost_sale_cost": 1}, [0], 3),
        ({"demand": [[0, 0]], "parts": ["pump"], "yield_quantity": [0], "initial_stock": 9}, [9, 0], 10),
    ],
)
def test_odd_problems_get_a_bound_at_their_optimum(columns, lots, cost):
    """Rounding, empty tables and a lot that only clears stock each leave some part of the relaxation degenerate."""
    (plan,) = bounded(one_product(**columns), [[lots]])
    assert plan.cost == pytest.approx(cost)
    assert cost * (1 - 1e-4) <= plan.lower_bound <= plan.cost


def test_a_bound_above_a_cost_is_an_error_and_never_clipped():
    """Lowering it to the cost would turn a fault into a claim of optimality."""
    plan = Plan.of(one_product(demand=[[4]]), [[4]])
    with pytest.raises(RuntimeError, match="above the cost"):
        api._bounded(plan, plan.cost + 1e-9)


def test_a_problem_that_would_exhaust_memory_is_refused():
    parts = [f"seal {i}" for i in range(900)]
    yields = {"yield_product": [0] * 900, "yield_part": range(900), "yield_quantity": [1] * 900}
    with pytest.raises(partout.InputError, match=r"too large for bounds.*900,000,000"):
        bounded(one_product(parts=parts, demand=np.ones((900, 1000)), **yields), [0])

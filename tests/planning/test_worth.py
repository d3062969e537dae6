"""`worth` against the plain MIP and worked examples, and what its command prints, writes and refuses."""

import csv
import threading
from dataclasses import replace

import numpy as np
import pytest
from plain_mip import least_cost
from plants import awkward, plant
from problems import random_problem

import partout
from partout.cli import main
from partout.methods.decomposition.improvement import Improver
from partout.planning.worth import search
from partout.planning.worth.bids import Bid, BidList
from partout.planning.worth.candidates import costed
from partout.planning.worth.recombination import GenePool
from partout.planning.worth.variants import BASE, Variant
from partout.writing.worth import bid_table


def shop(**columns):
    """A pump costs 20 and a setup of 10, and yields a seal and a shaft. Only W1 has demand, for 2 seals and 1 shaft."""
    columns = {"unit_cost": 20, "sale_price": {"seal": 25, "shaft": 75}} | columns
    return plant({"pump": {"seal": 1, "shaft": 1}}, {"seal": [2, 0], "shaft": [1, 0]}, **columns)


def worths(problem, **options):
    return [bid.worth for bid in partout.worth(problem, threads=1, **options)]


def by_definition(problem, product, units, level):
    def profit(k):
        firm, supply = problem.firm.copy(), problem.supply.copy()
        if part < 0:
            firm[product, 0] = k
        else:
            supply[part, 0] += k
        return -least_cost(replace(problem, firm=firm, supply=supply), level)

    part = problem.stock_part[product]
    return profit(units) - profit(0) + (units * problem.unit_cost[product] if part < 0 else 0)


@pytest.mark.parametrize(
    ("seed", "features", "level"),
    [
        (1, ("unit_cost", "shared_parts", "disposal"), 0),
        (2, ("unit_cost", "supply", "levels", "takes"), 0),
        (3, ("unit_cost", "lot_sizes", "firm", "lead_time"), 0),
        (4, ("unit_cost", "shared_parts", "weights"), 0.7),
    ],
)
def test_it_is_the_difference_of_two_proven_optima(seed, features, level):
    problem = random_problem(seed, ("prices", *features), periods=3, demand=6)
    for bid in partout.worth(problem, units=[2], service=level, threads=1):
        assert bid.worth == pytest.approx(
            by_definition(problem, problem.products.index(bid.product), 2, level), abs=0.01
        )


def test_a_worked_example_with_its_price_margin_and_parts():
    """One earns 100 less the setup. The second sells a seal and holds a shaft twice; the third is only held."""
    one, two, three = partout.worth(shop())
    assert [(bid.worth, bid.price, bid.margin) for bid in (one, two, three)] == [
        (90, 20, 70),
        (113, 40, 73),
        (109, 60, 49),
    ]
    assert one.parts == (("shaft", 0.75), ("seal", 0.25))


def test_a_lot_below_the_smallest_has_a_worth_but_is_no_plan_of_the_problem():
    """A firm lot knows no lot-size rule, so the base must not take its better plan."""
    found = partout.worth(shop(min_lot=3))
    assert [bid.worth for bid in found] == [90, 113, 109]
    assert (found.plan.lots.tolist(), found.plan.profit) == ([[3, 0]], 49)


def test_a_subassembly_is_credited_with_what_is_taken_out_of_it():
    yields = {"car": {"engine": 1, "door": 1}, "engine": {"piston": 4}}
    problem = plant(yields, {"door": [1], "piston": [4]}, sale_price={"door": 100, "piston": 75})
    car, engine = partout.worth(problem, units=1)
    assert (car.parts, engine.parts) == ((("engine", 0.75), ("door", 0.25)), (("piston", 1.0),))
    assert engine.price is None


def test_a_missing_figure_says_why():
    tight = partout.worth(shop(capacity=2))
    assert [(bid.worth, bid.note) for bid in tight][1:] == [(113, ""), (None, "the lot cannot be run")]
    needed = partout.worth(shop(), service=0.5, units=1).bids[0]
    assert needed.worth is None
    assert "without any now" in needed.note


def test_without_prices_it_is_the_cost_saved_at_a_level():
    """Two pumps now save the 40 that they would cost in W2, and their parts are held for a period."""
    problem = plant({"pump": {"seal": 1}}, {"seal": [0, 2]}, unit_cost=20)
    assert worths(problem, service=1, units=[2]) == [38]
    with pytest.raises(partout.InputError, match="sale_price"):
        partout.worth(problem)


def test_noise_in_the_search_is_no_worth():
    """Here searches end far apart, but what yields nothing is worth just its setup, and more of it just nothing."""
    problem = random_problem(5, ("prices", "shared_parts", "no_overtime"), products=12, parts_each=2, periods=8)
    problem = replace(
        problem,
        products=(*problem.products, "empty", "returned"),
        parts=(*problem.parts, "returned"),
        setup_cost=np.append(problem.setup_cost, [7, 7]),
        operation_time=np.append(problem.operation_time, [0, 0]),
        **{name: np.append(getattr(problem, name), 0) for name in ("holding_cost", "initial_stock", "sale_price")},
        demand=np.vstack([problem.demand, np.zeros(8)]),
    )
    assert worths(problem, products=["empty", "returned"], units=2) == [-7, -7, 0, 0]


def test_far_products_keep_their_lots_in_a_large_plant(monkeypatch):
    monkeypatch.setattr(search, "_FREED", 2)
    problem = random_problem(7, ("prices", "unit_cost", "levels"), periods=3, demand=6)
    assert worths(problem, products="product 0", units=1) == [pytest.approx(by_definition(problem, 0, 1, 0))]


def test_the_good_halves_of_two_plans_are_joined_where_their_hours_fit():
    """Each donor sells one product's part and wastes a lot of the other. Three hours do not hold both good halves."""
    yields, demand = {"fan": {"blade": 1}, "pump": {"seal": 1}}, {"blade": [2, 0], "seal": [2, 0]}
    for capacity, lots in (4, [[2, 0], [2, 0]]), (3, [[0, 0], [2, 0]]):
        problem = plant(yields, demand, sale_price={"blade": 20, "seal": 30}, capacity=capacity)
        improver = Improver(problem, 0.0, np.zeros(1, np.int64), (0,))
        prices = improver.improve(np.zeros((2, 2), np.int64), None, 0).prices
        plans = [[0, 0], [0, 0]], [[2, 0], [0, 1]], [[0, 1], [2, 0]]
        idle, *donors = (costed(improver, np.array(plan), prices, 0.0) for plan in plans)
        pool = GenePool(problem, [idle])
        for donor in donors:
            pool.add(BASE, donor)
        assert pool.recombined(BASE, idle).tolist() == lots
        assert pool.recombined(Variant("firm", 1, 0), idle).tolist() == [[2, 0], [0, 0]]


def test_threads_change_no_figure():
    problem = random_problem(6, ("prices", "shared_parts", "supply"), products=4, periods=5)
    assert partout.worth(problem, units=1, threads=3).bids == partout.worth(problem, units=1, threads=1).bids


def test_an_interrupted_list_has_no_figures_and_is_not_saved(tmp_path):
    stop = threading.Event()
    found = partout.worth(shop(), stop=stop, progress=lambda stage, _: "valuing" in stage and stop.set())
    assert (found.stopped, found.bids) == ("interrupted", ())
    with pytest.raises(partout.InputError, match="interrupted"):
        partout.save(found, tmp_path / "out")


@pytest.fixture
def command(tmp_path, capsys):
    def printed(problem, *flags, status=0):
        partout.save(problem, tmp_path / "problem.json")
        with pytest.raises(SystemExit, match=f"^{status}$"):
            main(["worth", str(tmp_path / "problem.json"), "--out", str(tmp_path / "out"), *flags])
        return "".join(capsys.readouterr())

    return printed


def test_the_command_ranks_by_margin_and_leaves_a_blank(command, tmp_path):
    """Two pumps fill the shop and earn 80. One fan crowds out one of them, and three crowd out both."""
    yields, prices = {"fan": {"blade": 1}, "pump": {"seal": 1}}, {"blade": 60, "seal": 50}
    problem = plant(yields, {"blade": [2], "seal": [2]}, sale_price=prices, unit_cost=[55, 5], capacity=4)
    text = command(replace(problem, operation_time=[1, 2], setup_time=0), "--units", "1,3", "--product", "fan,PUMP")
    rows = list(csv.reader((tmp_path / "out" / "worth.csv").read_text().splitlines()))
    assert rows == [
        ["product", "units", "worth"],
        ["fan", "1", "5"],
        ["fan", "3", "29"],
        ["pump", "1", "40"],
        ["pump", "3", ""],
    ]
    assert text.index("seal 100%") < text.index("blade 100%")
    assert 'The best buy is 1 of "pump": worth 40, which is 35 over' in text
    assert 'No figure for 3 of "pump": the lot cannot be run.' in text


def test_awkward_names_stay_text(command, tmp_path):
    command(replace(awkward(), sale_price=9), "--units", "1", "--product", "=SUM(A1)", "--product", "two\nlines")
    assert (tmp_path / "out" / "worth.csv").read_text().splitlines()[1].startswith("'=SUM(A1),1,")


@pytest.mark.parametrize(
    ("flags", "status", "words"),
    [
        (["--units", "0"], 2, "whole numbers from 1"),
        (["--units", "two"], 2, "--units takes"),
        (["--units", "500"], 2, "such as 250,500"),
        (["--product", "pumps"], 2, 'Did you mean "pump"'),
        (["--service", "100"], 3, "66.66%, which is proven"),
    ],
)
def test_a_call_that_fails_writes_nothing(command, tmp_path, flags, status, words):
    assert words in command(shop(capacity=1), *flags, status=status)
    assert not (tmp_path / "out").exists()


def test_a_product_with_no_price_does_not_outrank_a_real_buy():
    plan = partout.Plan.of(partout.example("dismantler"), 0)
    bids = Bid(product="Hatchback", units=1, worth=300, price=None), Bid(product="Van", units=1, worth=1000, price=950)
    table = bid_table(BidList(bids=bids, plan=plan, service=None))
    assert [row[0] for row in table.rows] == ["Van", "Hatchback"]

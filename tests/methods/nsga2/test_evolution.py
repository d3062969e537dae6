"""Each step of the compiled NSGA-II against its textbook definition."""

import numpy as np
import pytest
from problems import ADDITIONS, random_additions, random_problem

from partout.generator import generate
from partout.methods.nsga2.encoding import encode
from partout.methods.nsga2.evolution import Rules, evolve
from partout.methods.nsga2.population import empty_population
from partout.model.costing import simulate


def evolved(problem, generations, *, size=20, crossover=0.9, mutation=0.2, genes=1, local_search=False, seed=0):
    """The plant, its product order and the population. After one generation, the children are the later slots."""
    plant, products = encode(problem, None)
    population, scratch = empty_population(plant, size, seed)
    rules = Rules(crossover, mutation, genes, 0.0, local_search, 0)
    evolve(plant, population, scratch, rules, 0, generations + 1, np.zeros(1, np.int64))
    return plant, products, population


def parents_and_children(size=200, **rules):
    _, _, population = evolved(generate(products=4, periods=5), 1, size=size, **rules)
    genes = population.lots.reshape(2 * size + 1, -1)
    return genes[:size], genes[size:-1]


@pytest.mark.parametrize("seed", range(40))
def test_inherited_scores_are_the_models(seed):
    """Children re-cost only some families, so a stale figure would steer the search by a cost that is not real."""
    additions = [ADDITIONS[seed]] if seed < len(ADDITIONS) else random_additions(seed)
    problem = random_problem(seed, additions, products=4)
    _, products, population = evolved(problem, seed % 4 * 3, size=11, mutation=0.5, local_search=seed % 3 == 0)
    for slot in population.order[: 22 if seed % 4 else 11]:
        outcome = simulate(problem, population.lots[slot, np.argsort(products)])
        violation, lost, cost = population.score[slot]
        assert (violation > 0) == bool(outcome.breaches)
        if not outcome.breaches:
            assert (1 - lost, cost) == pytest.approx((outcome.service_level, outcome.costs.total))


@pytest.mark.parametrize("seed", range(8))
def test_survival_is_by_feasibility_then_rank_then_crowding(seed):
    """The O(n log n) sort must give what the quadratic definition gives, with ties and infeasible plans too."""
    problem = random_problem(seed, ["overtime_limit"], products=2, periods=3, demand=5)
    _, _, population = evolved(problem, 2, size=30, seed=seed)
    score = population.score
    left, rank, expected = {s for s in population.order if score[s, 0] == 0}, 0, {}
    while left:
        front = [a for a in left if not any((score[b] <= score[a]).all() and (score[b] < score[a]).any() for b in left)]
        points = np.array(sorted(tuple(score[slot, 1:]) for slot in front))
        extent = np.ptp(points, axis=0)
        inner = (np.abs(points[2:] - points[:-2]) / np.where(extent > 0, extent, 1)).sum(axis=1)
        crowding = sorted([*inner, *[np.inf] * min(len(front), 2)])
        assert sorted(-population.standing[front, 1]) == pytest.approx(crowding)
        expected |= dict.fromkeys(front, rank)
        left, rank = left - set(front), rank + 1
    assert rank > 1
    assert {slot: population.standing[slot, 0] for slot in expected} == expected
    merit = [(score[s, 0], expected.get(s, 0), population.standing[s, 1]) for s in population.order]
    assert merit == sorted(merit)


def test_first_population_is_uniform_within_the_bounds():
    """Both bounds must be possible values, and no value favoured."""
    plant, _, population = evolved(random_problem(1), 0, size=4000)
    lots, bounds = population.lots[:4000], plant.largest_lot
    assert (lots.min(axis=0) == 0).all()
    assert (lots.max(axis=0) == bounds).all()
    assert lots.mean(axis=0) == pytest.approx(bounds / 2, rel=0.07)


def test_crossover_cuts_two_parents_at_one_point():
    """Each child is the head of one parent and the tail of another, and the cut falls inside products too."""
    parents, children = parents_and_children(crossover=1.0, mutation=0.0)
    cuts = set()
    for child in children:
        head = np.cumprod(parents == child, axis=1).sum(axis=1).max()
        tail = np.cumprod((parents == child)[:, ::-1], axis=1).sum(axis=1).max()
        assert head < len(child) <= head + tail
        cuts.add(head)
    assert cuts == set(range(1, 20))


@pytest.mark.parametrize("genes", [1, 3])
def test_mutation_changes_the_stated_number_of_genes(genes):
    """The paper leaves this number open, so the setting must be what decides it."""
    parents, children = parents_and_children(crossover=0.0, mutation=1.0, genes=genes)
    changed = [(parents != child).sum(axis=1).min() for child in children]
    assert max(changed) == np.median(changed) == genes


def test_tournament_favours_the_better_of_two():
    """The winner of two random picks stands a third of the way down on average, and the worst never wins."""
    size, problem = 600, generate(products=4, periods=5)
    place = np.argsort(evolved(problem, 0, size=size)[2].order[:size])
    parents, children = parents_and_children(size, crossover=0.0, mutation=0.0)
    winners = [place[(parents == child).all(axis=1).argmax()] for child in children]
    assert np.mean(winners) / size == pytest.approx(1 / 3, abs=0.03)
    assert max(winners) < size - 1

"""The draws keep the stated mean and spread, and are never negative."""

import math

import numpy as np
import pytest
from plants import plant

from partout.analysis.risk.distributions import spread_of, stratified
from partout.analysis.risk.kernel import WANTED
from partout.analysis.risk.simulator import Simulator, Stream
from partout.model.plan import Plan
from partout.model.uncertainty import Uncertainty

DRAWS = 200_000


def demands(row, cv, stream=Stream.STRESS):
    """Shape (DRAWS, periods): the demand that the simulation meets for a part with this forecast."""
    problem = plant({"pump": {"seal": 1}}, {"seal": row})
    records = Simulator(problem, Uncertainty(demand_cv=cv)).records(Plan.of(problem, 0), DRAWS, 0, stream)
    return np.concatenate([record.periods[:, WANTED] for record in records])


@pytest.mark.parametrize("cv", [0.005, 0.1, 0.3, 1, 2.5])
def test_mean_and_spread_are_kept_from_slow_movers_to_fast(cv):
    means = np.array([0, 0.05, 0.4, 1, 2, 7.5, 40, 1e6])
    drawn = demands(means, cv)
    assert drawn.min() == 0
    assert not drawn[:, 0].any()
    assert drawn.mean(axis=0) == pytest.approx(means, rel=5 * cv / math.sqrt(DRAWS))
    assert drawn.std(axis=0) == pytest.approx(cv * means, rel=0.03, abs=0.003)


def test_demand_comes_in_whole_units_unless_they_would_vary_too_much():
    """Whole units round a mean of 0.4 vary by 120% at least, so at 30% that demand stays fractional."""
    drawn = demands([1, 7.5, 0.4], 0.3)
    assert (drawn == np.rint(drawn)).all(axis=0).tolist() == [True, True, False]


def test_periods_scenarios_and_streams_are_independent():
    first, second = demands([50, 50], 0.3), demands([50, 50], 0.3, Stream.MEASURING)
    correlations = np.corrcoef([*first.T, *second.T, np.roll(first[:, 0], 1)])
    assert correlations == pytest.approx(np.eye(5), abs=5 / math.sqrt(DRAWS))


@pytest.mark.parametrize("cv", [0.3, 1])
def test_a_few_stratified_draws_already_keep_the_mean(cv):
    """The search sees a few dozen scenarios. Plain draws would miss each mean by several percent."""
    means = np.array([[[0, 1, 3.5, 200]], [[0, 5, 3.5, 100]]])
    drawn = stratified(spread_of(means, np.array([cv]), True), 32, np.random.default_rng(0))
    assert drawn.min() == 0
    assert drawn.sum(axis=0) == pytest.approx(16 * means.sum(axis=0), abs=2)
    assert drawn[::2, 0, 3].std() == pytest.approx(200 * cv, rel=0.05)

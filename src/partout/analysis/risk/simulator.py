"""Replaying plans of one problem against its seeded scenarios, a block at a time."""

from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from enum import IntEnum

import numpy as np

from partout.analysis.risk import kernel
from partout.analysis.risk.distributions import Spread, spread_of
from partout.analysis.risk.kernel import Chance, Plant, Record, Schedule, Scratch
from partout.model.arrays import Floats, Ints, frozen
from partout.model.costing import net_arrivals
from partout.model.plan import Plan
from partout.model.problem import Problem
from partout.model.uncertainty import Uncertainty, item_cvs

_BLOCK_CELLS = 2_000_000
_LARGEST_BLOCK = 4096
"""A block is some milliseconds of work and a few megabytes. Its size must not depend on the number of threads."""

_OVERHEAD = 40
"""Recording a period is as much work as this many parts. In a very small problem it is most of the work."""


class Stream(IntEnum):
    """With the same seed, each use still gets scenarios of its own."""

    STRESS = 0
    SEARCH = 1
    TUNING = 2
    MEASURING = 3


class Simulator:
    def __init__(self, problem: Problem, uncertainty: Uncertainty | None, demand: Floats | None = None) -> None:
        """`demand` (layers, parts, periods) stands in for the problem's scenarios. With None, all goes to plan."""
        self.problem = problem
        if uncertainty is None:
            cvs = np.zeros(len(problem.parts)), np.zeros(len(problem.products)), np.zeros(len(problem.products))
        else:
            cvs = item_cvs(problem, uncertainty)
        if demand is None:
            demand = problem.scenario_demand if uncertainty and problem.scenarios else problem.demand[None]
        times = np.ones((1, *problem.firm.shape))
        self.layers = len(demand)
        self.random = any(cv.any() for cv in cvs)
        """Whether anything varies but the layer of demand."""
        self.cells = (len(problem.parts) + len(problem.yield_part) + _OVERHEAD) * len(problem.periods)
        """The work of one scenario."""
        self._yield_cv = cvs[2][problem.yield_product]
        self._demand = _by_period(spread_of(demand, cvs[0], True))
        self._time = _by_period(spread_of(times, cvs[1], False))
        self._certain_output = self._output(np.zeros(times.shape[1:]))
        self._plant = _plant(problem)

    def balanced(self, count: int) -> int:
        """`count`, raised until every layer of demand comes up equally often; or each just once, if that is exact."""
        return -(-count // self.layers) * self.layers if self.random else self.layers

    def records(self, plan: Plan, count: int, seed: int, stream: Stream, threads: int = 1) -> Iterator[Record]:
        """What happens to the plan in `count` scenarios, block by block and in order."""
        schedule = _schedule(plan.problem, plan.lots.astype(np.float64), plan.disposals)
        output = self._output(plan.lots) if self._yield_cv.any() else self._certain_output
        chance = Chance(self._demand, self._time, output)
        key = np.random.SeedSequence([seed, stream]).generate_state(1, np.uint64)[0]
        size = min(max(_BLOCK_CELLS // self.cells, 1), _LARGEST_BLOCK)

        def block(first: int) -> Record:
            return self._replay(schedule, chance, key, first, min(size, count - first))[0]

        # The first block runs here, so that compiling happens on the caller's thread.
        yield block(0)
        firsts = range(size, count, size)
        if threads == 1:
            yield from map(block, firsts)
            return
        with ThreadPoolExecutor(threads) as pool:
            ahead: deque[Future[Record]] = deque()
            for first in firsts:
                ahead.append(pool.submit(block, first))
                if len(ahead) > threads:
                    yield ahead.popleft().result()
            yield from (future.result() for future in ahead)

    def runnable(self, lots: Floats, disposals: Floats) -> tuple[Floats, Floats]:
        """As much of these lots and disposals as can be run when all goes to plan."""
        problem = self.problem
        if np.isfinite(self._plant.time_allowed).any() or (problem.stock_part >= 0).any():
            certain_time = self._time._replace(scale=np.zeros(self._time.scale.shape))
            nothing_sold = _schedule(problem, lots, np.zeros(disposals.shape))
            nothing_sold.reserved[:] = np.inf
            chance = Chance(self._demand, certain_time, self._certain_output)
            lots = self._replay(nothing_sold, chance, np.uint64(0), 0, 1)[1].T
        if disposals.any():
            arrived = problem.initial_stock[:, None] + np.cumsum(net_arrivals(problem, lots), axis=1)
            spare = np.maximum(np.minimum.accumulate(arrived[:, ::-1], axis=1)[:, ::-1], 0)
            missing = np.maximum.accumulate(np.maximum(disposals.cumsum(axis=1) - spare, 0), axis=1)
            disposals = np.maximum(disposals - np.diff(missing, axis=1, prepend=0), 0)
        return lots, disposals

    def _replay(
        self, schedule: Schedule, chance: Chance, key: np.uint64, first: int, rows: int
    ) -> tuple[Record, Floats]:
        """The record of `rows` scenarios, and the lots that ran in the last."""
        parts, periods = self.problem.demand.shape
        centres = 1 + len(self.problem.centres)
        record = Record(*(np.zeros((rows, *shape)) for shape in [(6,), (4, periods), (parts,), (), (2, centres)]))
        scratch = Scratch(np.zeros((6, parts)), np.zeros(schedule.lots.shape), np.zeros(centres))
        kernel.replay(self._plant, schedule, chance, key, first, record, scratch)
        return record, scratch.ran

    def _output(self, lots: Floats | Ints) -> Spread:
        problem = self.problem
        released = problem.yield_quantity[:, None] * np.asarray(lots, np.float64)[problem.yield_product]
        # A later lot can take only whole subassemblies: 0.99 of one would stop it every other time.
        return _by_period(spread_of(released[None], self._yield_cv, np.isin(problem.yield_part, problem.stock_part)))


def _by_period(spread: Spread) -> Spread:
    return spread._replace(**{name: getattr(spread, name).swapaxes(1, 2).copy() for name in ("mean", "scale", "whole")})


def _plant(problem: Problem) -> Plant:
    centres = problem.work_centres
    return Plant(
        order=problem.product_order,
        stock_part=problem.stock_part,
        lead_time=problem.lead_time,
        setup_cost=problem.setup_cost,
        unit_cost=problem.unit_cost,
        operation_time=centres.operation_time.T.copy(),
        setup_time=centres.setup_time.T.copy(),
        smallest_lot=problem.lot_range[0],
        lot_multiple=problem.lot_multiple,
        firm=np.isfinite(problem.firm).T.copy(),
        first_yield=np.searchsorted(problem.yield_product, np.arange(len(problem.products) + 1)),
        yield_part=problem.yield_part,
        yield_quantity=problem.yield_quantity,
        initial_stock=problem.initial_stock,
        holding_cost=problem.holding_cost,
        disposal_cost=np.where(problem.disposable, problem.disposal_cost, 0.0),
        lost_sale_cost=problem.lost_sale_cost,
        sale_price=problem.sale_price,
        weight=problem.weight,
        supply=frozen(problem.supply.T, np.float64),
        capacity=centres.capacity.T.copy(),
        time_allowed=(centres.capacity + centres.max_overtime).T.copy(),
        overtime_cost=centres.overtime_cost.T.copy(),
    )


def _schedule(problem: Problem, lots: Floats, disposals: Floats) -> Schedule:
    reserved = np.zeros(disposals.shape[::-1])
    if disposals.any() or (problem.stock_part >= 0).any():
        reserved = _needed_later(disposals - net_arrivals(problem, lots))
    return Schedule(lots.T.copy(), disposals.T.copy(), reserved, *_left_for_firm_lots(problem, lots))


def _needed_later(taken: Floats) -> Floats:
    """The stock (periods, parts) that must be left at each period's end, for these net takings (parts, periods)."""
    needed = np.zeros(taken.shape[::-1])
    for t in range(len(needed) - 1, 0, -1):
        needed[t - 1] = np.maximum(needed[t] + taken[:, t], 0)
    return needed


def _left_for_firm_lots(problem: Problem, lots: Floats) -> tuple[Floats, Floats]:
    """The stock and the time that each free lot must leave. Firm lots take theirs in turn."""
    centres, free = problem.work_centres, np.isnan(problem.firm)
    stock, time = np.zeros(lots.T.shape), np.zeros((*lots.T.shape, len(centres.names)))
    firm = np.where(free, 0.0, lots)
    if not firm.any():
        return stock, time
    stocked, taken = problem.stock_part >= 0, -net_arrivals(problem, lots)
    np.subtract.at(taken, problem.stock_part[stocked], (lots - firm)[stocked])
    needed, load = _needed_later(taken), np.zeros(centres.capacity.T.shape)
    for r in problem.product_order[::-1]:
        time[:, r] = load * free[r, :, None]
        load += np.outer(firm[r], centres.operation_time[:, r]) + np.outer(firm[r] > 0, centres.setup_time[:, r])
        if stocked[r]:
            stock[:, r] = needed[:, problem.stock_part[r]] * free[r]
            needed[:, problem.stock_part[r]] += firm[r]
    return stock, time

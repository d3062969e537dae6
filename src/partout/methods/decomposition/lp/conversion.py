"""The linear model, with setups as given, in the form that the simplex method works on."""

from typing import NamedTuple

import numpy as np

from partout.jit.records import Records
from partout.methods.decomposition.lp.state import ENTRY, LOT, Matrix
from partout.methods.decomposition.network import Layout
from partout.methods.linear.formulation import compact_program
from partout.methods.linear.program import ABSENT, compressed, limits
from partout.model.arrays import Floats, Ints

_BEYOND = 1e3
"""A column without a bound gets this multiple of all the quantities in the problem."""

_NUDGE = 1e-8
"""Costs are raised by up to this much, so that pivots do not stall on ties."""


class Converted(NamedTuple):
    """Costs are in units of `money`, and weighted sales in units of `sales`."""

    matrix: Matrix
    cost: Floats
    lower: Floats
    upper: Floats
    money: float
    sales: float
    time_slacks: Ints
    """Per resource, the slack of its capacity; and what turns its reduced cost into a price, 0 if it has no limit."""
    time_scale: Floats


def convert(layout: Layout) -> Converted:
    problem = layout.problem
    model, order = compact_program(problem), np.argsort(layout.position)
    program, count = model.program, layout.network.upper.size
    (lower, upper), (row_lower, row_upper) = limits(program.column_blocks), limits(program.row_blocks)
    starts, row, value = program.matrix()
    column, rows = np.repeat(np.arange(len(lower)), np.diff(starts)), len(row_lower)

    # A lot that is free is counted in its multiples, and starts closed.
    lots, setups, free = (
        model.lots.units[order].ravel(),
        model.lots.setups[order].ravel(),
        layout.network.upper.ravel() > 0,
    )
    unit = np.ones(len(lower))
    unit[lots[free]] = np.repeat(problem.lot_multiple[order], len(problem.periods))[free]
    for bounds in lower, upper:
        bounds[lots[free]] = bounds[setups[free]] = 0
    value, cost = value * unit[column], program.cost * unit
    scale = np.zeros(rows)
    np.maximum.at(scale, row, abs(value))
    scale = np.where((row_lower == row_upper) | (scale == 0), 1, scale)
    money = float(np.exp(np.log(abs(cost[cost != 0])).mean())) if cost.any() else 1.0

    # After the program's own columns come the slacks, and the service that is missed.
    slacks, missed = len(lower) + np.arange(rows), len(lower) + rows
    column, row = np.concatenate([column, slacks, [missed]]), np.concatenate([row, np.arange(rows), [model.service]])
    value = np.concatenate([value / scale[row[: len(value)]], -np.ones(rows + 1)])
    lower, upper = np.concatenate([lower, row_lower / scale, [0]]), np.concatenate([upper, row_upper / scale, [np.inf]])
    beyond = _BEYOND * (1 + problem.demand.sum() + problem.supply.sum() + problem.initial_stock.sum())
    beyond += abs(np.nan_to_num(np.concatenate([lower, upper]), posinf=0, neginf=0)).max()
    cost = np.concatenate([cost / money, np.zeros(rows + 1)])
    cost[: slacks[0]] += _NUDGE * np.random.default_rng(0).random(slacks[0])

    first = np.concatenate([lots, setups, [missed, slacks[model.service]]])
    rest = np.setdiff1d(np.arange(missed), first)
    fixed = np.isin(rest, slacks[row_lower == row_upper])
    arranged = np.concatenate([first, rest[~fixed], rest[fixed]])
    column = np.argsort(arranged)[column]
    movable = column < len(arranged) - fixed.sum()
    column_start, by_column = _entries(column, row, value, len(arranged))
    # Slacks cause no fill, nor do the paths of stock, sales and disposals. The lots follow in time order, as a band.
    rank = np.append(by_column["target"], 0)[column_start[:-1]] - rows * 1.0
    rank[np.diff(column_start) == 1] -= rows
    rank[: 2 * count] = np.arange(2 * count) % len(problem.periods)
    start = slacks.copy()
    start[model.balance] = model.stock
    about, parents = _lots(layout, (model.lots.limits.each // problem.lot_multiple[:, None])[order])
    matrix = Matrix(
        column_start,
        by_column,
        *_entries(row[movable], column[movable], value[movable], rows),
        order=np.argsort(rank, kind="stable"),
        start=np.argsort(arranged)[start],
        row_size=np.bincount(row, minlength=rows).astype(np.float64),
        lots=about,
        parents=parents,
        horizon=len(problem.periods),
    )
    limited = model.capacity.ravel()
    return Converted(
        matrix,
        cost[arranged],
        lower[arranged].clip(-beyond, beyond),
        upper[arranged].clip(-beyond, beyond),
        money=money,
        sales=float(scale[model.service]),
        time_slacks=np.argsort(arranged)[slacks[limited]],
        time_scale=np.where(limited == ABSENT, 0, 1 / scale[limited]),
    )


def _entries(lines: Ints, places: Ints, values: Floats, count: int) -> tuple[Records, Records]:
    starts, places, values = compressed(lines, places, values, count)
    entries = np.zeros(len(places), ENTRY)
    entries["target"], entries["value"] = places, values
    return starts.astype(np.uint64), entries


def _lots(layout: Layout, needed: Floats) -> tuple[Records, Ints]:
    network = layout.network
    count, horizon = network.upper.shape
    products, lots = network.products[:count], np.zeros((count, horizon), LOT)
    lots["smallest"], lots["usual"] = products["smallest_lot"][:, None], products["usual_lot"][:, None]
    lots["largest"] = np.where(needed >= lots["smallest"], np.minimum(network.upper, needed), 0)
    listed: list[int] = []
    for product, about in enumerate(products):
        parents = network.relatives[about["parents"] : about["parents_end"]]
        for t in range(horizon):
            starts = t - products["lead"][parents]
            lots["parents"][product, t] = len(listed)
            listed += (parents * horizon + starts)[starts >= 0].tolist()
            lots["parents_end"][product, t] = len(listed)
    return lots.ravel(), np.array(listed, dtype=np.int64)

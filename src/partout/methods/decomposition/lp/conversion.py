"""The model with its setups given, in the form that the simplex method works on."""

from typing import NamedTuple

import numpy as np

from partout.jit.lanes import WIDTH
from partout.jit.records import Records
from partout.methods.decomposition.lp.state import ALLOWED, DUMP, ENTRY, KEEP, LOSE, LOT, SERVICE, Matrix
from partout.methods.decomposition.network import Layout
from partout.methods.linear.big_m import cost_lot_limits
from partout.methods.linear.program import LARGEST_WHOLE
from partout.model.arrays import Floats, Ints
from partout.model.costing import net_arrivals

_NUDGE = 1e-8
"""Costs are raised by up to this much, so that pivots do not stall on ties."""


class Converted(NamedTuple):
    """Costs are in units of `money`, and weighted sales in units of `sales`. Firm lots are part of what is given."""

    matrix: Matrix
    cost: Floats
    upper: Floats
    money: float
    sales: float
    time_nodes: Ints
    """Per resource, like `time_unit`."""
    time_unit: Floats


def convert(layout: Layout) -> Converted:
    problem, network = layout.problem, layout.network
    (products, horizon), parts, count = network.upper.shape, len(problem.parts), network.upper.size
    items = np.arange(-(-(parts + network.usage.shape[1]) // WIDTH) * WIDTH)[:, None]
    node = WIDTH * (1 + items // WIDTH * horizon + np.arange(horizon)) + items % WIDTH
    nodes, first_arc = node.size + 2 * WIDTH, -(-(2 * count + 3) // WIDTH) * WIDTH
    stock, time = node[:parts], node[parts : parts + network.usage.shape[1]]
    lot, missed = np.arange(count).reshape(products, horizon), 2 * count
    arc = first_arc + nodes * np.arange(3)[:, None] + np.arange(nodes)
    resources = network.resources.reshape(time.shape)
    unit = np.maximum(network.usage["each"], network.usage["once"] / horizon).max(axis=0, initial=0)[:, None]
    unit, sales = np.where(unit > 0, unit, 1), float(problem.weight.max(initial=0)) or 1.0

    given, weight, later = np.zeros(nodes), np.zeros(nodes), np.full(nodes, SERVICE)
    given[stock], given[time] = net_arrivals(problem, layout.firm) - problem.demand, resources["capacity"] / unit
    given[stock[:, 0]] += problem.initial_stock
    weight[stock], later[node[:, :-1]] = problem.weight[:, None] / sales, node[:, 1:]

    # Blocks of entries, each as its columns, nodes and values.
    source, stocked = problem.yield_product, np.flatnonzero(problem.stock_part >= 0)
    arrival = np.arange(horizon) + problem.lead_time[source, None]
    released = (problem.yield_quantity * problem.lot_multiple[source])[:, None] * (arrival < horizon)
    column, row, value = _joined(
        (lot[layout.position[source]], stock[problem.yield_part[:, None], arrival.clip(0, horizon - 1)], released),
        (lot[layout.position[stocked]], stock[problem.stock_part[stocked]], -problem.lot_multiple[stocked, None]),
        (lot[:, None], time, -network.usage["each"][:, :, None] / unit),
        (lot[:, None] + count, time, -network.usage["once"][:, :, None] / unit),
        (missed + np.arange(3), SERVICE, 1),
    )
    column, row, value = _joined(
        (column[value != 0], row[value != 0], value[value != 0]),
        (arc[:, node], node, np.array([-1, 1, -1])[:, None, None]),
        (arc[KEEP, node], later[node], later[node] != SERVICE),
        (arc[LOSE, node], SERVICE, -weight[node]),
        (arc[DUMP, node], SERVICE, 0),
    )

    lots = _lots(layout)
    cost, upper = np.zeros((2, arc.size + first_arc))
    cost[lot], cost[lot + count] = (network.products[name][:products, None] for name in ("unit_cost", "setup_cost"))
    cost[arc[KEEP, stock]], cost[arc[LOSE, stock]] = problem.holding_cost[:, None], problem.lost_sale_cost[:, None]
    cost[arc[DUMP, stock]] = np.where(problem.disposable, problem.disposal_cost, 0)[:, None]
    cost[arc[LOSE, time]] = resources["overtime_cost"] * unit
    money = float(np.exp(np.log(abs(cost[cost != 0])).mean())) if cost.any() else 1.0
    cost = cost / money + _NUDGE * np.random.default_rng(0).random(len(cost)) * (
        np.arange(len(cost)) != missed + ALLOWED
    )

    # No arc can carry more than all that its part or centre ever gets or gives.
    most = np.concatenate([lots["largest"], np.ones(count), np.zeros(len(cost) - missed)])
    flow = abs(given) + np.bincount(row, abs(value) * most[column], nodes)
    flow[stock] += problem.demand
    upper[arc[:, node]], upper[missed] = 1 + flow[node].sum(axis=1, keepdims=True), 1 + layout.weighted_demand / sales
    upper[arc[LOSE, stock]], upper[arc[KEEP, node[parts:]]] = problem.demand, 0
    upper[arc[DUMP, stock[~problem.disposable]]] = 0
    upper[arc[LOSE, time]] = np.where(resources["limited"], resources["max_overtime"] / unit, upper[arc[LOSE, time]])

    start, worth = np.full(nodes, -1), np.zeros(len(node))
    for now in node.T[::-1]:
        kept, dumped = (np.where(upper[arc[kind, now]] > 0, -cost[arc[kind, now]], -np.inf) for kind in (KEEP, DUMP))
        start[now], worth = arc[np.where(dumped > worth + kept, DUMP, KEEP), now], np.maximum(dumped, worth + kept)
    can_be_basic = (row != SERVICE) & ((column < count) | (column >= first_arc))
    matrix = Matrix(
        *_entries(column, row, value, len(cost)),
        *_entries(row[can_be_basic], column[can_be_basic], value[can_be_basic], nodes),
        given=given,
        weight=weight[None],
        start=start,
        lots=lots,
        horizon=horizon,
        first_arc=first_arc,
    )
    return Converted(matrix, cost, upper, money, sales, time.ravel(), np.repeat(unit, horizon))


def _joined(*blocks: tuple[Ints, Ints | int, Floats | Ints | float]) -> list[Ints]:
    return [np.concatenate(field, axis=None) for field in zip(*(np.broadcast_arrays(*b) for b in blocks), strict=True)]


def _entries(lines: Ints, places: Ints, values: Floats | Ints, count: int) -> tuple[Records, Records]:
    """Line by line, each in the order given."""
    order, entries = np.argsort(lines, kind="stable"), np.zeros(len(places), ENTRY)
    entries["target"], entries["value"] = places[order], values[order]
    return np.searchsorted(lines[order], np.arange(count + 1)).astype(np.uint64), entries


def _lots(layout: Layout) -> Records:
    network, problem = layout.network, layout.problem
    count, horizon = network.upper.shape
    needed = (cost_lot_limits(problem).each // problem.lot_multiple[:, None])[np.argsort(layout.position)]
    products, lots = network.products[:count], np.zeros((count, horizon), LOT)
    lots["smallest"], lots["usual"] = products["smallest_lot"][:, None], products["usual_lot"][:, None]
    largest = np.minimum(np.minimum(network.upper, needed), LARGEST_WHOLE)
    lots["largest"] = np.where(largest >= lots["smallest"], largest, 0)
    return lots.ravel()

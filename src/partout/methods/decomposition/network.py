"""A problem as the arrays that the kernels read.

Products are renumbered family by family, parents first. Each has its parts side by side, in blocks of eight lanes:

- a *plain* part has one source, and can be neither disposed of nor taken apart, so its cost depends on one product;
- a *linked* part is any other. Its stock is part of the search's state, and it has a lane with each product it touches.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np

from partout.methods.decomposition.lanes import WIDTH, lane_table
from partout.model.arrays import Floats, Ints
from partout.model.families import families
from partout.model.problem import Problem

Records: TypeAlias = Any
"""A structured array. Kernels read its fields as attributes."""


def record(floats: str, ints: str = "") -> np.dtype[np.void]:
    return np.dtype([(name, "f8") for name in floats.split()] + [(name, "i8") for name in ints.split()], align=True)


PRODUCT = record(
    "setup_cost unit_cost operation_time setup_time usual_lot largest_lot",
    "lead family plain plain_end linked linked_end children parents parents_end peers peers_end work",
)
PERIOD = record("capacity overtime_cost max_overtime spread", "limited")
PART = record("holding_cost lost_sale_cost weight disposal_cost")

# The rows that follow the periods in a block. In a plain block they are per unit of product, not of part.
HOLDING, LOST_SALE, WEIGHT, NEED_SUM = range(4)
DISPOSAL, RELEASED, TAKEN = range(3, 6)

_LINKED_WORK = 7
"""A linked block takes about this many times as long to cost as a plain one."""

_MOVE_WORK = 24
"""What a trial move takes beside its blocks. The unit of work is one plain block in one period, about a nanosecond."""


class Network(NamedTuple):
    """What the kernels know of a problem."""

    products: Records
    """The products; then for each family, and once more for parts in none, a stand-in that holds its linked parts."""
    periods: Records
    parts: Records
    """The linked parts, and a last empty one for unused lanes."""
    plain: Floats
    """(blocks, periods + 4, lanes): the cumulative lot that would meet all demand so far, then the rows above."""
    linked: Floats
    """(blocks, periods + 6, lanes): cumulative demand, then the rows above."""
    lane_part: Ints
    """(linked blocks, lanes)."""
    wanted: Floats
    """(linked parts, periods): cumulative demand."""
    given: Floats
    """(linked parts, periods): initial stock plus cumulative supply."""
    relatives: Ints
    """Products: each one's children, parents, and peers that release the same parts."""
    family_start: Ints


class Layout(NamedTuple):
    """A `Network`, and the way back from it to its problem."""

    network: Network
    position: Ints
    """Per product of the problem, its number in the network."""
    linked_origin: Ints
    """Per linked part, the problem's part that it is a copy of."""
    part_count: int
    copies: int
    weighted_demand: float
    least_price: float
    """A price per weighted sale that is small for this problem, and above 0."""
    least_lost: float = 0.0
    """The weighted lost sales that no plan avoids, as far as is known."""


def lay_out(problem: Problem, scenarios: Floats | None = None, load_spread: Floats | None = None) -> Layout:
    """Arrange a problem. With demand `scenarios`, each part is copied once per scenario, at a share of its costs."""
    demand = problem.demand[None] if scenarios is None else scenarios
    copies, count, horizon = demand.shape
    family = families(problem)
    order = problem.product_order[np.argsort(family.of_product[problem.product_order], kind="stable")]
    position = np.argsort(order)

    # One entry per product and part that it releases or takes.
    stocked = np.flatnonzero(problem.stock_part >= 0)
    owner = position[np.concatenate([problem.yield_product, stocked])]
    part = np.concatenate([problem.yield_part, problem.stock_part[stocked]])
    released = np.concatenate([problem.yield_quantity, np.zeros(len(stocked))])
    disposable = problem.disposal_cost < problem.holding_cost * horizon
    is_linked = (np.bincount(part, minlength=count) != 1) | disposable
    is_linked[problem.stock_part[stocked]] = True
    linked_parts = np.flatnonzero(is_linked)

    wanted = np.cumsum(demand, axis=2)
    given = problem.initial_stock[:, None] + np.cumsum(problem.supply, axis=1)
    costs = np.column_stack([problem.holding_cost, problem.lost_sale_cost, problem.weight]) / copies
    disposal_cost = np.where(disposable, problem.disposal_cost / copies, np.inf)
    products = np.zeros(len(order) + family.number + 1, PRODUCT)

    entry = np.flatnonzero(~is_linked[part])
    products["plain"], products["plain_end"], block, lane = _seats(owner[entry], copies, len(products))
    plain = lane_table(products["plain_end"][-1], horizon + 4)
    need = (wanted[:, part[entry]] - given[part[entry]]) / released[entry, None]
    plain[block, :horizon, lane] = need
    plain[block, horizon : horizon + 3, lane] = costs[part[entry]] * released[entry, None]
    plain[block, horizon + NEED_SUM, lane] = need.sum(axis=2)

    entry = np.flatnonzero(is_linked[part])
    stand_in = len(order) + np.where(family.of_part < 0, family.number, family.of_part)[linked_parts]
    seated = np.concatenate([part[entry], linked_parts])
    seats = _seats(np.concatenate([owner[entry], stand_in]), copies, len(products))
    products["linked"], products["linked_end"], block, lane = seats
    linked = lane_table(products["linked_end"][-1], horizon + 6)
    linked[block, :horizon, lane] = wanted[:, seated]
    linked[block, horizon : horizon + 3, lane] = costs[seated]
    linked[block, horizon + DISPOSAL, lane] = np.minimum(disposal_cost, costs[:, HOLDING] * horizon)[seated]
    linked[block[:, : len(entry)], horizon + RELEASED, lane[:, : len(entry)]] = released[entry]
    linked[block[:, : len(entry)], horizon + TAKEN, lane[:, : len(entry)]] = released[entry] == 0
    origin = np.tile(linked_parts, copies)
    lane_part = np.full((len(linked), WIDTH), len(origin))
    lane_part[block, lane] = np.searchsorted(linked_parts, seated) + len(linked_parts) * np.arange(copies)[:, None]

    parts = np.zeros(len(origin) + 1, PART)
    for name, values in zip(PART.names or (), [*costs.T, disposal_cost], strict=True):
        parts[name][:-1] = values[origin]
    parts["disposal_cost"][-1] = np.inf

    real = products[: len(order)]
    for name in ("setup_cost", "unit_cost", "operation_time", "setup_time"):
        real[name] = getattr(problem, name)[order]
    real["lead"] = np.minimum(problem.lead_time[order], horizon)
    real["family"] = family.of_product[order]
    real["usual_lot"], real["largest_lot"] = (size[order] for size in _lot_sizes(problem, demand))
    blocks = products["plain_end"] - products["plain"] + _LINKED_WORK * (products["linked_end"] - products["linked"])
    products["work"] = _MOVE_WORK + horizon * blocks
    nothing = np.zeros((1, horizon))
    network = Network(
        products=products,
        periods=_periods(problem, load_spread),
        parts=parts,
        plain=plain,
        linked=linked,
        lane_part=lane_part,
        wanted=np.vstack([wanted[:, linked_parts].reshape(-1, horizon), nothing]),
        given=np.vstack([given[origin], nothing]),
        relatives=_relatives(real, owner[entry], part[entry], released[entry]),
        family_start=np.searchsorted(real["family"], np.arange(family.number + 1)),
    )
    per_part = wanted[:, :, -1].mean(axis=0)
    weighted_demand = float(problem.weight @ per_part)
    stakes = problem.setup_cost.sum() + (problem.holding_cost + problem.lost_sale_cost) @ per_part
    stakes += horizon * real["usual_lot"] @ (real["unit_cost"] + real["operation_time"] * problem.overtime_cost.mean())
    return Layout(
        network, position, origin, count, copies, weighted_demand, 0.01 * (stakes or 1.0) / (weighted_demand or 1.0)
    )


def _seats(owner: Ints, copies: int, products: int) -> tuple[Ints, Ints, Ints, Ints]:
    """Each product's first and end block, and the block and lane of each copy of each entry: (copies, entries)."""
    entries = np.bincount(owner, minlength=products)
    blocks = -(-entries * copies // WIDTH)
    end = np.cumsum(blocks)
    rank = np.argsort(np.argsort(owner, kind="stable")) - (np.cumsum(entries) - entries)[owner]
    seat = (end - blocks)[owner] * WIDTH + rank * copies + np.arange(copies)[:, None]
    return end - blocks, end, seat // WIDTH, seat % WIDTH


def _periods(problem: Problem, load_spread: Floats | None) -> Records:
    periods = np.zeros(len(problem.periods), PERIOD)
    finite = np.isfinite(problem.capacity)
    periods["limited"] = limited = finite & np.isfinite(problem.max_overtime)
    periods["capacity"] = np.where(finite, problem.capacity, 0)
    periods["overtime_cost"] = np.where(finite & (problem.max_overtime > 0), problem.overtime_cost, 0)
    periods["max_overtime"] = np.where(limited, problem.max_overtime, 0)
    periods["spread"] = 0 if load_spread is None else load_spread
    return periods


def _lot_sizes(problem: Problem, demand: Floats) -> tuple[Floats, Floats]:
    """Per product, a lot that covers about one period's demand, and a lot that no plan needs to exceed."""
    horizon = len(problem.periods)
    mean, most = demand.sum(axis=2).mean(axis=0), demand.sum(axis=2).max(axis=0)
    first = np.searchsorted(problem.yield_product, np.arange(len(problem.products) + 1))
    usual, largest = np.ones(len(problem.products)), np.zeros(len(problem.products))
    for product in problem.product_order[::-1]:
        entries = slice(first[product], first[product + 1])
        parts, quantity = problem.yield_part[entries], problem.yield_quantity[entries]
        covers = (mean[parts] / quantity)[mean[parts] > 0]
        cover = float(np.exp(np.log(covers).mean())) if len(covers) else 0.0
        usual[product] = max(cover / horizon, 1)
        largest[product] = np.ceil((most[parts] / quantity).max(initial=0))
        if (stock := problem.stock_part[product]) >= 0:
            mean[stock] += cover
            most[stock] += largest[product]
    # Taking apart what nobody wants can still pay, as a way to be rid of stock. Stock itself limits those lots.
    return usual, np.where(problem.stock_part >= 0, 2.0**52, np.minimum(largest, 2.0**52))


_MOST_PEERS = 48
"""Peers listed per product: enough for variety, without a list that grows with the square of the products."""


def _relatives(products: Records, owner: Ints, part: Ints, released: Floats) -> Ints:
    """Fill in the ranges of children, parents and peers, and return the list that they point into."""
    sources: dict[int, list[int]] = {}
    taker: dict[int, int] = {}
    releases: list[list[int]] = [[] for _ in products]
    for product, item, quantity in zip(owner.tolist(), part.tolist(), released.tolist(), strict=True):
        if quantity:
            sources.setdefault(item, []).append(product)
            releases[product].append(item)
        else:
            taker[item] = product
    stock = {product: item for item, product in taker.items()}
    source_arrays = {item: np.array(found) for item, found in sources.items() if len(found) > 1}
    listed: list[int] = []
    for product, row in enumerate(products):
        row["children"] = len(listed)
        listed += [taker[item] for item in releases[product] if item in taker]
        row["parents"] = len(listed)
        listed += sources.get(stock.get(product, -1), [])
        row["parents_end"] = row["peers"] = len(listed)
        if shared := [source_arrays[item] for item in releases[product] if item in source_arrays]:
            peers, common = np.unique(np.concatenate(shared), return_counts=True)
            nearest = peers[np.lexsort((abs(peers - product), -common))]
            listed += nearest[nearest != product][:_MOST_PEERS].tolist()
        row["peers_end"] = len(listed)
    return np.array(listed, dtype=np.int64)

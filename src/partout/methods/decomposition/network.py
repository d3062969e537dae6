"""A problem as the arrays that the kernels read.

Products are renumbered family by family, parents first. Each has its parts side by side, in blocks of eight lanes:

- a *plain* part has one source, and can be neither disposed of nor taken apart, so its cost depends on one product;
- a *linked* part is any other. Its stock is part of the search's state, and it has a lane with each product it touches.
  Those that are only shared come first, since a block of them is far quicker to cost.

The search counts a product in its lot multiples, and never sees a firm lot: that is part of the stock and the capacity
that it is given. A *resource* is one work centre in one period, numbered centre by centre.
"""

from typing import NamedTuple

import numpy as np

from partout.jit.lanes import WIDTH, lane_table
from partout.jit.records import Records, record
from partout.model.arrays import Bools, Floats, Ints
from partout.model.costing import net_arrivals
from partout.model.families import families
from partout.model.problem import Problem

PRODUCT = record(
    "setup_cost unit_cost smallest_lot usual_lot largest_lot",
    "lead family plain plain_end linked only_sold_end linked_end children parents parents_end peers peers_end work "
    "smooth",
)
USAGE = record("each once")
RESOURCE = record("capacity overtime_cost max_overtime spread", "limited")
PART = record("holding_cost lost_sale_cost weight disposal_cost")

# The rows that follow the periods in a block. In a plain block they are per unit of product, not of part.
HOLDING, LOST_SALE, WEIGHT, NEED_SUM = range(4)
DISPOSAL, RELEASED, TAKEN = range(3, 6)

_ONLY_SOLD_WORK, _LINKED_WORK = 2, 8
"""A linked block takes about this many times as long to cost as a plain one."""

_SMOOTH_BLOCKS = 4
"""A product with so many blocks, all plain, is searched by its slopes."""

_MOVE_WORK = 24
"""What a trial move takes beside its blocks. The unit of work is one plain block in one period, about a nanosecond."""


class Network(NamedTuple):
    """What the kernels know of a problem."""

    products: Records
    """The products; then for each family, and once more for parts in none, a stand-in that holds its linked parts."""
    upper: Floats
    """(products, periods): the largest lot that the rules allow."""
    usage: Records
    """(products, centres): the time for each unit, and once for a lot."""
    resources: Records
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
    """Products: each one's children, parents, and peers that take or release the same parts."""
    family_start: Ints


class Layout(NamedTuple):
    """A `Network`, and the way back from it to its problem."""

    problem: Problem
    network: Network
    position: Ints
    """Per product of the problem, its number in the network."""
    firm: Floats
    """The problem's firm lots, and 0 where a lot is free."""
    linked_origin: Ints
    """Per linked part, the problem's part that it is a copy of."""
    copies: int
    """How many demand scenarios the network holds."""
    weighted_demand: float
    least_price: float
    """A price per weighted sale that is small for this problem, and above 0."""
    fixed_cost: float
    """What the search's costs leave out: the setups and units of the firm lots."""
    least_lost: float = 0.0
    """The weighted lost sales that no plan avoids, as far as is known."""

    def problem_lots(self, lots: Floats) -> Floats:
        return lots[self.position] * self.problem.lot_multiple[:, None] + self.firm

    def search_lots(self, lots: Floats | Ints) -> Floats:
        """The nearest that the rules allow to lots of the problem, which may be fractions."""
        free = np.zeros(lots.shape)
        free[self.position] = lots / self.problem.lot_multiple[:, None]
        return whole_lots(self.network, np.where(self.network.upper > 0, free, 0))


def whole_lots(network: Network, lots: Floats) -> Floats:
    """Round the cumulative lots, so that errors do not add up over the periods, and keep to the lot sizes."""
    whole = np.diff(np.rint(np.cumsum(lots, axis=1)), axis=1, prepend=0)
    smallest = network.products["smallest_lot"][: len(lots), None]
    allowed: Floats = np.minimum(np.where(2 * whole < smallest, 0, np.maximum(whole, smallest)), network.upper)
    return allowed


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
    multiple, firm = problem.lot_multiple, np.nan_to_num(problem.firm)
    released = np.concatenate([problem.yield_quantity * multiple[problem.yield_product], np.zeros(len(stocked))])
    disposable = problem.disposal_cost < problem.holding_cost * horizon
    only_sold = ~disposable & ~np.isin(np.arange(count), problem.stock_part)
    is_linked = (np.bincount(part, minlength=count) != 1) | ~only_sold
    linked_parts = np.flatnonzero(is_linked)

    wanted = np.cumsum(demand, axis=2)
    given = problem.initial_stock[:, None] + np.cumsum(net_arrivals(problem, firm) if firm.any() else problem.supply, 1)
    costs = np.column_stack([problem.holding_cost, problem.lost_sale_cost, problem.weight]) / copies
    disposal_cost = np.where(disposable, problem.disposal_cost / copies, np.inf)
    products = np.zeros(len(order) + family.number + 1, PRODUCT)

    entry = np.flatnonzero(~is_linked[part])
    products["plain"], products["plain_end"], block, lane = _seats(
        owner[entry], copies, len(products), owner[entry] < 0
    )
    plain = lane_table(products["plain_end"][-1], horizon + 4)
    need = (wanted[:, part[entry]] - given[part[entry]]) / released[entry, None]
    plain[block, :horizon, lane] = need
    plain[block, horizon : horizon + 3, lane] = costs[part[entry]] * released[entry, None]
    plain[block, horizon + NEED_SUM, lane] = need.sum(axis=2)

    entry = np.flatnonzero(is_linked[part])
    stand_in = len(order) + np.where(family.of_part < 0, family.number, family.of_part)[linked_parts]
    seated = np.concatenate([part[entry], linked_parts])
    holder = np.concatenate([owner[entry], stand_in])
    products["linked"], products["linked_end"], block, lane = _seats(holder, copies, len(products), ~only_sold[seated])
    products["only_sold_end"] = products["linked_end"]
    np.minimum.at(products["only_sold_end"], holder[~only_sold[seated]], block[0, ~only_sold[seated]])
    linked = lane_table(products["linked_end"][-1], horizon + 6)
    linked[block, :horizon, lane] = wanted[:, seated]
    linked[block, horizon : horizon + 3, lane] = costs[seated]
    linked[block, horizon + DISPOSAL, lane] = np.minimum(disposal_cost, costs[:, HOLDING] * horizon)[seated]
    linked[block[:, : len(entry)], horizon + RELEASED, lane[:, : len(entry)]] = released[entry]
    linked[block[:, : len(entry)], horizon + TAKEN, lane[:, : len(entry)]] = np.where(
        released[entry] == 0, multiple[order][owner[entry]], 0
    )
    origin = np.tile(linked_parts, copies)
    lane_part = np.full((len(linked), WIDTH), len(origin))
    lane_part[block, lane] = np.searchsorted(linked_parts, seated) + len(linked_parts) * np.arange(copies)[:, None]

    parts = np.zeros(len(origin) + 1, PART)
    for name, values in zip(PART.names or (), [*costs.T, disposal_cost], strict=True):
        parts[name][:-1] = values[origin]
    parts["disposal_cost"][-1] = np.inf

    real = products[: len(order)]
    smallest, largest = (size / multiple for size in problem.lot_range)
    real["setup_cost"], real["unit_cost"] = problem.setup_cost[order], (problem.unit_cost * multiple)[order]
    real["smallest_lot"] = smallest[order]
    real["lead"] = np.minimum(problem.lead_time[order], horizon)
    real["family"] = family.of_product[order]
    real["usual_lot"], real["largest_lot"] = (size[order] for size in _lot_sizes(problem, demand))
    usage, resources = _resources(problem, firm, load_spread)
    blocks = products["plain_end"] - products["plain"] + _LINKED_WORK * (products["linked_end"] - products["linked"])
    blocks -= (_LINKED_WORK - _ONLY_SOLD_WORK) * (products["only_sold_end"] - products["linked"])
    products["work"] = _MOVE_WORK + horizon * blocks
    products["smooth"] = (blocks >= _SMOOTH_BLOCKS) & (products["linked"] == products["linked_end"])
    nothing = np.zeros((1, horizon))
    network = Network(
        products=products,
        upper=np.where(np.isnan(problem.firm), largest[:, None], 0)[order],
        usage=usage[order],
        resources=resources,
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
    overtime = network.usage["each"] @ resources["overtime_cost"].reshape(-1, horizon).mean(axis=1)
    stakes += horizon * real["usual_lot"] @ (real["unit_cost"] + overtime)
    least_price = 0.01 * (stakes or 1.0) / (weighted_demand or 1.0)
    fixed_cost = float(problem.setup_cost @ (firm > 0).sum(axis=1) + problem.unit_cost @ firm.sum(axis=1))
    return Layout(problem, network, position, firm, origin, copies, weighted_demand, least_price, fixed_cost)


def _seats(owner: Ints, copies: int, products: int, last: Bools) -> tuple[Ints, Ints, Ints, Ints]:
    """Each product's first and end block, and the block and lane of each copy of each entry: (copies, entries)."""
    entries = np.bincount(owner, minlength=products)
    blocks = -(-entries * copies // WIDTH)
    end = np.cumsum(blocks)
    rank = np.argsort(np.lexsort((last, owner))) - (np.cumsum(entries) - entries)[owner]
    seat = (end - blocks)[owner] * WIDTH + rank * copies + np.arange(copies)[:, None]
    return end - blocks, end, seat // WIDTH, seat % WIDTH


def _resources(problem: Problem, firm: Floats, load_spread: Floats | None) -> tuple[Records, Records]:
    """Each product's use of the centres, and their limits. `load_spread` has shape (centres, periods)."""
    centres = problem.work_centres
    usage = np.zeros(centres.setup_time.T.shape, USAGE)
    usage["each"], usage["once"] = (centres.operation_time * problem.lot_multiple).T, centres.setup_time.T
    resources = np.zeros(centres.capacity.shape, RESOURCE)
    finite = np.isfinite(centres.capacity)
    resources["limited"] = limited = finite & np.isfinite(centres.max_overtime)
    resources["capacity"] = np.where(finite, centres.capacity - centres.load(firm), 0)
    resources["overtime_cost"] = np.where(finite & (centres.max_overtime > 0), centres.overtime_cost, 0)
    resources["max_overtime"] = np.where(limited, centres.max_overtime, 0)
    resources["spread"] = 0 if load_spread is None else load_spread
    return usage, resources.ravel()


def _lot_sizes(problem: Problem, demand: Floats) -> tuple[Floats, Floats]:
    """Per product, in multiples: a lot that covers about one period's demand, and one that no plan needs to exceed."""
    horizon, (smallest, most_allowed) = len(problem.periods), problem.lot_range
    mean, most = demand.sum(axis=2).mean(axis=0), demand.sum(axis=2).max(axis=0)
    first = np.searchsorted(problem.yield_product, np.arange(len(problem.products) + 1))
    usual, largest = np.ones(len(problem.products)), np.zeros(len(problem.products))
    if scraps := (problem.disposal_cost < 0).any():
        # Scrap pays only within some limit on time or on the lot, since the problem would be unsound otherwise.
        _, each, _, capacity, _, max_overtime = problem.work_centres
        room = np.nan_to_num(capacity + np.nan_to_num(max_overtime, posinf=0), posinf=0).max(axis=1, keepdims=True)
        fitting = np.divide(room, each, out=np.zeros(each.shape), where=each > 0).max(axis=0)
        largest = np.maximum(np.ceil(fitting), np.nan_to_num(most_allowed, posinf=0))
    for product in problem.product_order[::-1]:
        entries = slice(first[product], first[product + 1])
        parts, quantity = problem.yield_part[entries], problem.yield_quantity[entries]
        covers = (mean[parts] / quantity)[mean[parts] > 0]
        cover = float(np.exp(np.log(covers).mean())) if len(covers) else 0.0
        usual[product] = max(cover / horizon, smallest[product])
        largest[product] = max(np.ceil((most[parts] / quantity).max(initial=0)), largest[product])
        if (stock := problem.stock_part[product]) >= 0:
            mean[stock] += cover
            most[stock] += largest[product] * (horizon if scraps else 1) + horizon * (smallest[product] - 1)
            most[stock] += np.nansum(problem.firm[product])
    # Taking apart what nobody wants can still pay, as a way to be rid of stock. Stock itself limits those lots.
    largest = np.where(problem.stock_part >= 0, 2.0**52, np.minimum(largest + smallest - 1, 2.0**52))
    return usual / problem.lot_multiple, np.ceil(largest / problem.lot_multiple)


_MOST_PEERS = 48
"""Peers listed per product: enough for variety, without a list that grows with the square of the products."""


def _relatives(products: Records, owner: Ints, part: Ints, released: Floats) -> Ints:
    """Fill in the ranges of children, parents and peers, and return the list that they point into."""
    sources: dict[int, list[int]] = {}
    takers: dict[int, list[int]] = {}
    releases: list[list[int]] = [[] for _ in products]
    for product, item, quantity in zip(owner.tolist(), part.tolist(), released.tolist(), strict=True):
        if quantity:
            sources.setdefault(item, []).append(product)
            releases[product].append(item)
        else:
            takers.setdefault(item, []).append(product)
    stock = {product: item for item, ways in takers.items() for product in ways}
    source_arrays = {item: np.array(found) for item, found in sources.items() if len(found) > 1}
    listed: list[int] = []
    for product, row in enumerate(products):
        row["children"] = len(listed)
        listed += [taker for item in releases[product] for taker in takers.get(item, ())]
        row["parents"] = len(listed)
        listed += sources.get(stock.get(product, -1), [])
        row["parents_end"] = row["peers"] = len(listed)
        listed += [way for way in takers.get(stock.get(product, -1), ()) if way != product]
        if shared := [source_arrays[item] for item in releases[product] if item in source_arrays]:
            peers, common = np.unique(np.concatenate(shared), return_counts=True)
            nearest = peers[np.lexsort((abs(peers - product), -common))]
            listed += nearest[nearest != product][:_MOST_PEERS].tolist()
        row["peers_end"] = len(listed)
    return np.array(listed, dtype=np.int64)

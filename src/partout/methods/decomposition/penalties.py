"""What the search charges for time and for lost sales.

Each limit is charged a price per unit of excess, and the price rises with the excess at a rate called stiffness (an
augmented Lagrangian). With no stiffness, families are independent. With great stiffness, the charge is the true
overtime cost and the limits are hard. In between, stiffness stands for the way the rest of the plan would give in.
"""

import numpy as np

from partout.jit import inlined, step
from partout.jit.records import Records
from partout.methods.decomposition.evaluator import NOISE
from partout.methods.decomposition.network import Network
from partout.methods.decomposition.state import State

_SPREAD_WIDTH = 3.2
"""Overtime's kink is rounded over this many standard deviations of load, which gives the normal law's mean at it."""

_HIGHEST_PRICE = 1e12
"""Times the least price. A level out of reach would otherwise drive prices to infinity."""


@inlined
def ramp(excess: float, price: float, stiffness: float, give: float, cap: float) -> float:
    """The integral from 0 to `excess` of a rising price kept between 0 and `cap`. `give` is 1 / (2 * stiffness)."""
    last = min(max(price + stiffness * excess, 0.0), cap)
    return last * excess - (last - price) * (last - price) * give


@inlined
def time_charge(net: Network, state: State, resource: np.uint64, load: float) -> float:
    limits, time = net.resources[resource], state.time[resource]
    excess = load - limits.capacity
    charge = ramp(excess, time.price, time.stiffness, time.give, limits.overtime_cost)
    if limits.limited:
        charge += ramp(excess - limits.max_overtime, time.limit_price, time.limit_stiffness, time.limit_give, np.inf)
    return charge


@inlined
def period_charge(net: Network, state: State, product: int, t: int, units: float, setups: float) -> float:
    """The charge for the time of all centres in `t`, if the product had so many more units and setups there."""
    charge, resource = 0.0, np.uint64(t)
    for centre in range(net.usage.shape[1]):
        usage = net.usage[product, centre]
        charge += time_charge(
            net, state, resource, state.time[resource].load + usage.each * units + usage.once * setups
        )
        resource += np.uint64(state.rows.shape[1])
    return charge


@step
def overloaded(net: Network, state: State, t: int) -> bool:
    for resource in range(t, len(net.resources), state.rows.shape[1]):
        limits = net.resources[resource]
        if limits.limited and state.time[resource].load > limits.capacity + limits.max_overtime + NOISE:
            return True
    return False


@inlined
def service_charge(state: State, lost: float) -> float:
    totals = state.totals[0]
    return ramp(lost - totals.allowance, totals.price, totals.stiffness, totals.give, np.inf)


@step
def penalised_cost(net: Network, state: State) -> tuple[float, float]:
    """The plan's charged cost, which the search lowers; and its true cost, infinite if it breaks a rule."""
    totals = state.totals[0]
    charged = totals.cost + service_charge(state, totals.lost) + totals.short_price * totals.short
    true = totals.cost if totals.short < NOISE else np.inf
    slack = service_charge(state, totals.lost) - totals.price * (totals.lost - totals.allowance)
    for resource in range(len(net.resources)):
        limits, time = net.resources[resource], state.time[resource]
        charge, excess = time_charge(net, state, np.uint64(resource), time.load), time.load - limits.capacity
        charged += charge
        slack += charge - time.price * excess - time.limit_price * (excess - limits.max_overtime)
        width = _SPREAD_WIDTH * limits.spread
        if 2 * abs(excess) < width:
            true += limits.overtime_cost * (excess + width / 2) ** 2 / (2 * width)
        else:
            true += limits.overtime_cost * max(excess, 0.0)
        if limits.limited and excess > limits.max_overtime + NOISE:
            true = np.inf
    totals.slack = slack
    totals.work += 4 * len(net.resources)
    return charged, true


@step
def stiffen(net: Network, state: State, round_: Records) -> None:
    """Set stiffness in natural units: at 1, an excess the size of one lot about doubles a price."""
    totals, horizon = state.totals[0], state.rows.shape[1]
    totals.stiffness = round_.service_stiffness * (totals.price + totals.least_price) / totals.lot_service
    totals.give = 0.5 / totals.stiffness if totals.stiffness > 0 else 0.0
    mean = 0.0
    for resource in range(len(net.resources)):
        if resource % horizon == 0:
            mean = 0.0
            for other in range(resource, resource + horizon):
                mean += (state.time[other].price + state.time[other].limit_price) / horizon
        limits, time = net.resources[resource], state.time[resource]
        usual = 0.5 * mean + 0.1 * totals.lot_cost / time.lot_load
        time.stiffness = round_.time_stiffness * (usual + 0.5 * limits.overtime_cost) / time.lot_load
        time.limit_stiffness = round_.limit_stiffness * (usual + 0.5 * time.limit_price) / time.lot_load
        if limits.spread > 0 and limits.overtime_cost > 0:
            time.price = limits.overtime_cost / 2
            time.stiffness = limits.overtime_cost / (_SPREAD_WIDTH * limits.spread)
        time.give = 0.5 / time.stiffness if time.stiffness > 0 else 0.0
        time.limit_give = 0.5 / time.limit_stiffness if time.limit_stiffness > 0 else 0.0
    # Stock that is not there must never pay, whatever it would let the plan sell.
    totals.short_price = 1e4 * (totals.lot_cost + (totals.price + totals.least_price) * totals.lot_service)
    totals.short_price *= 1 + round_.service_stiffness


@step
def reprice(net: Network, state: State, rate: float) -> None:
    """Move each price, by the share `rate`, toward what its last unit of excess is charged now."""
    totals = state.totals[0]
    charged = max(totals.price + totals.stiffness * (totals.lost - totals.allowance), 0.25 * totals.price)
    totals.price += rate * (min(charged, 4 * (totals.price + totals.least_price)) - totals.price)
    totals.price = min(totals.price, _HIGHEST_PRICE * totals.least_price)
    for resource in range(len(net.resources)):
        limits, time = net.resources[resource], state.time[resource]
        excess = time.load - limits.capacity
        time.price += rate * (min(max(time.price + time.stiffness * excess, 0.0), limits.overtime_cost) - time.price)
        if limits.limited:
            charged = max(time.limit_price + time.limit_stiffness * (excess - limits.max_overtime), 0.0)
            charged = min(charged, _HIGHEST_PRICE * totals.lot_cost / time.lot_load)
            time.limit_price += rate * (charged - time.limit_price)

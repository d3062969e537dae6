"""`worth`: the most to pay for a few units of each product now."""

import threading
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from numbers import Integral, Real

from partout.analysis.choice import OutOfReach
from partout.analysis.forecasting import with_demand
from partout.methods import decomposition
from partout.methods.run import Progress, Run, checked_options
from partout.model.errors import Fault, InputError
from partout.model.front import Front
from partout.model.problem import Problem
from partout.planning.worth.bids import Bid, BidList, main_parts
from partout.planning.worth.search import JointSearch
from partout.planning.worth.variants import BASE, Variant, variant_for
from partout.reading.cells.names import Names
from partout.wording.numbers import exact_percent

_MOST_COUNTS, _MOST_UNITS = 20, 10**9
"""Each number of units is a search of its own. One who asks for 500 most likely means just that lot."""


def worth(
    problem: Problem,
    *,
    products: str | Iterable[str] | None = None,
    units: int | Iterable[int] = 3,
    service: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress | None = None,
    stop: threading.Event | None = None,
) -> BidList:
    """Find the most that so many units of each product, in the first period, can be paid for in total.

    For a product that is bought, that is the best profit with its first lot firm at those units, before paying their
    `unit_cost`, less the best profit with that lot firm at 0. For a stocked product it is what so many more arrivals
    add to the best profit.

    Args:
        problem: The plant. Without sale prices, worth is the cost saved.
        products: Only these, by name.
        units: From 1 up to this number; or just these numbers, such as [10, 50].
        service: A level that every plan must keep, as a fraction. Raises `InputError` if it is out of reach.
        seed: The same seed gives the same figures on any number of threads.
        threads: By default, one per core.
        progress: Called with the name of the current stage and the share of it that is done.
        stop: Setting it, from any thread, does what Ctrl-C does: the list comes back "interrupted", with no bids.
    """
    problem = with_demand(problem)
    _check(problem, service)
    chosen, counts, level = _products(problem, products), _counts(units), float(service or 0)
    run = Run(checked_options(level, None, seed, threads), progress, stop=stop)
    groups = dict.fromkeys(tuple(variant_for(problem, product, k) for k in (0, *counts)) for product in chosen)
    search = JointSearch(problem, level, list(groups), run)
    with run.watched(), ThreadPoolExecutor(run.options.threads) as pool:
        front = decomposition.solve(problem, run)
        if front.unreached and not run.stopping:
            raise _out_of_reach(front, level)
        if not run.stopping:
            search.search(front[0], pool)
        if run.stopping:
            return BidList(bids=(), plan=front[0], service=service, stopped="interrupted")
    bids = tuple(_bid(problem, search, product, k) for product in chosen for k in counts)
    return BidList(bids=bids, plan=search.plan(BASE), service=service)


def _bid(problem: Problem, search: JointSearch, product: int, units: int) -> Bid:
    taken, passed = variant_for(problem, product, units), variant_for(problem, product, 0)
    name, price = problem.products[product], units * float(problem.unit_cost[product]) if passed != BASE else None
    if taken not in search.best or passed not in search.best:
        return Bid(product=name, units=units, worth=None, price=price, note=_why_not(search, taken, passed))
    gain = search.best[passed].net_cost - search.best[taken].net_cost
    parts = main_parts(search.plan(taken), product)
    return Bid(product=name, units=units, worth=round(gain + (price or 0.0), 6) + 0.0, price=price, parts=parts)


def _why_not(search: JointSearch, taken: Variant, passed: Variant) -> str:
    if taken in search.barred:
        return "the lot cannot be run"
    if passed in search.barred:
        return "firm lots need some now, at any price"
    if passed not in search.best:
        return "no plan was found that keeps the service level without any now"
    return "no plan was found that keeps the service level with that lot"


def _out_of_reach(front: Front, level: float) -> OutOfReach:
    ceiling = front.ceiling
    proof = "which is proven" if ceiling and ceiling.proven else "which is not proven"
    causes = "".join(f" {cause.text}" for cause in (ceiling.causes if ceiling else ()))
    top = f"The highest level found is {exact_percent(front[-1].service_level)}, {proof}.{causes}"
    return OutOfReach(Fault(f"No plan reaches {100 * level:.10g}% service. {top}", "Ask for a lower level."))


def _check(problem: object, service: object) -> None:
    if not isinstance(problem, Problem):
        raise InputError(f"Expected a Problem, not {type(problem).__name__}. Read one with partout.read(path).")
    if not problem.products:
        raise InputError(Fault("There are no products to value.", "List at least one.", "products"))
    if service is not None and not isinstance(service, Real):
        raise InputError(f"service must be one fraction from 0 to 1, such as 0.95 for 95%; got {service!r}.")
    if not (service or problem.priced or problem.lost_sale_cost.any() or (problem.disposal_cost < 0).any()):
        fix = "Give the parts a sale_price, or ask for a service level to keep: worth is then the cost that is saved."
        raise InputError(Fault("No part earns anything, so no product is worth buying.", fix))


def _products(problem: Problem, asked: str | Iterable[str] | None) -> list[int]:
    if asked is None:
        return list(range(len(problem.products)))
    given = list(asked) if isinstance(asked, Iterable) and not isinstance(asked, str) else [asked]
    if not given or not all(isinstance(name, str) for name in given):
        raise InputError(f"products must be one or more names; got {asked!r}.")
    names, chosen, faults = Names(problem.products, "product"), set(), []
    for name in given:
        if (found := names.find(name)) is not None:
            chosen.add(found)
        elif name in problem.takes and name:
            chosen.add(problem.takes.index(name))
        else:
            faults.append(Fault(*names.complaint(name)))
    if faults:
        raise InputError(*faults)
    return sorted(chosen)


def _counts(units: int | Iterable[int]) -> list[int]:
    given = list(units) if isinstance(units, Iterable) else [units]
    if not given or not all(isinstance(k, Integral) and 1 <= k <= _MOST_UNITS for k in given):
        raise InputError(f"The units must be whole numbers from 1 to {_MOST_UNITS:,}; got {units!r}.")
    counts = sorted(set(map(int, given))) if isinstance(units, Iterable) else range(1, units + 1)
    if len(counts) > _MOST_COUNTS:
        raise InputError(
            f"That asks for {len(counts):,} numbers of units, and the most is {_MOST_COUNTS}. "
            f"List those that you need, such as {counts[len(counts) // 2 - 1]},{counts[-1]}."
        )
    return list(counts)

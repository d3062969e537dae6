"""From the search's lots to a schedule of the problem, with the cheapest disposals that still meet a level."""

import numpy as np

from partout.methods.decomposition.local_search import LocalSearch, Solution, no_prices
from partout.methods.decomposition.network import Layout
from partout.model.arrays import Floats

_WHOLE_UNIT_SHARE = 2e-3
"""Landing on a level splits one unit, in thousandths. It stays whole if that adds at most this share to the cost."""


def lots_and_disposals(
    layout: Layout, search: LocalSearch, lots: Floats, allowance: float
) -> tuple[Floats, Floats | None]:
    """The schedule with these lots that loses at most `allowance` weighted sales, or as few as the lots allow."""
    if not search.totals["disposes"]:
        return layout.problem_lots(lots), None
    search.begin(Solution(lots, no_prices(layout)))
    matches = search.evaluate()
    matches = matches[np.argsort(matches["ratio"], kind="stable")]
    useful = matches[: np.searchsorted(matches["ratio"], np.inf)]
    weight = layout.network.parts["weight"][useful["part"]]
    bought = useful["quantity"] * weight
    missing = search.totals["lost"] - allowance - (np.cumsum(bought) - bought)
    kept = np.clip(missing / weight, 0, useful["quantity"])
    cost = search.totals["cost"] + (kept * weight) @ useful["ratio"]
    whole = np.minimum(np.ceil(kept - 1e-9), useful["quantity"])
    if ((whole - kept) * weight) @ useful["ratio"] <= _WHOLE_UNIT_SHARE * abs(cost):
        kept = whole
    else:
        kept = np.minimum(np.ceil(kept * 1000 - 1e-9) / 1000, useful["quantity"])

    disposed = matches["quantity"].copy()
    disposed[: len(kept)] -= kept
    disposals = np.zeros(layout.problem.demand.shape)
    np.add.at(disposals, (layout.linked_origin[matches["part"]], matches["period"]), disposed / layout.copies)
    tidy = np.round(disposals, 6)
    return layout.problem_lots(lots), np.where(abs(tidy - disposals) < 1e-11, tidy, disposals)

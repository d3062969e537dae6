"""How much work a search gets. Work is counted, never timed, so a seed gives the same plans on any machine load."""

from typing import NamedTuple

from partout.methods.decomposition.network import Network


class Effort(NamedTuple):
    """Amounts of work, in the network's unit."""

    total: float
    """For the whole search, unless there is a time limit."""
    descent: int
    """The most that one descent may take: a guard, rarely reached."""


def effort_for(network: Network, levels: int) -> Effort:
    products = network.products[: network.family_start[-1]]
    size = max(int(products["work"].sum()) * len(network.periods), 1)
    total = min(6e8 * (size / 3600) ** 0.6, 1e10)
    return Effort(total * max(0.3, min(levels / 101, 1)), 3000 * size)

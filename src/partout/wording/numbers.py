"""Numbers as people read them."""

import math
from collections.abc import Sequence

from partout.model.plan import rounded_down


def amount(value: float) -> str:
    """A cost or a quantity: whole where decimals would say nothing."""
    return f"{value:z,.0f}" if abs(value) >= 1000 or abs(value - round(value)) < 0.005 else f"{value:,.2f}"


def amounts(values: Sequence[float | None]) -> list[str]:
    """A column of them. Cents are shown down all of it or not at all, so that the digits line up."""
    given = [value for value in values if value is not None]
    cents = max(map(abs, given), default=0) < 1000 and any("." in amount(value) for value in given)
    return ["-" if value is None else f"{value:z,.{2 * cents}f}" for value in values]


def percent(fraction: float) -> str:
    """A service level or another share, rounded down."""
    return f"{rounded_down(fraction):.1%}"


def exact_percent(fraction: float, *, upward: bool = False) -> str:
    """To a hundredth of a point; rounded down, unless it is an upper limit."""
    return f"{math.ceil(1e4 * fraction - 1e-6) / 100 if upward else 100 * rounded_down(fraction, 2):g}%"

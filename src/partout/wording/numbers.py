"""Numbers as people read them."""


def amount(value: float) -> str:
    """A cost or a quantity: whole where decimals would say nothing."""
    return f"{value:,.0f}" if abs(value) >= 1000 or abs(value - round(value)) < 0.005 else f"{value:,.2f}"


def percent(fraction: float) -> str:
    """A service level. Anything short of 100% is never shown as 100%."""
    return "99.9%" if 0.999 < fraction < 1 - 1e-10 else f"{fraction:.1%}"


def exact_percent(fraction: float, *, upward: bool = False) -> str:
    """To a hundredth of a point; rounded down, so that the level shown can be asked for and is then met."""
    hundredths = -int((1e-6 - 1e4 * fraction) // 1) if upward else int(1e4 * fraction + 1e-6)
    return f"{hundredths / 100:g}%"

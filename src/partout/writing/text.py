"""Numbers as people read them."""


def amount(value: float) -> str:
    """A cost or a quantity: whole where decimals would say nothing."""
    return f"{value:,.0f}" if abs(value) >= 1000 or abs(value - round(value)) < 0.005 else f"{value:,.2f}"


def percent(fraction: float) -> str:
    """A service level. Anything short of 100% is never shown as 100%."""
    return "99.9%" if 0.999 < fraction < 1 - 1e-10 else f"{fraction:.1%}"

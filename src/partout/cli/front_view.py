"""A front on the terminal: a short table, and what the user must know about how it came about."""

from collections.abc import Callable, Sequence

from partout.analysis.shortages import explain
from partout.cli.screen import say, show_table, table_width
from partout.model.front import Front
from partout.model.plan import Plan, net_bound, standing
from partout.wording.choice import cost_of_next_percent
from partout.wording.numbers import amount, amounts, exact_percent, percent
from partout.wording.phrases import (
    COST_NAMES,
    counted,
    earned,
    excess,
    listed,
    percent_at_most,
    service_name,
    spent,
    unit_share,
    weighted,
    weights_note,
)
from partout.writing.gain import gain

_MOST_ROWS = 14
"""Up to this many plans are all shown; the table then still fits a screen with what follows it."""

Format = Callable[[Sequence[float | None]], list[str]]


def show_front(front: Front, chosen: Plan) -> None:
    rows = _shown(front, chosen)
    formats = (amounts, amounts), (amounts, _shorts), (_shorts, _shorts)
    # The kinds of cost are the first to go: with prices they matter least, and front.csv has them.
    tries = [(*pair, True) for pair in formats[: 1 if front.problem.priced else 3]]
    for cost_format, part_format, kinds in [*tries, *((*pair, False) for pair in formats)]:
        columns = _columns(front, rows, chosen, cost_format, part_format, kinds)
        if _width(columns) <= table_width():
            break
    show_table(list(columns), zip(*columns.values(), strict=True))
    count = f"({len(rows)} of {counted(len(front), 'plan')})" * (len(rows) < len(front))
    if note := f"{count} {weights_note(front.problem)}".strip():
        say(note, "dim")


def _shown(front: Front, chosen: Plan) -> list[int]:
    """Both ends, the chosen plan, and every ten percent; or finer steps where the front is narrow."""
    if len(front) <= _MOST_ROWS:
        return list(range(len(front)))
    span = standing(front[-1])[0] - standing(front[0])[0]
    step = next((step for step in (1, 2, 5) if 100 * span / step <= _MOST_ROWS - 4), 10)
    plans = [front[0], front[-1], chosen, *(front.at(level / 100) for level in range(0, 100, step))]
    return [k for k, plan in enumerate(front) if plan in plans]


def _columns(
    front: Front, rows: list[int], chosen: Plan, cost: Format, part: Format, kinds: bool
) -> dict[str, list[str]]:
    problem, plans, slopes = front.problem, [front[k] for k in rows], cost_of_next_percent(front)
    expected = "" if chosen.expected_cost is None else "expected\n"
    levels = ["*" * (plan is chosen and len(front) > 1) + percent(standing(plan)[0]) for plan in plans]
    columns = {expected + service_name(problem).replace(" ", "\n"): levels}
    if weighted(problem):
        units = "units\nif as\nforecast" if expected else "of\nunits"
        columns[units] = [percent(unit_share(problem, plan.lost_sales)) for plan in plans]
    if problem.priced:
        columns[f"{expected}profit"] = cost([-standing(plan)[1] for plan in plans])
        columns[f"{expected}revenue"] = cost([earned(plan) for plan in plans])
    columns[f"{expected}cost"] = cost([spent(plan) for plan in plans])
    for kind, name in COST_NAMES.items() if kinds and not expected else ():
        if any(getattr(plan.costs, kind) for plan in plans):
            header = name.replace(" ", "\n").replace("overtime", "overtime" if part is amounts else "over-\ntime")
            columns[header] = part([getattr(plan.costs, kind) for plan in plans])
    if len(front) > 1:
        more = "one more\npercent" if part is amounts else "1%\nmore"
        columns[more + "\ngives up" * problem.priced] = part([slopes[k] for k in rows])
    if front.forecast_only:
        columns[f"{'gain' if problem.priced else 'saving'} on\nforecast-\nonly plan"] = [
            _share(gain(front, plan)) for plan in plans
        ]
    if expected and kinds:
        columns["service\nif as\nforecast"] = [percent(plan.service_level) for plan in plans]
        forecast = [plan.profit if problem.priced else plan.cost for plan in plans]
        columns[f"{'profit' if problem.priced else 'cost'}\nif as\nforecast"] = part(forecast)
    shares = [excess(plan) for plan in plans]
    if any(share is not None for share in shares) and any(net_bound(plan) is not None for plan in plans):
        texts = ["-" if share is None else percent_at_most(share) if share else "optimal" for share in shares]
        columns[f"at most\n{'below' if problem.priced else 'above'}\noptimal"] = texts
    return columns


def _shorts(values: Sequence[float | None]) -> list[str]:
    return ["-" if value is None else _short(value) for value in values]


def _short(value: float) -> str:
    """Three digits, in thousands (k), millions (M), billions (B) or trillions (T)."""
    rounded = float(f"{value:.3g}")
    for size, letter in (1e15, ""), (1e12, "T"), (1e9, "B"), (1e6, "M"), (1e3, "k"):
        if abs(rounded) >= size:
            return f"{rounded / size:g}{letter}" if letter else f"{value:.0e}"
    return f"{round(rounded, 2):zg}"


def _share(fraction: float | None) -> str:
    return "-" if fraction is None else f"{fraction:z.1%}"


def _width(columns: dict[str, list[str]]) -> int:
    return sum(max(map(len, [*header.split("\n"), *cells])) + 2 for header, cells in columns.items()) - 2


def top_end(front: Front) -> list[str]:
    """The highest level found, whether that limit is proven, and what holds it down."""
    ceiling, top = front.ceiling, front[-1]
    kind = f"{'expected ' * (top.expected_service_level is not None)}{service_name(front.problem)} level"
    found = f"The highest {kind} found is {exact_percent(standing(top)[0])}"
    if ceiling is None:
        lines = [f"{found}. This limit is not proven."]
    elif top.expected_service_level is None and ceiling.upper_bound <= top.service_level + 1e-9:
        lines = [f"{found}. This limit is proven: no plan serves more."]
    elif ceiling.upper_bound < 1 - 1e-9:
        bound = exact_percent(ceiling.upper_bound, upward=True)
        lines = [f"{found}. This limit is not proven, but no plan can serve more than {bound}."]
    else:
        lines = [f"{found}. This limit is not proven."]
    causes = [cause.text for cause in ceiling.causes] if ceiling else []
    if not causes and top.expected_service_level is None and front.stopped == "finished":
        causes = _limits_of(top)
    if causes:
        lines += ["What holds it down:", *(f"  - {cause}" for cause in causes)]
    elif top.expected_service_level is not None and not top.lost_sales:
        lines.append("That plan serves the whole forecast. The rest is lost in scenarios that turn out worse.")
    if not (ceiling and ceiling.proven):
        if front.stopped != "finished":
            lines.append("The search was cut short, so more time may reach higher.")
        elif front.method in ("nsga2", "reverse-mrp"):
            lines.append("The default method may reach higher: leave out --method.")
    return lines


def _limits_of(plan: Plan) -> list[str]:
    """For a method that gives no causes: the plan's largest shortage for each limit."""
    explanation = explain(plan)
    return [
        f"{amount(units)} units are lost to {cause}, above all of {short.part}. {short.reason}"
        for cause, units in list(explanation.totals.items())[1:]
        for short in explanation.shortages(1, cause=cause)
    ]


def not_reached(front: Front) -> str:
    levels = listed([f"{100 * level:.10g}%" for level in front.unreached], 12)
    return f"Not reached: {levels} {service_name(front.problem)}."

"""The one table that sums up a study."""

from collections.abc import Sequence

from partout.studies.jobs import JobResult
from partout.wording.numbers import amount, percent
from partout.wording.phrases import listed
from partout.writing.cells import csv_bytes

USUAL_LEVELS = (0.80, 0.90, 0.95)
"""Where the jobs' costs are compared when no levels were asked for."""


def priced(results: Sequence[JobResult]) -> bool:
    return any(result.revenues for result in results)


def best_profit(result: JobResult) -> float | None:
    """The profit of the most profitable plan of all, if that was searched for."""
    return result.profit_at(0.0) if 0 in (result.service or (0,)) else None


def summary_csv(results: Sequence[JobResult], levels: Sequence[float] | None) -> bytes:
    levels = levels or USUAL_LEVELS

    def at_levels(*figures: str) -> list[str]:
        return [f"{figure}_at_{100 * level:.10g}" for figure in figures for level in levels]

    header = ["name", "status", "plans", *at_levels("cost"), "top_service_level", "top_cost"]
    money = [*at_levels("revenue", "profit"), "top_profit", "best_profit", "best_profit_service_level"]
    money = money if priced(results) else []
    rows: list[Sequence[object]] = [[*header, *money, "seconds", "folder", "message"]]
    for result in results:
        top, best = result.top_service_level, best_profit(result)
        figures = [len(result.points) if result.ok else None, *map(result.cost_at, levels), top]
        figures.append(None if top is None else result.cost_at(top))
        if money:
            figures += [*map(result.revenue_at, levels), *map(result.profit_at, levels)]
            figures += [None if top is None else result.profit_at(top), best]
            figures.append(None if best is None else result.points[0][0])
        figures.append(None if result.seconds is None else round(result.seconds, 3))
        rows.append([result.name, result.status, *figures, result.folder.name if result.ok else None, note(result)])
    return csv_bytes(rows)


def summary_table(results: Sequence[JobResult], levels: Sequence[float] | None) -> tuple[list[str], list[list[str]]]:
    """Header and rows, as people read them. A problem with sale prices shows its profit, and any other its cost."""
    levels = levels or USUAL_LEVELS
    columns: dict[str, list[float | None]] = {
        "best profit": [best_profit(r) if r.revenues else None for r in results],
        **{f"profit at {100 * x:g}%": [r.profit_at(x) if r.revenues else None for r in results] for x in levels},
        **{f"cost at {100 * x:g}%": [None if r.revenues else r.cost_at(x) for r in results] for x in levels},
        "top service": [r.top_service_level for r in results],
    }
    kinds = {"profit" if result.revenues else "cost" for result in results if result.ok}
    shown = [name for name, values in columns.items() if name.split()[0] in kinds or set(values) != {None}]
    rows = []
    for k, result in enumerate(results):
        figures = [""] * (len(shown) + 2)
        if result.ok:
            values = [(columns[name][k], percent if name == "top service" else amount) for name in shown]
            cells = ["-" if value is None else text(value) for value, text in values]
            figures = [str(len(result.points)), *cells, f"{result.seconds:.1f}"]
        rows.append([result.name, result.status, *figures])
    return ["name", "status", "plans", *shown, "seconds"], rows


def weights_notes(results: Sequence[JobResult]) -> list[str]:
    """For the foot of a table of service levels: one sentence, or none where all parts weigh the same."""
    names = [f'"{result.name}"' for result in results if result.weighted]
    start = "Service" if len(names) == len(results) else f"For {listed(names)}, service"
    return [f"{start} counts each part by its weight, so it is not the share of units served."] if names else []


def note(result: JobResult) -> str:
    """Why the job failed, or which of the levels asked for it did not reach."""
    if result.unreached:
        return f"Not reached: {', '.join(f'{100 * level:g}%' for level in result.unreached)}."
    return result.message

"""The one table that sums up a study."""

from collections.abc import Sequence

from partout.studies.jobs import JobResult
from partout.wording.numbers import amount, percent
from partout.writing.cells import csv_bytes

USUAL_LEVELS = (0.80, 0.90, 0.95)
"""Where the jobs' costs are compared when no levels were asked for."""


def summary_csv(results: Sequence[JobResult], levels: Sequence[float] | None) -> bytes:
    levels = levels or USUAL_LEVELS
    costs = [f"cost_at_{100 * level:.10g}" for level in levels]
    rows: list[list[object]] = [
        ["name", "status", "plans", *costs, "top_service_level", "top_cost", "seconds", "folder", "message"]
    ]
    for result in results:
        top = result.points[-1] if result.points else (None, None)
        seconds = None if result.seconds is None else round(result.seconds, 3)
        figures = [len(result.points) if result.ok else None, *map(result.cost_at, levels), *top, seconds]
        rows.append([result.name, result.status, *figures, result.folder.name if result.ok else None, note(result)])
    return csv_bytes(rows)


def summary_table(results: Sequence[JobResult], levels: Sequence[float] | None) -> tuple[list[str], list[list[str]]]:
    """Header and rows, as people read them."""
    levels = levels or USUAL_LEVELS
    header = ["name", "status", "plans", *(f"cost at {100 * x:g}%" for x in levels), "top service", "seconds"]
    rows = []
    for result in results:
        figures = [""] * (len(header) - 2)
        if result.ok:
            costs = ["-" if (cost := result.cost_at(level)) is None else amount(cost) for level in levels]
            top = percent(result.points[-1][0]) if result.points else "-"
            figures = [str(len(result.points)), *costs, top, f"{result.seconds:.1f}"]
        rows.append([result.name, result.status, *figures])
    return header, rows


def note(result: JobResult) -> str:
    """Why the job failed, or which of the levels asked for it did not reach."""
    if result.unreached:
        return f"Not reached: {', '.join(f'{100 * level:g}%' for level in result.unreached)}."
    return result.message

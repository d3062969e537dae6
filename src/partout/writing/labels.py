"""Headings that the report and the workbook share."""

from partout.model.problem import Problem
from partout.wording.phrases import COST_NAMES


def cost_labels(problem: Problem) -> dict[str, str]:
    """What each field of `Costs` is called at the start of a row."""
    scrap = {"disposal": "Disposal, less scrap sales"} if (problem.disposal_cost < 0).any() else {}
    return {kind: name.capitalize() for kind, name in COST_NAMES.items()} | scrap

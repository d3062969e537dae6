"""Partout plans disassembly: `partout.solve(partout.read(path))` is the trade-off between cost and service level.

The names in `__all__` are the public API. Submodules are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from partout.analysis.choice import pick
    from partout.analysis.forecasting import forecast
    from partout.analysis.shortages import explain
    from partout.analysis.tables import frames
    from partout.generator import generate
    from partout.methods.settings import ExactSettings, Nsga2Settings
    from partout.model.errors import InputError
    from partout.model.front import Front
    from partout.model.plan import Plan
    from partout.model.problem import Problem
    from partout.model.uncertainty import Uncertainty
    from partout.planning.advance import advance
    from partout.planning.evaluation import evaluate
    from partout.planning.replay import replay
    from partout.planning.solver import solve
    from partout.planning.worth import worth
    from partout.reading.api import example, from_tables, read
    from partout.reading.check import check
    from partout.reading.result import load
    from partout.studies.cases import what_if
    from partout.studies.compare import compare
    from partout.studies.runner import batch
    from partout.studies.stress import stress
    from partout.writing.api import save
    from partout.writing.export import export
    from partout.writing.template import template

__all__ = [
    "ExactSettings",
    "Front",
    "InputError",
    "Nsga2Settings",
    "Plan",
    "Problem",
    "Uncertainty",
    "advance",
    "batch",
    "check",
    "compare",
    "evaluate",
    "example",
    "explain",
    "export",
    "forecast",
    "frames",
    "from_tables",
    "generate",
    "load",
    "pick",
    "read",
    "replay",
    "save",
    "solve",
    "stress",
    "template",
    "what_if",
    "worth",
]

# Names are imported on first use, so that the command starts at once.
_HOMES = {
    "replay": "planning.replay",
    "advance": "planning.advance",
    "forecast": "analysis.forecasting",
    "worth": "planning.worth",
    "Problem": "model.problem",
    "Plan": "model.plan",
    "Front": "model.front",
    "InputError": "model.errors",
    "read": "reading.api",
    "from_tables": "reading.api",
    "check": "reading.check",
    "example": "reading.api",
    "template": "writing.template",
    "solve": "planning.solver",
    "ExactSettings": "methods.settings",
    "Nsga2Settings": "methods.settings",
    "export": "writing.export",
    "save": "writing.api",
    "load": "reading.result",
    "frames": "analysis.tables",
    "pick": "analysis.choice",
    "explain": "analysis.shortages",
    "evaluate": "planning.evaluation",
    "compare": "studies.compare",
    "generate": "generator",
    "Uncertainty": "model.uncertainty",
    "stress": "studies.stress",
    "batch": "studies.runner",
    "what_if": "studies.cases",
}


def __dir__() -> list[str]:
    return list(__all__)


if not TYPE_CHECKING:  # A type checker must not take every misspelt name for a public one.

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'partout' has no attribute {name!r}")
        return getattr(import_module(f"partout.{_HOMES[name]}"), name)

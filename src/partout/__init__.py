"""Partout plans disassembly: `partout.solve(partout.read(path))` is the trade-off between cost and service level.

The names in `__all__` are the public API. Submodules are internal.
"""

from importlib import import_module
from typing import Any

# Names are imported on first use, so that the command starts at once.
_HOMES = {
    "Problem": "model.problem",
    "Plan": "model.plan",
    "Front": "model.front",
    "InputError": "model.errors",
    "read": "reading.api",
    "from_tables": "reading.api",
    "check": "reading.check",
    "example": "examples",
    "template": "writing.template",
    "solve": "methods.solver",
    "ExactSettings": "methods.exact.settings",
    "Nsga2Settings": "methods.nsga2.settings",
    "export": "methods.exact.export",
    "save": "writing.api",
    "load": "reading.result",
    "frames": "analysis.tables",
    "pick": "analysis.choice",
    "explain": "analysis.shortages",
    "evaluate": "analysis.evaluation",
    "compare": "analysis.comparison",
    "generate": "generator",
    "Uncertainty": "uncertainty.spec",
    "stress": "uncertainty.stress",
    "batch": "studies.runner",
    "what_if": "studies.cases",
}

__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'partout' has no attribute {name!r}")
    return getattr(import_module(f"partout.{_HOMES[name]}"), name)

"""Everything that a program can rely on, as lines of text.

To pin a release, run this file with that release installed: `python tests/releases/surface.py > N/surface.txt`.
"""

import dataclasses
import inspect
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import partout


def surface():
    return sorted({*_names(), *_returned(), *_commands()})


def _names():
    for name in partout.__all__:
        yield name
        yield from _arguments(name, getattr(partout, name))


def _arguments(path, function):
    for place, argument in enumerate(inspect.signature(function).parameters.values()):
        required = argument.default is argument.empty and "VAR" not in argument.kind.name
        yield f"{path}({argument.name}) can be given"
        if argument.kind is argument.POSITIONAL_OR_KEYWORD:
            yield f"{path}({argument.name}) is number {place + 1}"
        yield f"{path}({argument.name}) is required" if required else f"{path}({argument.name}) = {argument.default!r}"


def _returned():
    """The fields and methods of real results, named by the way to them, so that classes are free to move."""
    problem = dataclasses.replace(
        partout.generate(products=2, periods=3), capacity=60, max_overtime=0, disposal_cost=1.0
    )
    front = partout.solve(problem, method="reverse-mrp")
    with tempfile.TemporaryDirectory() as folder:
        cases = {"busy": dataclasses.replace(problem, demand=2 * problem.demand)}
        results = {
            "Problem": problem,
            "Front": front,
            "Plan.outcome()": front[0].outcome(),
            "broken": partout.evaluate(problem, [[500] * 3] * 2, search=False),
            "check()": partout.check(problem),
            "compare()": partout.compare(front, front, names=["a", "b"]),
            "evaluate()": partout.evaluate(problem, front[0].lots, search=False),
            "explain()": partout.explain(front[0]),
            "stress()": partout.stress(front[0], partout.Uncertainty(demand_cv=0.2), scenarios=100),
            "what_if()": partout.what_if(problem, cases, Path(folder, "out"), method="reverse-mrp"),
            "InputError": partout.InputError("wrong"),
            "settings": [partout.ExactSettings(), partout.Nsga2Settings(), partout.Uncertainty()],
        }
    for path, value in results.items():
        yield from _members(path, value, () if path in ("Problem", "Front") else (partout.Problem, partout.Plan))
    for kind, result in ("Front", front), ("Plan", front[0]):
        for table, frame in partout.frames(result).items():
            yield from (f"frames({kind})[{table}][{column}]" for column in frame.columns)


def _members(path, value, known):
    if not type(value).__module__.startswith("partout"):
        for item in value[:3] if isinstance(value, list | tuple) else ():
            yield from _members(f"{path}[]", item, known)
        return
    if isinstance(value, known):
        return
    for name in dir(value):
        if name.startswith("_") and name not in ("__len__", "__iter__", "__getitem__"):
            continue
        yield f"{path}.{name}"
        member = getattr(value, name)
        if inspect.ismethod(member):
            yield from _arguments(f"{path}.{name}", member)
        else:
            yield from _members(f"{path}.{name}", member, (*known, type(value), partout.Problem))


def _commands():
    def help_of(*words):
        call = [sys.executable, "-m", "partout", *words, "--help"]
        return subprocess.run(call, capture_output=True, text=True, check=True).stdout

    top = help_of()
    for command in ["", *re.findall(r"^  ([a-z-]+)", top.split("Commands:")[1], re.MULTILINE)]:
        yield f"partout {command}".strip()
        options = (help_of(command) if command else top).split("Options:")[1].split("Commands:")[0]
        for line in re.findall(r"^  (-\S.*?)(?:  |$)", options, re.MULTILINE):
            yield from (" ".join(["partout", *command.split(), flag]) for flag in re.findall(r"--[a-z-]+", line))


if __name__ == "__main__":
    print("\n".join(surface()))

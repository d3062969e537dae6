"""The jobs of a study, their names, and what came of each."""

import hashlib
import inspect
import json
import os
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any, Literal

from partout.methods.run import checked_options
from partout.model.errors import Fault, InputError
from partout.model.front import Front
from partout.model.plan import SERVICE_TOLERANCE, Plan, standing
from partout.model.problem import Problem
from partout.planning import solver
from partout.reading.api import read
from partout.wording.phrases import earned, spent, weighted

SUMMARY = "summary.csv"
REPORT = "report.html"

_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?|summary\.csv|report\.html", re.IGNORECASE)
"""Names that Windows refuses, and those of the study's own files."""

_NAME_BYTES = 200
"""File systems allow 255."""


@dataclass(frozen=True)
class Job:
    """One solve of a batch."""

    name: str
    problem: Problem | str | os.PathLike[str] | Callable[[], Problem]
    """A problem, its path, or a function that makes it when its turn comes."""
    options: Mapping[str, Any] = field(default_factory=dict)
    """Keywords of `solve`, which override those of the batch."""
    about: str = field(default="", kw_only=True)

    def get_problem(self) -> Problem:
        if isinstance(self.problem, Problem):
            return self.problem
        if callable(self.problem):
            return self.problem()
        return read(self.problem)


@dataclass(frozen=True, kw_only=True)
class JobResult:
    """What came of a job. If it is `ok`, `partout.load(folder)` gives its front."""

    name: str
    folder: Path
    status: Literal["solved", "unchanged", "bad input", "failed", "not run"]
    """"unchanged" when an earlier run's result still stands; "not run" when the batch ended first."""
    points: tuple[tuple[float, float], ...] = field(default=(), repr=False)
    """Service level and cost of each plan; the expected ones when planning for uncertainty."""
    revenues: tuple[float, ...] = field(default=(), repr=False)
    """With sale prices, the revenue of each of those plans."""
    service: tuple[float, ...] | None = None
    """The levels that were asked for; None for the whole front."""
    unreached: tuple[float, ...] = ()
    seconds: float | None = None
    """The time that solving took, without reading, compiling and writing."""
    message: str = ""
    """Why it failed."""
    weighted: bool = False
    """Whether its parts differ in weight, so that service is not the share of units."""
    about: str = ""
    """The job's own description; for a what-if case, what it changes."""

    @property
    def ok(self) -> bool:
        return self.status in ("solved", "unchanged")

    @property
    def top_service_level(self) -> float | None:
        """The highest service found. None if the search was asked only for lower levels, and so did not look for it."""
        known = self.service is None or self.unreached or self.cost_at(1.0) is not None
        return self.points[-1][0] if self.points and known else None

    def cost_at(self, service: float) -> float | None:
        """The cost of the cheapest, or most profitable, plan that meets a level (a fraction); None if none does."""
        return None if (k := self._at(service)) is None else self.points[k][1]

    def revenue_at(self, service: float) -> float | None:
        return None if (k := self._at(service)) is None else self.revenues[k] if self.revenues else 0.0

    def profit_at(self, service: float) -> float | None:
        return None if (cost := self.cost_at(service)) is None else (self.revenue_at(service) or 0.0) - cost

    def _at(self, service: float) -> int | None:
        return next((k for k, (level, _) in enumerate(self.points) if level >= service - SERVICE_TOLERANCE), None)


def result_of(name: str, front: Front) -> JobResult:
    """A front that is in memory only, as the result of a job."""
    return JobResult(
        name=name,
        folder=Path(),
        status="solved",
        points=tuple((standing(plan)[0], spent(plan)) for plan in front),
        revenues=tuple(map(earned, front)) if front.problem.priced else (),
        service=tuple(front.settings.get("service") or ()) or None,
        unreached=front.unreached,
        weighted=weighted(front.problem),
    )


def jobs_of(problems: Iterable[Job | str | os.PathLike[str]] | Mapping[str, Any]) -> list[Job]:
    """A job for each entry. A path is named after its file or folder, and one given twice counts once."""
    if isinstance(problems, Mapping):
        return [Job(name, problem) for name, problem in problems.items()]
    entries = [problems] if isinstance(problems, Job | Problem | str | os.PathLike) else list(problems)
    if not all(isinstance(entry, Job | str | os.PathLike) for entry in entries):
        raise InputError('Give paths, or a name for each problem: {"north": problem, ...} or Job("north", problem).')
    paths = list(dict.fromkeys(_absolute(entry) for entry in entries if not isinstance(entry, Job)))
    names = dict(zip(paths, _distinct_names(paths), strict=True))
    jobs = []
    for entry in entries:
        if isinstance(entry, Job):
            jobs.append(entry)
        elif _absolute(entry) in names:
            jobs.append(Job(names.pop(_absolute(entry)), entry))
    return jobs


def _absolute(path: str | os.PathLike[str]) -> Path:
    # Not `resolve`: a link is named after itself, not after its target.
    return Path(os.path.abspath(path))  # noqa: PTH100


def _distinct_names(paths: Sequence[Path]) -> list[str]:
    """Namesakes get their parent folders in front, or failing that their file type behind."""

    def candidates(path: Path) -> list[str]:
        stem = path.name if path.is_dir() else path.stem
        parents = path.parts[1:-1]
        short = [stem] if any(other.parent == path.parent for other in namesakes[stem.casefold()] - {path}) else []
        own = f"{stem}-{path.suffix[1:]}" if short and stem != path.name else stem
        return [stem, *([own] if short else []), *("-".join([*parents[k:], own]) for k in range(len(parents))[::-1])]

    namesakes: dict[str, set[Path]] = {}
    for path in paths:
        namesakes.setdefault((path.name if path.is_dir() else path.stem).casefold(), set()).add(path)
    options = [candidates(path) for path in paths]
    while True:
        taken = Counter(folder_name(names[0]).casefold() for names in options)
        clashing = [names for names in options if taken[folder_name(names[0]).casefold()] > 1 and len(names) > 1]
        if not clashing:
            return [names[0] for names in options]
        for names in clashing:
            del names[0]


def folder_name(name: str) -> str:
    """The name as a folder that every system accepts, and that stays inside the study's folder."""
    safe = re.sub(r'[\x00-\x1f<>:"/\\|?*]', "_", unicodedata.normalize("NFC", name)).strip(" .") or "_"
    encoded = safe.encode(errors="backslashreplace")
    if len(encoded) > _NAME_BYTES:
        safe = f"{encoded[:_NAME_BYTES].decode(errors='ignore')}-{hashlib.sha256(encoded).hexdigest()[:8]}"
    return f"_{safe}" if _RESERVED.fullmatch(safe) else safe


def check_names(jobs: Sequence[Job]) -> None:
    faults = [] if jobs else [Fault("There is nothing to solve.", "Give at least one problem.")]
    seen: dict[str, str] = {}
    for job in jobs:
        if not isinstance(job.name, str) or not job.name.strip():
            faults.append(Fault(f"{job.name!r} is not a name for a job.", "Use text that is not empty."))
        elif (key := folder_name(job.name).casefold()) in seen:
            faults.append(Fault(f'"{seen[key]}" and "{job.name}" would share a result folder.', "Rename one."))
        else:
            seen[key] = job.name
    if faults:
        raise InputError(*faults)


def solve_options(given: Mapping[str, Any]) -> dict[str, Any]:
    """Check keywords of `solve`, and spell them one way: equal calls then have equal fingerprints."""
    parameters = inspect.signature(solver.solve).parameters
    defaults = {name: p.default for name, p in parameters.items() if name not in ("problem", "progress")}
    if unknown := [name for name in given if name not in defaults]:
        raise InputError(*(f'There is no option "{name}". Use any of: {", ".join(defaults)}.' for name in unknown))
    options = defaults | dict(given)
    common = checked_options(options["service"], options["time_limit"], options["seed"], options["threads"])
    solver._check_method(options["method"], options["bounds"], options["uncertainty"], options["settings"])
    limit = common.time_limit and float(common.time_limit)
    return options | {"service": common.service, "time_limit": limit, "seed": common.seed}


def fingerprint(problem: Problem, options: Mapping[str, Any]) -> str:
    """A checksum of all that decides a result: the problem's content, the options and Partout's version."""
    deciding = {name: value for name, value in options.items() if name not in ("threads", "watch", "stop")}
    names = {column.name: getattr(problem, column.name) for column in fields(problem) if not column.metadata}
    text = json.dumps([own_version(), deciding, names, len(problem.yield_part)], sort_keys=True, default=_plain)
    digest = hashlib.sha256(text.encode())
    for column in fields(problem):
        if column.metadata:
            digest.update(getattr(problem, column.name).tobytes())
    return digest.hexdigest()


@cache
def own_version() -> str:
    return version("partout")


def _plain(value: Any) -> Any:
    if isinstance(value, Plan):
        return [fingerprint(value.problem, {}), value.lots]
    if isinstance(value, Front):
        return [fingerprint(value.problem, {}), [plan.lots for plan in value]]
    return value.tolist() if hasattr(value, "tolist") else asdict(value)

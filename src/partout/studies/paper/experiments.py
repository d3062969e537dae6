"""The paper's experiments as jobs of a batch, and what they measured."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import partial
from pathlib import Path
from typing import Literal, NamedTuple

from partout.analysis.indicators import Points
from partout.generator import generate
from partout.methods.run import Progress
from partout.methods.settings import ExactSettings, Formulation, Nsga2Settings
from partout.model.errors import InputError
from partout.model.problem import Problem
from partout.reading.result import load
from partout.studies.paper.published import CPLEX_SECONDS, FIGURE_CLASS, NSGA2_SECONDS, PROBLEMS_PER_CLASS, ProblemClass
from partout.studies.runner import Job, JobResult, batch

FORMULATIONS: tuple[Formulation, ...] = ("paper", "strong")

_SEEDS = 5
"""NSGA-II runs on the problem of Table 1, so that no finding rests on one unlucky run."""


@dataclass(frozen=True, kw_only=True)
class Design:
    """How much of the paper to run."""

    per_class: int
    level_time_limit: float
    classes: tuple[ProblemClass, ...] = tuple(NSGA2_SECONDS)

    def __post_init__(self) -> None:
        if not 1 <= self.per_class <= PROBLEMS_PER_CLASS:
            raise InputError(f"The paper has 1 to {PROBLEMS_PER_CLASS} problems per class; got {self.per_class}.")
        ExactSettings(level_time_limit=self.level_time_limit)


class ExactLevel(NamedTuple):
    """The MIP at one level. `point` is the service level and cost of its plan, if it found one for the level."""

    seconds: float
    status: Literal["optimal", "limit"]
    point: tuple[float, float] | None
    gap: float | None


@dataclass(frozen=True, kw_only=True)
class Measurements:
    design: Design
    exact: Mapping[Formulation, Mapping[int, ExactLevel]]
    """By the percentage of demand that may be lost."""
    nsga2: Sequence[Points]
    """A front for each seed. Like `exact`, `hybrid` and `engine`, of the problem of Figure 1."""
    nsga2_seconds: float
    hybrid: Points
    engine: Points
    class_seconds: Mapping[ProblemClass, Sequence[float]]
    """NSGA-II on each problem of each class."""


def classes_like(patterns: Sequence[str]) -> tuple[ProblemClass, ...]:
    """The classes that match any of the patterns, such as "10-low-10" or "*-medium-*"."""
    if unknown := [p for p in patterns if not any(fnmatchcase(str(kind), p) for kind in NSGA2_SECONDS)]:
        form = "PRODUCTS-PARTS-PERIODS, from 10-low-10 to 30-large-30, with * for any"
        raise InputError(*(f'None of the paper\'s classes matches "{pattern}". Write {form}.' for pattern in unknown))
    return tuple(kind for kind in NSGA2_SECONDS if any(fnmatchcase(str(kind), p) for p in patterns))


def jobs(design: Design) -> Iterator[Job]:
    problem = _problem(FIGURE_CLASS, 1)
    # A worker's first job pays for loading the kernels, so the two whose time is not reported go first.
    yield Job("figure-hybrid", problem, {"method": "nsga2", "settings": Nsga2Settings(hybrid="local-search")})
    yield Job("figure-decomposition", problem)
    for formulation in FORMULATIONS:
        settings = ExactSettings(formulation=formulation, level_time_limit=design.level_time_limit)
        for lost in CPLEX_SECONDS:
            options = {"method": "exact", "service": (100 - lost) / 100, "settings": settings}
            yield Job(_exact_name(formulation, lost), problem, options)
    for seed in range(_SEEDS):
        yield Job(f"figure-nsga2-seed-{seed}", problem, {"method": "nsga2", "seed": seed})
    for kind in design.classes:
        for seed in range(1, design.per_class + 1):
            yield Job(f"{kind}-{seed}", partial(_problem, kind, seed), {"method": "nsga2"})


def measure(
    design: Design, folder: Path, *, workers: int | None, scheduler: str | None, progress: Progress | None
) -> Measurements:
    """Run the jobs that `folder` does not hold yet."""
    results = batch(jobs(design), folder, workers=workers, scheduler=scheduler, progress=progress)
    if failed := [result for result in results if not result.ok]:
        raise InputError(
            *(f"{result.name}: {result.message or result.status}" for result in failed),
            "No tables were written. The finished runs are kept, and the same command resumes.",
        )
    return collect(design, results)


def collect(design: Design, results: Sequence[JobResult]) -> Measurements:
    by_name = {result.name: result for result in results}
    runs = [by_name[f"figure-nsga2-seed-{seed}"] for seed in range(_SEEDS)]
    seeds = range(1, design.per_class + 1)
    return Measurements(
        design=design,
        exact={
            formulation: {lost: _exact_level(by_name[_exact_name(formulation, lost)]) for lost in CPLEX_SECONDS}
            for formulation in FORMULATIONS
        },
        nsga2=[run.points for run in runs],
        nsga2_seconds=sum(run.seconds or 0.0 for run in runs) / len(runs),
        hybrid=by_name["figure-hybrid"].points,
        engine=by_name["figure-decomposition"].points,
        class_seconds={kind: [by_name[f"{kind}-{s}"].seconds or 0.0 for s in seeds] for kind in design.classes},
    )


def _problem(kind: ProblemClass, seed: int) -> Problem:
    return generate(products=kind.products, parts=kind.parts, periods=kind.periods, seed=seed)


def _exact_name(formulation: Formulation, lost: int) -> str:
    return f"figure-exact-{formulation}-lost-{lost:03}"


def _exact_level(result: JobResult) -> ExactLevel:
    if result.unreached:
        return ExactLevel(result.seconds or 0.0, "limit", None, None)
    plan = load(result.folder)[0]
    status: Literal["optimal", "limit"] = "optimal" if plan.status == "optimal" else "limit"
    return ExactLevel(result.seconds or 0.0, status, (plan.service_level, plan.cost), plan.gap)

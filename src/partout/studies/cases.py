"""`what_if`: one problem under several cases, with the fronts side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

from partout.analysis.forecasting import with_demand
from partout.methods.run import COMPILING, Progress
from partout.model.errors import InputError
from partout.model.problem import Problem
from partout.reading.findings import Findings
from partout.studies import work
from partout.studies.cases_report import cases_page
from partout.studies.cases_table import read_cases
from partout.studies.changes import BASE, Case
from partout.studies.jobs import REPORT, Job, JobResult
from partout.studies.study import Study
from partout.writing import atomic


def what_if(
    problem: Problem,
    cases: atomic.Location | Mapping[str, Problem],
    out: atomic.Location,
    *,
    progress: Progress | None = None,
    **options: Any,
) -> list[JobResult]:
    """Solve a problem and each case of it, one after another, and compare them in `report.html`.

    Args:
        problem: The base, which the cases are compared with.
        cases: The path of a table of cases; or problems by name, as made with `dataclasses.replace`.
        out: Gets a result folder for "base" and for each case, `summary.csv` and `report.html`. Results already
            here are kept if their problem and options are unchanged.
        progress: Called with the name of the current stage and the share of all the work that is done.
        options: Keywords of `solve`, for every case.

    Returns:
        What came of the base and of each case, in that order.
    """
    if not isinstance(problem, Problem):
        raise InputError(f"Expected a Problem, not {type(problem).__name__}. Read one with partout.read(path).")
    problem = with_demand(problem)
    jobs = [Job(BASE, problem)]
    if isinstance(cases, Mapping):
        jobs += [Job(name, changed) for name, changed in cases.items()]
    else:
        findings = Findings()
        for case in read_cases(cases):
            with findings.collecting():
                jobs.append(Job(case.name, case.applied(problem), about=str(case)))
        findings.raise_faults()
    study = Study(jobs, out, options, progress)
    atomic.check_folder(out, [REPORT])
    with study.summarised():
        for k, changed, chosen in study.pending():

            def report(stage: str, done: float, name: str = jobs[k].name) -> None:
                study.report(stage if stage == COMPILING else f"solving {name}", done)

            study.finish(k, work.attempt(changed, chosen, report))
    write_report(study, len(jobs))
    return study.results


def with_cases(jobs: Sequence[Job], path: atomic.Location) -> list[list[Job]]:
    """For each job, itself and then its cases. A case that does not fit one problem fails only there."""
    cases = read_cases(path)
    base = lru_cache(maxsize=1)(lambda k: jobs[k].get_problem())

    def changed(k: int, case: Case) -> Problem:
        return case.applied(base(k))

    return [
        [
            replace(job, problem=partial(base, k)),
            *(
                Job(f"{job.name} - {case.name}", partial(changed, k, case), job.options, about=str(case))
                for case in cases
            ),
        ]
        for k, job in enumerate(jobs)
    ]


def write_report(study: Study, group_size: int) -> None:
    """Compare the study's results, which come in groups of a base and its cases."""
    groups = [study.results[k : k + group_size] for k in range(0, len(study.results), group_size)]
    atomic.write_file(study.out / REPORT, cases_page(groups, study.levels, expected=study.uncertain))

"""`batch`: many problems on a Dask cluster, each to a result folder of its own."""

import pickle
from collections.abc import Iterable, Mapping
from contextlib import closing
from numbers import Integral
from typing import Any

from partout.methods.run import Progress, checked_options
from partout.model.errors import InputError
from partout.model.problem import Problem
from partout.studies import cluster, work
from partout.studies.cases import with_cases, write_report
from partout.studies.jobs import REPORT, Job, JobResult, jobs_of
from partout.studies.study import Study
from partout.writing.atomic import Location, check_folder

__all__ = ["Job", "JobResult", "batch"]


def batch(
    problems: Iterable[Job | Location] | Mapping[str, Problem | Location],
    out: Location,
    *,
    cases: Location | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> list[JobResult]:
    """Solve many problems, and write a result folder for each and `summary.csv` into `out`.

    Args:
        problems: Paths, `Job`s, or problems by name.
        out: Results already here are kept if their problem and options are unchanged.
        cases: A table of what-if cases. Each problem is also solved under each, and `report.html` compares them.
        workers: Processes of the local cluster; by default one per core. They are spawned, so a script needs
            `if __name__ == "__main__":` round its work.
        scheduler: The address of an existing Dask scheduler, to use instead.
        progress: Called with the name of the current stage and the share of the jobs that is done.
        options: Keywords of `solve`, for every job. Here `threads` is 1 by default.

    Returns:
        What came of each job, in the order given. A job that fails does not stop the others.
    """
    if workers is not None and not (isinstance(workers, Integral) and workers >= 1):
        raise InputError(f"The number of workers must be a whole number, 1 or more; got {workers!r}.")
    if workers is not None and scheduler is not None:
        raise InputError("An existing scheduler has its own workers. Give a scheduler or a number of workers.")
    if scheduler is not None and not (isinstance(scheduler, str) and scheduler.strip()):
        raise InputError(f"The scheduler must be an address, such as tcp://HOST:8786; got {scheduler!r}.")
    if options.get("watch") or options.get("stop"):
        raise InputError("A batch solves in other processes, which watch and stop cannot reach. Use progress.")
    cluster.require_dask()
    options["threads"] = 1 if options.get("threads") is None else options["threads"]
    jobs = jobs_of(problems)
    groups = [] if cases is None else with_cases(jobs, cases)
    study = Study([job for group in groups for job in group] or jobs, out, options, progress)
    if groups:
        check_folder(out, [REPORT])
    cores = checked_options(None, None, 0, None).threads
    with study.summarised():
        tasks = ((k, work.task(problem, chosen)) for k, problem, chosen in study.pending())
        answers = cluster.on_dask(
            tasks,
            scheduler=scheduler,
            workers=int(workers or max(cores // options["threads"], 1)),
            on_wait=lambda: study.report("waiting for a worker to join the scheduler"),
        )
        with closing(answers):
            for k, answer in answers:
                study.finish(k, answer if isinstance(answer, str) else pickle.loads(answer))
    if groups:
        write_report(study, len(groups[0]))
    return study.results

"""A study's folder: which jobs are still to do, and keeping what comes of them. Only the client touches it."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from partout.methods.run import Progress
from partout.model.errors import InputError
from partout.model.problem import Problem
from partout.studies.jobs import SUMMARY, Job, JobResult, check_names, fingerprint, folder_name, solve_options
from partout.studies.summary import summary_csv
from partout.studies.work import Solved
from partout.wording.phrases import weighted
from partout.writing import atomic
from partout.writing.result import FILES, KIND

RECEIPT = "job.json"
"""Written with a job's result, and removed when anything else writes a result there."""

_FORMAT_VERSION = 1


class Study:
    def __init__(
        self, jobs: Sequence[Job], out: atomic.Location, options: Mapping[str, Any], progress: Progress | None
    ) -> None:
        check_names(jobs)
        common = solve_options(options)
        self.out = Path(out)
        atomic.check_folder(self.out, [SUMMARY])
        self.levels: tuple[float, ...] | None = common["service"]
        self.results = [
            JobResult(name=j.name, folder=self.out / folder_name(j.name), status="not run", about=j.about) for j in jobs
        ]
        self.uncertain = common["uncertainty"] is not None
        self._jobs = jobs
        self._options = {**options, "service": self.levels}
        self._progress = progress
        self._fingerprints: dict[int, str] = {}

    def pending(self) -> Iterator[tuple[int, Problem, dict[str, Any]]]:
        """The number, problem and options of each job that needs solving. A problem is read when its turn comes."""
        self.report("solving")
        for k, job in enumerate(self._jobs):
            try:
                options = solve_options({**self._options, **job.options})
                problem = job.get_problem()
                self.results[k] = replace(self.results[k], service=options["service"], weighted=weighted(problem))
                self._fingerprints[k] = fingerprint(problem, options)
                if earlier := self._earlier(k):
                    self._settle(k, earlier)
                    continue
                atomic.check_folder(self.results[k].folder, [RECEIPT, *FILES])
            except (InputError, OSError) as error:
                self.finish(k, error if isinstance(error, InputError) else InputError(str(error)))
            except Exception as error:
                self.finish(k, f"{type(error).__name__}: {error}")
            else:
                yield k, problem, options

    def finish(self, k: int, outcome: Solved | InputError | str) -> None:
        """Keep a job's result, or the reason why it has none. A failure leaves an earlier result as it is."""
        result = self.results[k]
        if isinstance(outcome, str):
            self._settle(k, replace(result, status="failed", message=outcome))
        elif isinstance(outcome, InputError):
            self._settle(k, replace(result, status="bad input", message=str(outcome)))
        else:
            receipt = {
                "format_version": _FORMAT_VERSION,
                "fingerprint": self._fingerprints[k],
                "seconds": outcome.seconds,
                "unreached": outcome.unreached,
                "points": outcome.points,
                **({"revenues": outcome.revenues} if outcome.revenues else {}),
            }
            try:
                atomic.write_folder(result.folder, {**outcome.files, RECEIPT: json.dumps(receipt) + "\n"}, kind=KIND)
            except InputError as error:
                self._settle(k, replace(result, status="failed", message=str(error)))
            else:
                self._settle(k, _received(replace(result, status="solved"), receipt))

    @contextmanager
    def summarised(self) -> Iterator[None]:
        """Write the summary after the block. If that is cut short, do so only when a result has changed."""
        try:
            yield
        except BaseException:
            if any(result.status == "solved" for result in self.results):
                atomic.write_file(self.out / SUMMARY, summary_csv(self.results, self.levels))
            raise
        atomic.write_file(self.out / SUMMARY, summary_csv(self.results, self.levels))

    def report(self, stage: str, share_of_job: float = 0.0) -> None:
        if self._progress:
            done = sum(result.status != "not run" for result in self.results)
            self._progress(stage, (done + share_of_job) / len(self.results))

    def _settle(self, k: int, result: JobResult) -> None:
        self.results[k] = result
        self.report(f"{result.name}: {result.status}")

    def _earlier(self, k: int) -> JobResult | None:
        result = self.results[k]
        with suppress(OSError, ValueError, LookupError, TypeError):
            receipt = json.loads((result.folder / RECEIPT).read_bytes())
            same = receipt["format_version"] == _FORMAT_VERSION and receipt["fingerprint"] == self._fingerprints[k]
            if same and atomic.is_intact(result.folder, KIND):
                return _received(replace(result, status="unchanged"), receipt)
        return None


def _received(result: JobResult, receipt: Mapping[str, Any]) -> JobResult:
    points = tuple((float(level), float(cost)) for level, cost in receipt["points"])
    result = replace(result, revenues=tuple(map(float, receipt.get("revenues", ()))))
    return replace(result, points=points, unreached=tuple(receipt["unreached"]), seconds=float(receipt["seconds"]))

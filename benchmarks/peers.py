"""Partout against its peers: the same generated problems, one whole command after another, on one machine.

It prints Markdown tables and draws the first problem. Every plan is costed again by Partout's model. It needs the
peers extra, and takes about three minutes with the defaults. Finished runs are kept in the output folder, so the same
command resumes; remove the folder to measure anew.
"""

import argparse
import json
import math
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import NamedTuple

import highspy
from peers_plot import plot
from plants import plant

import partout
from partout.model.front import Front, assemble
from partout.model.plan import Plan
from partout.wording.numbers import percent
from partout.writing.comparison import excess_text

ENGINE, OURS, PYMOO = "Partout", "Partout's NSGA-II", "pymoo's NSGA-II"
HIGHS, CPLEX = "Paper's MIP, HiGHS", "Paper's MIP, CPLEX"
METHODS = (ENGINE, OURS, PYMOO, HIGHS, CPLEX)

_SCRIPTS = {PYMOO: Path(__file__).with_name("peers_pymoo.py"), CPLEX: Path(__file__).with_name("peers_cplex.py")}
_SHARED_PLANT = 25
"""The seed of a plant whose 14 products yield many of the same 25 parts."""

_REFUSED = 2
"""The exit status for a problem that is too large."""


class Timed(NamedTuple):
    front: Front
    seconds: float
    note: str


@dataclass(frozen=True)
class Bench:
    folder: Path
    time_limit: float
    generations: int

    def problem(self, name: str) -> Path:
        if not (path := self.folder / name).exists():
            products, parts, periods = name.split("-")
            partout.save(partout.generate(products=int(products), parts=parts, periods=int(periods), seed=1), path)
        return path

    def run(self, method: str, name: str, seed: int = 0, *, limited: bool = True) -> Timed | None:
        """One method's whole command, or None if the problem is too large for it."""
        problem = self.problem(name)
        limit = ["--time-limit", self.time_limit] if limited else []
        evolution = ["--generations", self.generations, "--seed", seed]
        flags = {
            ENGINE: [],
            OURS: ["--method", "nsga2", *evolution],
            PYMOO: [*evolution, *limit],
            HIGHS: ["--method", "exact", "--formulation", "paper", *limit],
            CPLEX: limit,
        }[method]
        folder = self.folder / re.sub(r"[^\w.]+", "-", " ".join(map(str, [name, method, *flags])))
        out, receipt = folder / "out", folder / "seconds.json"
        print(f"{name}: {method}, seed {seed}{' (kept)' * receipt.exists()}", file=sys.stderr, flush=True)
        if not receipt.exists():
            folder.mkdir(exist_ok=True)
            receipt.write_text(json.dumps(_seconds(method, problem, out, flags)))
        if (seconds := json.loads(receipt.read_text())) is None:
            return None
        front, note = _peer_result(method, problem, out) if method in _SCRIPTS else _own_result(out)
        return Timed(front, seconds, note)


def _seconds(method: str, problem: Path, out: Path, flags: Sequence[object]) -> float | None:
    program = [_SCRIPTS[method], problem] if method in _SCRIPTS else ["-m", "partout", "solve", problem, "--out"]
    started = time.perf_counter()
    done = subprocess.run([sys.executable, *map(str, [*program, out, *flags])], capture_output=True, text=True)
    seconds = time.perf_counter() - started
    if done.returncode == _REFUSED and (method == CPLEX or "too large" in done.stderr):
        return None
    if done.returncode:
        sys.exit(f"{method} failed on {problem.name}:\n{done.stderr}")
    return seconds


def _own_result(out: Path) -> tuple[Front, str]:
    front = partout.load(out)
    proven = sum(plan.status == "optimal" for plan in front)
    return front, f"{proven} of 11 levels proven" if front.method == "exact" else ""


def _peer_result(method: str, folder: Path, out: Path) -> tuple[Front, str]:
    problem, record = partout.read(folder), json.loads(out.read_text())
    plans = [Plan.of(problem, lots) for lots in record["lots"]]
    if not all(math.isclose(plan.cost, cost) for plan, cost in zip(plans, record.get("costs", ()), strict=False)):
        sys.exit(f"{method} optimised a cost that is not the model's.")
    return assemble(problem, method, plans or [Plan.of(problem, 0)], None, keep_all=True), record["note"]


def headline_rows(name: str, runs: dict[str, Timed | None]) -> Iterator[list[str]]:
    done = {method: run for method, run in runs.items() if run}
    comparison = partout.compare(*(run.front for run in done.values()), names=list(done))
    scores = {score.name: score for score in comparison.scores}
    for method, run in runs.items():
        if run is None:
            yield [name, method, *"------", "too large for it"]
            continue
        score = scores[method]
        covered = [
            excess
            for level, excess in zip(comparison.levels, score.excesses, strict=True)
            if excess is not None and level >= score.lowest_service - 0.005
        ]
        yield [
            name,
            method,
            f"{run.seconds:.1f}",
            str(len(score.points)),
            f"{percent(score.lowest_service)} to {percent(score.highest_service)}",
            excess_text(median(covered) if covered else None),
            excess_text(max(covered, default=None)),
            f"{score.hypervolume:.4f}",
            run.note,
        ]


def seed_rows(ours: Sequence[Timed], theirs: Sequence[Timed]) -> list[list[str]]:
    volumes = [score.hypervolume for score in partout.compare(*(run.front for run in [*ours, *theirs])).scores]
    rows, middles = [], []
    for name, runs, own in [(OURS, ours, volumes[: len(ours)]), (PYMOO, theirs, volumes[len(ours) :])]:
        seconds, volume = median(run.seconds for run in runs), median(own)
        rows.append([name, f"{seconds:.2f}", f"{volume:.4f}", f"{min(own):.4f} to {max(own):.4f}"])
        middles.append((seconds, volume))
    (seconds, volume), (their_seconds, their_volume) = middles
    return [
        *rows,
        [
            "Ours against pymoo's",
            f"{their_seconds / seconds:.1f} times as fast",
            f"{volume / their_volume - 1:+.2%}",
            "",
        ],
    ]


def shared_rows(folder: Path) -> Iterator[list[str]]:
    """HiGHS gets, for each single level, as long as the default method took for all of them."""
    problem, path, model = plant(_SHARED_PLANT, rules=False), folder / "shared.json", folder / "shared.mps"
    partout.save(problem, path)
    seconds = _seconds(ENGINE, path, folder / "shared", [])
    front = partout.load(folder / "shared")
    for level in 0.7, 0.9, 1.0:
        partout.export(problem, model, service=level)
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("time_limit", seconds)
        highs.readModel(str(model))
        highs.run()
        ours, theirs = front.at(level).cost, highs.getInfo().objective_function_value
        found = [f"{theirs:,.0f}", excess_text(theirs / ours - 1)] if math.isfinite(theirs) else ["no plan", ""]
        yield [percent(level), f"{seconds:.1f}", f"{ours:,.0f}", *found]


def print_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    print(*(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows]), "", sep="\n", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter)
    parser.add_argument("--problems", nargs="+", default=["10-low-10"], help="classes")
    parser.add_argument("--time-limit", type=float, default=20, help="seconds for a front, for the MIPs and pymoo")
    parser.add_argument("--duel", default="10-low-10", help="the class on which both NSGA-IIs run several seeds")
    parser.add_argument("--seeds", type=int, default=1, help="how many")
    parser.add_argument("--generations", type=int, default=1500, help="of both NSGA-IIs")
    parser.add_argument("--out", type=Path, default=Path("out/peers"), help="for the runs and peers.png")
    args = parser.parse_args()

    # Compiling and Python's own caches are paid for once, so no method is timed with them.
    with tempfile.TemporaryDirectory() as folder:
        for method in METHODS:
            Bench(Path(folder), time_limit=2, generations=1).run(method, "2-2-3")
    bench = Bench(args.out / "runs", args.time_limit, args.generations)
    duel = {
        method: [run for seed in range(args.seeds) if (run := bench.run(method, args.duel, seed, limited=False))]
        for method in (OURS, PYMOO)
    }
    rows: list[list[str]] = []
    for name in args.problems:
        runs = {m: duel[m][0] if name == args.duel and m in duel else bench.run(m, name) for m in METHODS}
        if not rows:
            plot(f"The fronts on {name}", {m: run[:2] for m, run in runs.items() if run}, args.out / "peers.png")
        rows += headline_rows(name, runs)

    print("Dearer: against the cheapest plan of any method, over the levels 10, 20, ..., 100% that a method covers.\n")
    header = [
        "Problem",
        "Method",
        "Seconds",
        "Plans",
        "Service covered",
        "Dearer, median",
        "Worst",
        "Hypervolume",
        "Note",
    ]
    print_table(header, rows)
    print(f"The two NSGA-IIs on {args.duel}, {args.generations:,} generations, medians of {args.seeds} seeds:\n")
    print_table(["Method", "Seconds", "Hypervolume", "Its range"], seed_rows(duel[OURS], duel[PYMOO]))
    print("A plant with shared parts, beside HiGHS on the strong MIP:\n")
    print_table(["Service", "Seconds", "Partout", "HiGHS", "Dearer"], list(shared_rows(bench.folder)))


if __name__ == "__main__":
    main()

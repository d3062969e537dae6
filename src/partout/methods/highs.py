"""Solving a `Program` with HiGHS, under a run's clock and Ctrl-C.

HiGHS fixes its number of threads at a thread's first solve, and refuses any other number there afterwards. So every
solve has a thread of its own, which neither heeds nor changes what the caller's own models use.
"""

import math
import tempfile
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from pathlib import Path
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import ArrayLike

from partout.methods.linear.program import Program, compressed, limits
from partout.methods.run import Run
from partout.model.arrays import Floats, Ints
from partout.model.errors import InputError

_Status = highspy.HighsModelStatus
_CUT_SHORT = (_Status.kTimeLimit, _Status.kInterrupt, _Status.kSolutionLimit, _Status.kIterationLimit)

_WAKE = 0.05
"""Seconds between chances for Python to handle Ctrl-C while it waits for HiGHS."""

_PATIENCE = 1.0
"""Seconds to wait for HiGHS once the run stops. It is deaf during a large relaxation, and then ends by itself later."""


class Answer(NamedTuple):
    """What a solve gave. HiGHS works to tolerances, so a solution must be re-costed before it is believed."""

    solution: Floats | None
    bound: float
    """No solution has a lower objective. Minus infinity if nothing was proven."""
    optimal: bool
    cut_short: bool


def load(program: Program, **options: bool | int | float | str) -> highspy.Highs:
    """A silent HiGHS that holds the program, and proves optima without a relative gap."""
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    for name, value in {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, **options}.items():
        highs.setOptionValue(name, value)
    highs.passModel(_as_lp(program))
    return highs


def model_text(program: Program, column_names: list[str], row_names: list[str], suffix: str) -> bytes:
    """The program in the format of a file that ends in `suffix`, ".lp" or ".mps"."""
    lp = _as_lp(program)
    lp.model_name_, lp.col_names_, lp.row_names_ = "partout", column_names, row_names
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.silent()
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, f"model{suffix}")
        if highspy.HighsStatus.kError in (highs.passModel(lp), highs.writeModel(str(path))):
            raise InputError("The model holds numbers too large for a solver. Use larger units for the quantities.")
        return path.read_bytes()


def _as_lp(program: Program) -> highspy.HighsLp:
    lp = highspy.HighsLp()
    lp.col_lower_, lp.col_upper_ = limits(program.column_blocks)
    lp.row_lower_, lp.row_upper_ = limits(program.row_blocks)
    lp.num_col_, lp.num_row_ = len(program.cost), len(lp.row_lower_)
    lp.col_cost_ = program.cost
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = (part.tolist() for part in program.matrix())
    if program.whole.any():
        kinds = highspy.HighsVarType
        lp.integrality_ = [kinds.kInteger if whole else kinds.kContinuous for whole in program.whole]
    return lp


def add_rows(highs: highspy.Highs, *, lower: ArrayLike, rows: Ints, columns: Ints, factors: Floats) -> None:
    """Add rows that are at least `lower`. `rows` numbers them from 0, term by term."""
    least = np.asarray(lower, dtype=np.float64)
    starts, places, values = compressed(rows, columns, factors, len(least))
    unlimited = np.full(len(least), np.inf)
    highs.addRows(len(least), least, unlimited, len(values), starts.astype(np.int32), places.astype(np.int32), values)


def fix(highs: highspy.Highs, columns: Ints, values: Floats) -> None:
    """Hold columns at values. They need no longer be whole, so a program with all its lots fixed is linear."""
    indices = columns.astype(np.int32)
    highs.changeColsBounds(len(indices), indices, values, values)
    highs.changeColsIntegrality(len(indices), indices, np.zeros(len(indices), dtype=np.uint8))


def start_from(highs: highspy.Highs, columns: Ints, values: Floats) -> None:
    """Give the next solve a solution to beat. HiGHS works out the columns that are left out."""
    highs.setSolution(len(columns), columns.astype(np.int32), values)


def minimise(highs: highspy.Highs, run: Run | None, seconds: float = math.inf, steps: float = math.inf) -> Answer:
    """Solve until done, until `seconds` have passed, or until the run stops. Without a run, nothing interrupts it.

    `steps` limits a MIP repeatably: each is a round of cuts, or a part of the search of about that size or less.
    After an answer that is cut short, HiGHS may still be winding down, and must not be used again.
    """
    stop = threading.Event()
    so_far = Answer(None, -math.inf, optimal=False, cut_short=True)

    def interrupt(event: Any) -> None:
        if stop.is_set() or (run is not None and run.stopping) or not threading.main_thread().is_alive():
            event.interrupt()

    def note_bound(event: Any) -> None:
        nonlocal so_far, steps
        steps -= 1
        if steps <= 0:
            stop.set()
        if math.isfinite(event.data_out.mip_dual_bound):
            so_far = so_far._replace(bound=event.data_out.mip_dual_bound)
        interrupt(event)

    def note_solution(event: Any) -> None:
        nonlocal so_far
        so_far = so_far._replace(solution=np.array(event.data_out.mip_solution))

    def work() -> None:
        hooks = [
            (highs.cbSimplexInterrupt, interrupt),
            (highs.cbMipInterrupt, note_bound),
            (highs.cbMipImprovingSolution, note_solution),
        ]
        for hook, listener in hooks:
            hook.subscribe(listener)
        highs.run()
        for hook, listener in hooks:
            hook.unsubscribe(listener)

    # HiGHS counts its limit from its first solve, not from this one.
    highs.setOptionValue("time_limit", highs.getRunTime() + min(seconds, run.remaining if run else math.inf))
    solving = _apart(work)
    try:
        while not solving.done() and not (run is not None and run.stopping):
            wait([solving], _WAKE)
    finally:
        stop.set()
    if not wait([solving], _PATIENCE).done:
        return so_far
    solving.result()
    return _answer(highs)


def finish(highs: highspy.Highs) -> None:
    """Solve a program that is too small to need interrupting."""
    highs.setOptionValue("threads", 1)
    _apart(highs.run).result()


def _apart(work: Callable[[], object]) -> Future[object]:
    done: Future[object] = Future()

    def run() -> None:
        try:
            done.set_result(work())
        except BaseException as error:
            done.set_exception(error)
        finally:
            highspy.Highs.resetThreadScheduler(False)

    # Python waits for it at exit. A daemon that returned from HiGHS while Python shuts down would abort the process.
    threading.Thread(target=run, name="highs", daemon=False).start()
    return done


def _answer(highs: highspy.Highs) -> Answer:
    status, info = highs.getModelStatus(), highs.getInfo()
    optimal, cut_short = status == _Status.kOptimal, status in _CUT_SHORT
    found = optimal or info.primal_solution_status == highspy.kSolutionStatusFeasible
    # A claim of infeasibility proves nothing here: HiGHS has been seen to make it of feasible programs.
    if info.mip_node_count >= 0 and (optimal or cut_short):
        bound = info.mip_dual_bound
    else:
        bound = info.objective_function_value if optimal else -math.inf
    solution = np.array(highs.getSolution().col_value) if found else None
    return Answer(solution, bound if math.isfinite(bound) else -math.inf, optimal, cut_short)

"""HiGHS stays out of the caller's way: off its thread, and never still running when Python exits."""

import subprocess
import sys
import threading

import highspy
import pytest
from plain_mip import least_cost
from problems import random_problem

import partout
from partout.methods import highs
from partout.methods.linear.formulation import cost_program
from partout.methods.run import Options, Run

ABANDONED = """
import atexit, sys, threading, time
import partout
from partout.methods import highs
from partout.methods.linear.formulation import cost_program
from partout.methods.run import Options, Run

def abandon():
    highs._PATIENCE, run = 0, Run(Options())
    problem = partout.generate(products=2, parts="low", periods=4, seed=1)
    solver = highs.load(cost_program(problem, 0.8, "paper").program)

    def fall_deaf(_):
        if not run.stopping:
            run.stopped = "interrupted"
            time.sleep(float(sys.argv[1]))

    solver.cbMipInterrupt.subscribe(fall_deaf)
    assert highs.minimise(solver, run).cut_short

atexit.register(lambda: print(threading.active_count()))
"""


@pytest.mark.parametrize("method", ["decomposition", "exact", "reverse-mrp"])
def test_no_solve_runs_on_the_callers_thread(method, monkeypatch):
    """HiGHS would then refuse the caller's own model on any other number of threads."""
    threads, run = [], highspy.Highs.run

    def recording(solver):
        threads.append(threading.current_thread())
        return run(solver)

    monkeypatch.setattr(highspy.Highs, "run", recording)
    partout.solve(random_problem(1, ["no_overtime", "setup_time"], periods=3), method=method, service=1, threads=1)
    assert threads
    assert threading.current_thread() not in threads


def test_a_solver_that_is_slow_to_stop_is_not_waited_for(monkeypatch):
    """HiGHS is deaf to Ctrl-C during a large relaxation. What it had found by then must not be lost."""
    monkeypatch.setattr(highs, "_PATIENCE", 0.01)
    problem, run, release = random_problem(0, periods=3), Run(Options()), threading.Event()
    program = cost_program(problem, 0.8, "paper").program
    solver = highs.load(program)
    found = []

    def fall_deaf(_):
        if found:
            run.stopped = "interrupted"
            release.wait(60)

    solver.cbMipImprovingSolution.subscribe(found.append)
    solver.cbMipInterrupt.subscribe(fall_deaf)
    answer = highs.minimise(solver, run)
    release.set()
    assert answer.cut_short
    assert answer.bound <= least_cost(problem, 0.8) <= answer.solution @ program.cost + 1e-6


def test_python_waits_at_exit_for_a_solver_that_was_given_up():
    """One that came back during the shutdown would abort the process."""
    done = subprocess.run([sys.executable, "-c", f"{ABANDONED}abandon()", "0.5"], capture_output=True, check=True)
    assert (done.stdout.split(), done.stderr) == ([b"1"], b"")


def test_the_command_does_not_wait_for_it():
    """Its files are written, and Ctrl-C must end it."""
    code = f"{ABANDONED}abandon(); sys.argv[1:] = ['--version']; from partout.cli import main; main()"
    done = subprocess.run([sys.executable, "-c", code, "3600"], capture_output=True, check=True, timeout=120)
    assert b"partout" in done.stdout

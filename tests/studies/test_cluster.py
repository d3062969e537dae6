"""Batches on real Dask processes, all started here and on loopback."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import partout
from partout.studies import cluster, work

distributed = pytest.importorskip("distributed")
psutil = pytest.importorskip("psutil")

LEVELS = [0.5, 0.9]
PATIENCE = 300
"""Seconds after which a test counts as hung. A worker may have to compile first."""


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return value


class Cluster:
    """`dask scheduler` and `dask worker`, each in an empty folder of its own."""

    def __init__(self, folder):
        self.folder, self.processes = folder, {}

    def start(self, name, *arguments):
        (self.folder / name).mkdir()
        private = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        command = [sys.executable, "-m", "dask", *arguments, *private]
        self.processes[name] = subprocess.Popen(command, cwd=self.folder / name, stderr=subprocess.DEVNULL)

    def start_scheduler(self):
        file = self.folder / "scheduler.json"
        self.start("scheduler", "scheduler", "--port", "0", "--scheduler-file", str(file))
        self.address = json.loads(until(lambda: file.exists() and file.read_text()))["address"]

    def start_worker(self, name, threads):
        self.start(name, "worker", self.address, "--name", name, "--nthreads", str(threads), "--no-nanny")


@pytest.fixture
def pool():
    with ThreadPoolExecutor(1) as pool:
        yield pool


@pytest.fixture
def dask_cluster(tmp_path, pool):
    """Ends before `pool` does, which frees a batch that is still waiting."""
    started = Cluster(tmp_path)
    try:
        started.start_scheduler()
        yield started
    finally:
        for process in started.processes.values():
            process.kill()
            process.wait()


def assert_as_solved_alone(results, sites, tmp_path):
    assert [result.status for result in results] == ["solved"] * len(sites)
    for result, site in zip(results, sites, strict=True):
        partout.save(partout.solve(partout.read(site), service=LEVELS), tmp_path / "alone")
        assert (result.folder / "result.json").read_text() == (tmp_path / "alone" / "result.json").read_text()


def test_a_worker_killed_at_work_loses_nothing(dask_cluster, pool, sites, tmp_path, monkeypatch):
    """Its problem must go to the other worker. Paths are relative, so neither worker could find the files."""
    dask_cluster.start_worker("victim", threads=1)
    dask_cluster.start_worker("survivor", threads=2)
    monkeypatch.chdir(tmp_path)
    with distributed.Client(dask_cluster.address, set_as_default=False) as watcher:
        watcher.wait_for_workers(2, timeout=PATIENCE)
        victim = next(at for at, about in watcher.scheduler_info()["workers"].items() if about["name"] == "victim")
        paths = [site.relative_to(tmp_path) for site in sites]
        running = pool.submit(partout.batch, paths, "out", scheduler=dask_cluster.address, service=LEVELS)
        until(lambda: watcher.processing()[victim] or running.done())
        dask_cluster.processes["victim"].kill()
        assert not running.done()
        results = running.result(PATIENCE)
        assert list(watcher.nthreads().values()) == [2]
    assert_as_solved_alone(results, sites, tmp_path)
    assert not list((tmp_path / "survivor").rglob("*.json"))


def test_a_lost_scheduler_ends_the_batch(dask_cluster, pool, sites, tmp_path, monkeypatch):
    """With no workers a batch waits and says so; with no scheduler it must not wait for ever."""
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 3)
    stages = []
    running = pool.submit(
        partout.batch, sites, tmp_path / "out", scheduler=dask_cluster.address, progress=lambda s, _: stages.append(s)
    )
    until(lambda: "waiting for a worker to join the scheduler" in stages or running.done())
    dask_cluster.processes["scheduler"].kill()
    with pytest.raises(ConnectionError, match="scheduler was lost"):
        running.result(PATIENCE)


def test_a_local_cluster_is_private_and_outlives_its_worker(sites, tmp_path):
    """Anyone who can reach a Dask port can run code there. The only worker is killed, and must be started again."""
    me, listening = psutil.Process(), []
    others = set(me.children(recursive=True))
    ports = {c.laddr for c in me.net_connections()}

    def sabotage(stage, _):
        if stage.endswith(": solved") and not listening:
            (worker,) = [child for child in set(me.children()) - others if child.net_connections()]
            sockets = [c for process in (me, worker) for c in process.net_connections() if c.laddr not in ports]
            listening.extend(c.laddr.ip for c in sockets if c.status == psutil.CONN_LISTEN)
            worker.kill()

    results = partout.batch(sites, tmp_path / "out", workers=1, service=LEVELS, progress=sabotage)
    assert set(listening) == {"127.0.0.1"}
    assert_as_solved_alone(results, sites, tmp_path)
    assert not any(child.net_connections() for child in set(me.children(recursive=True)) - others)


@pytest.mark.skipif(sys.platform == "win32", reason="needs process groups")
def test_ctrl_c_keeps_what_is_finished(tmp_path):
    """The terminal sends it to the workers too. The second problem would take ten minutes."""
    partout.save(partout.generate(products=1, parts=1, periods=1), tmp_path / "quick")
    partout.save(partout.generate(products=30, periods=30), tmp_path / "slow")
    flags = ["--out", "out", "--workers", "1", "--method", "exact", "--time-limit", "600"]
    command = [sys.executable, "-m", "partout", "batch", "quick", "slow", *flags]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True, start_new_session=True) as run:
        try:
            assert any("quick: solved" in line for line in run.stderr)
            os.killpg(run.pid, signal.SIGINT)
            rest = run.communicate(timeout=PATIENCE)[1]
        finally:
            run.kill()
    assert (run.returncode, rest.count("\n")) == (130, 1), rest
    rows = (tmp_path / "out" / "summary.csv").read_text().splitlines()[1:]
    assert [row.split(",")[:2] for row in rows] == [["quick", "solved"], ["slow", "not run"]]


def test_an_address_without_a_scheduler_is_a_wrong_call(sites, tmp_path, monkeypatch):
    """The port is held here, and nothing listens on it."""
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        with pytest.raises(partout.InputError, match="No Dask scheduler answers"):
            partout.batch(sites, tmp_path / "out", scheduler=f"tcp://127.0.0.1:{held.getsockname()[1]}")
    assert not (tmp_path / "out").exists()


def test_a_worker_of_another_version_refuses():
    """Its plans could differ, or it could misread the task."""
    with pytest.raises(RuntimeError, match=r"Install 0\.0\.0 on every worker"):
        work.answer(b"0.0.0\n")

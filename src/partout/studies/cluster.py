"""Running tasks on Dask. Tasks and answers travel as bytes, so workers need no shared disk."""
# ruff: noqa: PLC0415 - Dask is an optional extra, and a worker may lack Partout.

import logging
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager
from importlib.util import find_spec
from itertools import chain, islice
from queue import Empty, SimpleQueue
from typing import Any

from partout.model.errors import Fault, InputError

_LOOPBACK = "127.0.0.1"

_CONNECT_SECONDS = 10
"""Long enough for a scheduler that was started a moment ago, short enough for a mistyped address."""

_POLL_SECONDS = 0.5
"""How soon a worker that joins is noticed."""

_LOCAL_CONFIG = {
    "distributed.worker.multiprocessing-method": "spawn",
    "distributed.worker.profile.enabled": False,
    "distributed.worker.preload": ["partout.studies.local_worker"],
    # Dask's own value has every large array fetch its memory from the system anew, which slows large problems.
    "distributed.nanny.pre-spawn-environ.MALLOC_TRIM_THRESHOLD_": None,
    # Without routes, the web servers that Dask always opens serve nothing, and start-up imports less.
    "distributed.scheduler.http.routes": [],
    "distributed.worker.http.routes": [],
}


def require_dask() -> None:
    if find_spec("distributed") is None:
        fix = 'In Partout\'s folder, run: pip install ".[batch]"'
        raise InputError(Fault("Running a batch needs Dask, which is not installed.", fix))


def on_dask(
    tasks: Iterator[tuple[int, bytes]], *, scheduler: str | None, workers: int, on_wait: Callable[[], None]
) -> Generator[tuple[int, bytes | str], None, None]:
    """Yield each task's number with its answer, or with the reason why it has none, as they finish.

    No more tasks are out than the workers have threads. So none waits behind a long one, only a few problems are in
    memory, and a task that crashes its worker casts no suspicion on others. With no tasks, no cluster is started.
    """
    first = list(islice(tasks, workers))
    if not first:
        return
    waiting = chain(first, tasks)
    call = _portable_call()
    with _connected(scheduler, len(first)) as client:
        running: dict[Any, int] = {}
        finished: SimpleQueue[Any] = SimpleQueue()
        upcoming = next(waiting, None)
        while running or upcoming:
            try:
                done = [finished.get(timeout=_POLL_SECONDS if running else 0)]
            except Empty:
                done = []
            threads = sum(client.nthreads().values())
            if not threads and scheduler:
                on_wait()
            # The next task goes out before an answer is fetched, so that no worker waits for the client's disk.
            while upcoming and len(running) - len(done) - finished.qsize() < max(threads, 1):
                future = client.submit(call, upcoming[1], pure=False)
                future.add_done_callback(finished.put)
                running[future] = upcoming[0]
                upcoming = next(waiting, None)
            for future in done:
                yield running.pop(future), _answer(future)


def _answer(future: Any) -> bytes | str:
    """If the answer has died with its worker, this waits until another has computed it again."""
    from distributed import KilledWorker

    try:
        return bytes(future.result())
    except KilledWorker:
        return "Each worker that took it died. It may need more memory than a worker has."
    except Exception as error:
        if future.cancelled():
            raise
        return f"{type(error).__name__}: {error}"


def _portable_call() -> Callable[[bytes], bytes]:
    # A nested function is pickled whole, so the scheduler needs no Partout, and a worker without it can say so.
    def solve(task: bytes) -> bytes:
        try:
            from partout.studies.work import answer
        except ImportError as error:
            raise ImportError(f"{error}. Install the same version of Partout on every worker.") from None
        return answer(task)

    return solve


@contextmanager
def _connected(scheduler: str | None, workers: int) -> Iterator[Any]:
    import dask
    from distributed import Client
    from distributed.client import ClosedClientError, FutureCancelledError

    with ExitStack() as stack:
        # A large problem is a large task by design: scattered data would be lost with the worker that holds it.
        stack.enter_context(dask.config.set({"distributed.admin.large-graph-warning-threshold": "1TB"}))
        target = scheduler or stack.enter_context(_local_cluster(workers))
        try:
            client = Client(target, timeout=_CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
        except (OSError, ValueError) as error:
            fix = "Start one with `dask scheduler` and give the address that it prints, such as tcp://HOST:8786."
            raise InputError(Fault(f'No Dask scheduler answers at "{scheduler}" ({error}).', fix)) from None
        stack.enter_context(client)
        try:
            yield client
        except (OSError, CancelledError, FutureCancelledError, ClosedClientError) as error:
            raise ConnectionError(f"The Dask scheduler was lost ({error}). Run again to do what is left.") from None


@contextmanager
def _local_cluster(workers: int) -> Iterator[Any]:
    import dask
    from distributed import LocalCluster

    with dask.config.set(_LOCAL_CONFIG):
        cluster = LocalCluster(  # type: ignore[no-untyped-call]
            n_workers=workers,
            threads_per_worker=1,
            processes=True,
            host=_LOOPBACK,
            protocol="tcp",
            dashboard_address=None,
            # The scheduler opens a web server even with no dashboard; by default on Dask's well-known port.
            scheduler_kwargs={"dashboard_address": f"{_LOOPBACK}:0"},
            # Dask pauses a worker near its limit, which would stall a large problem that fits in the machine.
            memory_limit=0,
            silence_logs=logging.CRITICAL,
        )
        with cluster:
            yield cluster

"""Dask loads this into each worker of a local cluster as it starts, or starts again after a crash."""

import signal


def dask_setup(worker: object) -> None:
    # Ctrl-C reaches every process of the terminal. Only the client should act on it.
    signal.signal(signal.SIGINT, signal.SIG_IGN)

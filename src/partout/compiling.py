"""Hearing when kernels are compiled, without loading the compiler."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

_watchers: list[tuple[Callable[[], None], Callable[[], None]]] = []
_depth = 0
"""Compiling a kernel compiles those that it calls. Numba's own lock keeps two threads from doing so at once."""


@contextmanager
def watching_compiler(on_start: Callable[[], None], on_end: Callable[[], None]) -> Iterator[None]:
    """Call back around each compilation that the cache could not spare."""
    _watchers.append((on_start, on_end))
    try:
        yield
    finally:
        _watchers.remove((on_start, on_end))


def started() -> None:
    global _depth
    _depth += 1
    for on_start, _ in _watchers[:] if _depth == 1 else ():
        on_start()


def ended() -> None:
    global _depth
    _depth -= 1
    for _, on_end in _watchers[:] if _depth == 0 else ():
        on_end()

"""Compiling kernels with Numba, and keeping them between runs.

Numba's own cache fails on a read-only install, and misses a change to a callee in another file. So kernels are cached
in the user's cache folder, under a hash of every kernel source in their package.
"""

import hashlib
import inspect
import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba import extending
from numba.core import event
from numba.core.runtime import rtsys

_F = TypeVar("_F", bound=Callable[..., Any])


def kernel(function: _F) -> _F:
    """Compile a function that Python calls. It releases the GIL, and is cached on disk."""
    return _cached(function)


def lean_kernel(function: _F) -> _F:
    """Like `kernel`, without reference counting: far cheaper calls, but it cannot allocate or return arrays."""
    return _cached(function, _nrt=False)


def step(function: _F) -> _F:
    """Compile a function that only kernels call, and that does not allocate."""
    return cast(_F, numba.njit(**_STEP)(function))


def inlined(function: _F) -> _F:
    """A `step` that is merged into its callers."""
    return cast(_F, numba.njit(**_STEP, forceinline=True)(function))


def intrinsic(typer: Callable[..., Any]) -> Callable[..., Any]:
    """Define a function for kernels by the LLVM code that `typer` emits."""
    function: Callable[..., Any] = extending.intrinsic(typer)
    return function


_STEP: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cpython_wrapper": True, "no_cfunc_wrapper": True}


@contextmanager
def watching_compiler(on_start: Callable[[], None], on_end: Callable[[], None]) -> Iterator[None]:
    """Call back around each compilation that the cache could not spare."""

    class Listener(event.Listener):  # type: ignore[misc]
        depth = 0

        def on_start(self, _: object) -> None:
            self.depth += 1
            if self.depth == 1:
                on_start()

        def on_end(self, _: object) -> None:
            self.depth -= 1
            if self.depth == 0:
                on_end()

    with event.install_listener("numba:compile", Listener()):
        yield


def _cached(function: _F, **options: bool) -> _F:
    folder = _cache_folder(Path(inspect.getfile(function)).parent)
    before = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder or "")
    try:
        compiler = numba.njit(nogil=True, cache=bool(folder), error_model="numpy", no_cfunc_wrapper=True, **options)
        compiled = compiler(function)
    finally:
        numba.config.CACHE_DIR = before
    _load_without_compiler(getattr(compiled, "_cache", None))
    return cast(_F, compiled)


def _load_without_compiler(store: Any) -> None:
    """Before it reads its cache, Numba sets up its whole compiler, for half a second. Kernels need only its runtime."""

    def load(signature: Any, context: Any) -> Any:
        rtsys.initialize(context)
        with suppress(OSError):
            return store._load_overload(signature, context)

    if hasattr(store, "_load_overload"):
        store.load_overload = load


@cache
def _cache_folder(package: Path) -> Path | None:
    digest = hashlib.sha256(numba.__version__.encode())
    for path in [Path(__file__), *sorted(package.glob("*.py"))]:
        source = path.read_bytes()
        if b"partout.jit" in source or b"numba" in source:
            digest.update(source)
    for root in _cache_roots():
        with suppress(OSError):
            root.mkdir(mode=0o700, parents=True, exist_ok=True)
            # The cache holds machine code, so a folder that another user made is not to be trusted.
            if hasattr(os, "getuid") and root.stat().st_uid != os.getuid():
                continue
            folder = root / f"{package.name}-{digest.hexdigest()[:16]}"
            folder.mkdir(exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


def _cache_roots() -> Iterator[Path]:
    if chosen := os.environ.get("PARTOUT_CACHE_DIR") or os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen) / "partout"
    if base := os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME"):
        yield Path(base) / "partout"
    with suppress(RuntimeError):
        yield Path.home() / ".cache" / "partout"
    with suppress(OSError):
        yield Path(tempfile.gettempdir()) / f"partout-{os.getuid() if hasattr(os, 'getuid') else 'cache'}"

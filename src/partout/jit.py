"""Compiling kernels with Numba, and keeping them between runs.

Numba's own cache fails on a read-only install or a damaged file, and misses a change to a callee in another file. So
kernels are cached in the user's cache folder, under a hash of every kernel source in their package.
"""

import copy
import hashlib
import inspect
import os
import pickle
import sys
import tempfile
import uuid
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba import extending, types
from numba.core import caching, codegen, compiler, event, serialize
from numba.core.runtime import rtsys

from partout import compiling

_F = TypeVar("_F", bound=Callable[..., Any])


def kernel(function: _F) -> _F:
    """Compile a function that Python calls. It releases the GIL, and is cached on disk."""
    return _cached(function)


def lean_kernel(function: _F) -> _F:
    """Like `kernel`, without reference counting: far cheaper calls, but it cannot allocate or return arrays."""
    return _cached(function, _nrt=False)


def step(function: _F) -> _F:
    """Compile a function that only kernels call, and that does not allocate."""
    return _step(function)


def inlined(function: _F) -> _F:
    """A `step` that is merged into its callers."""
    return _step(function, forceinline=True)


def intrinsic(typer: Callable[..., Any]) -> Callable[..., Any]:
    """Define a function for kernels by the LLVM code that `typer` emits."""
    function: Callable[..., Any] = extending.intrinsic(typer)
    return function


def _step(function: _F, **options: bool) -> _F:
    hidden = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    compiled = numba.njit(error_model="numpy", pipeline_class=_StepCompiler, **hidden, **options)(function)
    if template := getattr(compiled, "get_call_template", None):
        # Numba would compile it anew for each constant that it is called with.
        compiled.get_call_template = lambda args, keywords: template(tuple(map(types.unliteral, args)), keywords)
    return cast(_F, compiled)


class _StepLibrary(codegen.JITCodeLibrary):  # type: ignore[misc]
    """A step runs only as part of a kernel, which is optimised and assembled whole. Doing so for each step as well
    would take a third of all compiling."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0

    @property
    def codegen(self) -> Any:
        """With no machine code there is nowhere to store a pointer to Python's objects, which a step never uses."""
        detached = copy.copy(self._codegen)
        detached.set_env = lambda *_: None
        return detached


class _StepCompiler(compiler.Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        self.state.library = _StepLibrary(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


class _Listener(event.Listener):  # type: ignore[misc]
    def on_start(self, _: object) -> None:
        compiling.started()

    def on_end(self, _: object) -> None:
        compiling.ended()


event.register("numba:compile", _Listener())


def _cached(function: _F, **options: bool) -> _F:
    compiled = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)(function)
    if hasattr(compiled, "_cache"):  # It is a plain function when the compiler is switched off.
        compiled._cache = _Cache(function)
    return cast(_F, compiled)


class _Cache(caching.NullCache):  # type: ignore[misc]
    """A file for each kernel and signature, led by its own checksum. Whatever goes wrong with one is a miss."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    def _file(self, signature: Any, codegen: Any) -> Path | None:
        folder = _cache_folder(Path(inspect.getfile(self._function)).parent)
        key = hashlib.sha256(repr((self._function.__module__, signature, codegen.magic_tuple())).encode())
        return folder and folder / f"{self._function.__name__}-{key.hexdigest()[:16]}.nbc"

    def load_overload(self, signature: Any, context: Any) -> Any:
        # Numba would set up its whole compiler here, for half a second. Kernels need only its runtime.
        rtsys.initialize(context)
        with suppress(Exception):
            if file := self._file(signature, context.codegen()):
                content = file.read_bytes()
                # Damaged machine code would not raise: it would crash, or compute wrongly.
                if hashlib.sha256(content[32:]).digest() == content[:32]:
                    return compiler.CompileResult._rebuild(context, *pickle.loads(content[32:]))
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError):
            if file := self._file(signature, compiled.codegen):
                content = serialize.dumps(compiled._reduce())
                staged = file.with_suffix(f".{uuid.uuid4().hex}")
                staged.write_bytes(hashlib.sha256(content).digest() + content)
                staged.replace(file)


@cache
def _cache_folder(package: Path) -> Path | None:
    digest = hashlib.sha256(f"{numba.__version__} {sys.version}".encode())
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

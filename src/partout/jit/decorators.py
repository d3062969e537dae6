"""Marking functions to be compiled by Numba."""

import copy
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba import extending, types
from numba.core import codegen, compiler, event

from partout import compiling
from partout.jit.cache import KernelCache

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
        compiled._cache = KernelCache(function)
    return cast(_F, compiled)

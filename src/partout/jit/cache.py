"""Keeping compiled kernels between runs.

Numba's own cache fails on a read-only install or a damaged file, and misses a change to a callee in another file. So
kernels are cached in the user's cache folder, under a hash of every kernel source in their package.
"""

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
from typing import Any

import numba
from numba.core import caching, compiler, serialize
from numba.core.runtime import rtsys


class KernelCache(caching.NullCache):  # type: ignore[misc]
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
    for path in [*sorted(Path(__file__).parent.glob("*.py")), *sorted(package.glob("*.py"))]:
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

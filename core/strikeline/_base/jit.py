"""The decorators of compiled code.

Kernels are serial and release the GIL: the block runner's threads provide the parallelism. Under `fastmath`,
`isnan` is always false, so kernels take masks and never see a NaN.
"""

import hashlib
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from llvmlite.binding import Linkage
from numba.core.compiler import Compiler

F = TypeVar("F", bound=Callable[..., Any])
_OPTIONS = {"nogil": True, "fastmath": True, "error_model": "numpy"}


class _SelfContained(Compiler):
    """Binds a kernel to its own copies of the functions that it calls.

    numba leaves them weak symbols. A fresh kernel then calls the callees as they were compiled alone, and one from the
    cache calls its own, optimised again. They round differently, so a seed would give two results.
    """

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        library = self.state.library = self.state.targetctx.codegen().create_library(function.__qualname__)
        library.enable_object_caching()
        finalize = library._finalize_final_module

        def finalize_privately() -> None:
            for callee in library._final_module.functions:
                if callee.linkage == Linkage.linkonce_odr and not callee.is_declaration:
                    callee.linkage = Linkage.internal
            finalize()

        library._finalize_final_module = finalize_privately
        return super().compile_extra(function)


def kernel(function: F) -> F:
    """Compile on first use, and keep the machine code on disk where a folder is writable."""
    compiled = numba.njit(pipeline_class=_SelfContained, **_OPTIONS)(function)
    try:
        compiled.enable_caching()
    except RuntimeError:
        return cast(F, compiled)
    # numba stamps a cache with the kernel's own file alone; callees in other files must count too.
    index = getattr(getattr(compiled, "_cache", None), "_cache_file", None)
    if index is not None:
        index._source_stamp = (index._source_stamp, _callees_digest(function))
    return cast(F, compiled)


def inline(function: F) -> F:
    """Scalar physics that LLVM folds into the kernel that calls it, so that the kernel's loop vectorises."""
    return cast(F, numba.njit(forceinline=True, **_OPTIONS)(function))


def _callees_digest(function: Callable[..., Any]) -> str:
    """A digest of every file whose compiled functions this one's module can reach."""
    files: set[str] = set()
    pending = [function]
    while pending:
        current = pending.pop()
        if current.__code__.co_filename not in files:
            files.add(current.__code__.co_filename)
            pending += [v.py_func for v in list(current.__globals__.values()) if numba.extending.is_jitted(v)]
    return "".join(_file_digest(name) for name in sorted(files))


@cache
def _file_digest(name: str) -> str:
    if getattr(sys, "frozen", False):
        return ""  # A bundle has no sources, and numba stamps its caches with the executable.
    return hashlib.sha256(Path(name).read_bytes()).hexdigest()[:16]

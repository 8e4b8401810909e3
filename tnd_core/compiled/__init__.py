"""How numerical kernels are compiled, and the array types they share."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from tnd_core.compiled.cache import cache_folder

Floats = NDArray[np.float64]
Ints = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]

# In kernels, `signed` gives an index one type, so that a function is compiled once, and
# `unsigned` spares numba its check for negative indices.
signed = cast(Callable[[Any], int], np.int64)
unsigned = cast(Callable[[Any], int], np.uint64)

_Function = TypeVar("_Function", bound=Callable[..., Any])


def _where_known(**options: bool) -> dict[str, Any]:
    """These options are numba's private ones. They only save time, so a release that drops one does without it."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {}
    return {name: value for name, value in options.items() if hasattr(CPUTargetOptions, name)}


_OPTIONS = {"error_model": "numpy", **_where_known(_nrt=False)}
_NO_ENTRY_POINT = _where_known(no_cpython_wrapper=True, no_cfunc_wrapper=True)


def kernel(function: _Function) -> _Function:
    """Compile `function`, cached on disk and free of the GIL.

    Kernels allocate nothing: their callers pass every array in. That lets numba drop its
    reference counting, which otherwise costs more than a small kernel's own work.
    """
    folder, settings = cache_folder(), vars(numba.config)
    others = settings.get("CACHE_DIR")  # numba reads it here and now, so other programs' kernels keep their place
    settings["CACHE_DIR"] = str(folder)
    try:
        return cast(_Function, numba.njit(cache=folder is not None, nogil=True, **_OPTIONS)(function))
    finally:
        settings["CACHE_DIR"] = others


def helper(function: _Function) -> _Function:
    """Compile a function that only kernels call. Having no Python entry point, it compiles faster."""
    return cast(_Function, numba.njit(**_OPTIONS, **_NO_ENTRY_POINT)(function))

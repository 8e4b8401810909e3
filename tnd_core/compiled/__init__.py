"""How numerical kernels are compiled, and the array types they share."""

import threading
from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any, TypeVar, cast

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
_setting_up = threading.Lock()


def _where_known(**options: bool) -> dict[str, Any]:
    """These options are numba's private ones. They only save time, so a release that drops one does without it."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {}
    return {name: value for name, value in options.items() if hasattr(CPUTargetOptions, name)}


class _Deferred:
    """Stands for a compiled function. numba takes long to load, so that waits until one is used."""

    def __init__(self, function: Callable[..., Any], compile_it: Callable[[Any], Any]) -> None:
        self._function = function
        self._compile_it = compile_it
        self._compiled: Any = None
        self.__doc__ = function.__doc__

    def compiled(self) -> Any:
        with _setting_up:
            if self._compiled is None:
                self._compiled = self._compile_it(self._function)
        return self._compiled

    def __call__(self, *arguments: Any) -> Any:
        function = self._compiled
        if function is None:  # only then is the lock taken
            function = self.compiled()
        return function(*arguments)


@lru_cache
def _njit() -> Callable[..., Any]:
    import numba
    from numba.extending import typeof_impl

    # One kernel that calls another then sees the compiled function.
    typeof_impl.register(_Deferred)(lambda deferred, context: typeof_impl(deferred.compiled(), context))
    return partial(numba.njit, error_model="numpy", **_where_known(_nrt=False))


def _with_entry_point(function: Callable[..., Any]) -> Any:
    from numba import config

    # numba reads these when a function is decorated. They are put back, so that other libraries keep their cache.
    folder = cache_folder()
    ours = {"CACHE_DIR": str(folder), "CACHE_LOCATOR_CLASSES": f"{__name__}.locator.Locator"}
    settings = vars(config)
    previous = {name: settings.get(name) for name in ours}
    settings.update(ours)
    try:
        return _njit()(cache=folder is not None, nogil=True)(function)
    finally:
        settings.update(previous)


def _without_entry_point(function: Callable[..., Any]) -> Any:
    return _njit()(**_where_known(no_cpython_wrapper=True, no_cfunc_wrapper=True))(function)


def kernel(function: _Function) -> _Function:
    """Compile `function`, cached on disk and free of the GIL.

    Kernels allocate nothing: their callers pass every array in. That lets numba drop its
    reference counting, which otherwise costs more than a small kernel's own work.
    """
    return cast(_Function, _Deferred(function, _with_entry_point))


def helper(function: _Function) -> _Function:
    """Compile a function that only kernels call. Having no Python entry point, it compiles faster."""
    return cast(_Function, _Deferred(function, _without_entry_point))

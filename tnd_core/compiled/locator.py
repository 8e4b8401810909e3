"""Tells numba where in the cache folder a kernel belongs."""

from pathlib import Path

from numba.core.caching import UserProvidedCacheLocator

from tnd_core.compiled.cache import PACKAGE, digest, make_writable_folder


class Locator(UserProvidedCacheLocator):
    """numba's own folders have long names, which depend on where the package is. These are short, and can be moved."""

    @classmethod
    def get_suitable_cache_subpath(cls, py_file: str) -> str:
        folder = Path(py_file).parent
        return digest((folder.relative_to(PACKAGE) if folder.is_relative_to(PACKAGE) else folder).as_posix().encode())

    def ensure_cache_path(self) -> None:
        make_writable_folder(Path(self.get_cache_path()))

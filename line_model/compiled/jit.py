"""The ways in which a function is compiled, and the memory that kernels work on."""

import contextlib
import math
from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar, cast

import numpy as np
from numba import njit
from numba.core import caching
from numba.extending import register_jitable
from numpy.typing import DTypeLike, NDArray

from line_model.compiled import cache
from line_model.compiled.linking import EntryCompiler, LinkOnlyCompiler

Array: TypeAlias = NDArray[Any]
Record: TypeAlias = Any
"""One element of a structured array. Kernels read and write its fields as attributes."""

BLOCK = np.int32
"""The type of a block's number."""

int64 = cast(Callable[[Any], int], np.int64)
"""Numba compiles a kernel again for each literal or narrower integer it is given, unless widened by this."""
uint64 = cast(Callable[[int], int], np.uint64)
"""As an index, it spares Numba its check for a negative one."""

_Function = TypeVar("_Function", bound=Callable[..., Any])
_CACHE_LINE = 64

# Without Numba's runtime a kernel cannot allocate, but neither does it count references to every
# array at every call, which would cost more than the arithmetic.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def entry(function: _Function) -> _Function:
    """A kernel that Python calls. It releases the GIL and is cached on disk."""
    dispatcher = njit(nogil=True, pipeline_class=EntryCompiler, **_OPTIONS)(function)
    if cache.folder(_package_of(function)) is not None:
        dispatcher._cache = _Cache(function)
    return cast(_Function, dispatcher)


def kernel(function: _Function) -> _Function:
    """A function that only other kernels call."""
    return _linked(function)


def inlined(function: _Function) -> _Function:
    """A kernel in an inner loop, where even a call would show."""
    return _linked(function, forceinline=True)


def outlined(function: _Function) -> _Function:
    """A kernel that is compiled once. Numba copies any other into its callers if the first is `inlined`."""
    return _linked(function, forceinline=False)


def _linked(function: _Function, **options: bool) -> _Function:
    compile_it = njit(no_cpython_wrapper=True, pipeline_class=LinkOnlyCompiler, **options, **_OPTIONS)
    return cast(_Function, compile_it(function))


def allow_in_kernels(*functions: Callable[..., Any]) -> None:
    """Let kernels call these plain functions, and let them call each other there."""
    for function in functions:
        register_jitable(forceinline=True, **_OPTIONS)(function)


def aligned_zeros(shape: tuple[int, ...], dtype: DTypeLike) -> Array:
    """An array in which no vector straddles a cache line, and that shares no line with another thread."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    memory = np.zeros(size + 2 * _CACHE_LINE, np.uint8)
    return np.ndarray(shape, dtype, memory, -memory.__array_interface__["data"][0] % _CACHE_LINE)


def new_record(dtype: np.dtype[Any]) -> Record:
    """A few numbers that kernels can change, all 0 at first."""
    return aligned_zeros((1,), dtype)[0]


@inlined
def copy(source: Array, target: Array) -> None:
    """`target[:] = source`, which in Numba would allocate."""
    for index in range(len(source)):
        target[index] = source[index]


def _package_of(function: Callable[..., Any]) -> str:
    return function.__module__.removeprefix("line_model.").partition(".")[0]


class _Locator(caching._CacheLocator):
    def __init__(self, package: str) -> None:
        self._package = package

    def get_cache_path(self) -> str | None:
        return cache.folder(self._package)

    def get_source_stamp(self) -> str:
        return cache.fingerprint(self._package)

    def get_disambiguator(self) -> str:
        return "entry"

    @classmethod
    def from_function(cls, py_func: Callable[..., Any], py_file: str) -> "_Locator":
        return cls(_package_of(py_func))


class _CacheFormat(caching.CompileResultCacheImpl):
    _locator_classes = (_Locator,)


class _Cache(caching.FunctionCache):
    """A cache that is full, read-only or damaged costs a compilation, and nothing worse."""

    _impl_class = _CacheFormat

    def load_overload(self, sig: object, target_context: object) -> object:
        try:
            # Numba would first import all of its compiler, for half a second. These kernels need none of it.
            return self._load_overload(sig, target_context)
        except Exception:  # unpickling a damaged file can raise anything
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: object, data: object) -> None:
        with contextlib.suppress(Exception):
            super().save_overload(sig, data)

"""The compiler's flags and the threads, which all the compiled peers share."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager
from typing import Any, TypeVar, cast

import job
import numba
import numpy as np
from numpy.typing import NDArray

Singles = NDArray[np.float32]
Floats = NDArray[np.floating[Any]]
Integers = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]
Function = TypeVar("Function", bound=Callable[..., object])

# The default tolerance. It is relative to the hull's size, but not column by column as hullbench's is.
EPS = 1e-9

BLAS = job.BLAS.select(user_api="blas")
FLAGS = {"cache": True, "nogil": True, "error_model": "numpy"}
FAST_MATH = {"nnan", "nsz", "contract", "reassoc"}


def strict(function: Function) -> Function:
    """Compiles the function with its arithmetic as written."""
    return cast(Function, numba.njit(**FLAGS)(function))


def fast(function: Function) -> Function:
    """Compiles the function with leave to reorder and fuse its arithmetic, which SIMD needs."""
    return cast(Function, numba.njit(fastmath=FAST_MATH, **FLAGS)(function))


def parallel(function: Function) -> Function:
    """The same as `fast`, and spreads the function's `prange` loop over the threads."""
    return cast(Function, numba.njit(parallel=True, fastmath=FAST_MATH, **FLAGS)(function))


def serial_blas() -> AbstractContextManager[object]:
    """Keeps each matrix product on the thread that calls it."""
    return cast(AbstractContextManager[object], BLAS.limit(limits=1))


class Threads:
    """A pool that outlives the calls, so that none pays for starting threads."""

    def __init__(self) -> None:
        self.count, self.pool = 1, ThreadPoolExecutor(1)

    def resize(self, count: int) -> None:
        self.count, self.pool = count, ThreadPoolExecutor(count)
        numba.set_num_threads(min(count, numba.config.NUMBA_NUM_THREADS))

    def each_slice(self, work: Callable[[slice], None], length: int, size: int) -> None:
        """Calls `work` on consecutive slices of `size` that cover `length`."""
        list(self.pool.map(work, [slice(start, start + size) for start in range(0, length, size)]))


THREADS = Threads()

"""How many threads and how much memory a computation may use."""

import math
import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from gbflow.errors import InputError, held_warnings, warn

GIB = 2**30
DEFAULT_COLUMN_BUDGET_MB = 1024
LARGEST_ARRAY_BYTES = 16 * GIB
MOST_AHEAD = 4
Result = TypeVar("Result")


def core_count() -> int:
    """Cores this process may run on, after CPU affinity and a container's quota."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    cores = cores or 1
    with suppress(OSError, ValueError):
        quota, period = Path("/sys/fs/cgroup/cpu.max").read_text().split()
        cores = min(cores, math.ceil(int(quota) / int(period)))
    return cores


def thread_count() -> int:
    """OMP_NUM_THREADS, which Snakemake sets for each job, but never more than the cores."""
    asked = os.environ.get("OMP_NUM_THREADS", "")
    return min(int(asked), core_count()) if asked.isdigit() and int(asked) else core_count()


def in_bands(work: Callable[[slice], None], rows: int, height: int) -> None:
    """Call `work` on each band of rows, on all threads. The bands never depend on the threads."""
    bands = [slice(start, start + height) for start in range(0, rows, height)]
    if len(bands) < 4:
        for band in bands:
            work(band)
        return
    with ThreadPoolExecutor(thread_count()) as pool:
        list(pool.map(work, bands))


def in_order(work: Callable[[Any], Result], items: Iterable[Any]) -> Iterator[Result]:
    """`map` on all threads. Only a few items are taken ahead, so the memory stays bounded.

    The work's warnings come in the items' order too.
    """

    def quietly(item: Any) -> tuple[Result, list[str]]:
        held_warnings.set(held := list[str]())
        return work(item), held

    def oldest() -> Result:
        result, held = ahead.popleft().result()
        for message in held:
            warn(message)
        return result

    ahead: deque[Future[tuple[Result, list[str]]]] = deque()
    with ThreadPoolExecutor(threads := thread_count()) as pool:
        for item in items:
            ahead.append(pool.submit(quietly, item))
            if len(ahead) > min(2 * threads, MOST_AHEAD):
                yield oldest()
        while ahead:
            yield oldest()


def on_own_thread(work: Callable[[], Result]) -> Result:
    """Run OpenMP code so that its team of threads ends with it.

    A team belongs to the thread that started it. A forked child inherits the main thread's
    record of its team but not the team, and would wait for it for ever.
    """
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(work).result()


def column_budget() -> int:
    """Bytes that one set of kernel columns may take."""
    asked = os.environ.get("GBFLOW_COLUMN_MB", str(DEFAULT_COLUMN_BUDGET_MB))
    if not asked.isdigit() or not int(asked):
        raise InputError(f"GBFLOW_COLUMN_MB is {asked!r}. Set it to a whole number of megabytes.")
    return int(asked) * 2**20


def require_memory(size: float, what: str, remedy: str) -> None:
    """Refuse at once what would exhaust the memory later."""
    limit = LARGEST_ARRAY_BYTES
    with suppress(AttributeError, ValueError):
        limit = min(limit, os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    if size > limit:
        raise InputError(
            f"{what} would take {size / 1e9:,.0f} GB of memory, "
            f"over the limit of {limit / 1e9:,.0f} GB. {remedy}"
        )


@contextmanager
def reproducible_blas() -> Iterator[None]:
    """Run BLAS on one thread, because its rounding depends on the thread count."""
    if os.environ.get("OPENBLAS_NUM_THREADS") == os.environ.get("OMP_NUM_THREADS") == "1":
        yield
        return
    with _thread_pools().limit(limits=1, user_api="blas"):
        yield


@cache
def _thread_pools() -> Any:
    import scipy.linalg  # noqa: F401  (only a loaded library can be limited)
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()

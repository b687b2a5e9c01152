"""Timing, and printing figures beside their targets."""

import math
import resource
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import Any

MISSED: list[str] = []


def timed(work: Callable[[], Any], repeats: int = 1) -> tuple[float, Any]:
    """The shortest time, and the result."""
    best = math.inf
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        best = min(best, time.perf_counter() - start)
    return best, result


def in_turns(ours: Callable[[], Any], theirs: Callable[[], Any], repeats: int) -> list[float]:
    """The shortest time of each. They take turns, since a shared machine's speed drifts."""
    times = [(timed(ours)[0], timed(theirs)[0]) for _ in range(repeats)]
    return [min(own) for own in zip(*times, strict=True)]


def in_own_process(work: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    """The result, and the peak memory in gigabytes of a process that did nothing else."""
    with ProcessPoolExecutor(1, get_context("forkserver")) as pool:
        return pool.submit(work, *arguments).result(), pool.submit(_peak_gigabytes).result()


def _peak_gigabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9


def show(what: str, value: float, unit: str = "") -> None:
    print(f"  {what:<62}{value:>9.3g} {unit}", flush=True)


def target(what: str, value: float, at_least: float = -math.inf, at_most: float = math.inf) -> None:
    met = at_least <= value <= at_most
    bound = f"at most {at_most:.3g}" if math.isfinite(at_most) else f"at least {at_least:.3g}"
    show(what, value, f"({bound}: {'met' if met else 'MISSED'})")
    if not met:
        MISSED.append(what)

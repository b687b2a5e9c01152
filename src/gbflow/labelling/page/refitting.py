"""Doing slow work on a thread of its own, always for the latest request."""

import os
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress

NICENESS = 5  # with more, other programs could starve the refit


class Refitter:
    """Requests that come while the work runs are served together, by one more run."""

    def __init__(self, work: Callable[[], None]) -> None:
        self._work, self._thread = work, ThreadPoolExecutor(1, initializer=_give_way)
        self._latest = self._thread.submit(lambda: None)
        self.seconds = 0.0  # how long the last run took
        self.failure: Exception | None = None

    @property
    def busy(self) -> bool:
        return not self._latest.done()

    def request(self) -> None:
        earlier, self._latest = self._latest, self._thread.submit(self._run)
        earlier.cancel()

    def wait(self, seconds: float | None = None) -> None:
        wait([self._latest], seconds)

    def close(self) -> None:
        self._thread.shutdown(cancel_futures=True)

    def _run(self) -> None:
        start = time.perf_counter()
        try:
            self._work()
            self.failure = None
        except Exception as error:  # the page says so, and answers are still taken and saved
            self.failure = error
        self.seconds = time.perf_counter() - start


def _give_way() -> None:
    """Let the page go first when all cores are busy. Only Linux has a priority for each thread."""
    if sys.platform == "linux":
        with suppress(OSError):
            os.nice(NICENESS)

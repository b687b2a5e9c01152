"""Doing slow work on a thread of its own, always for the latest request."""

import threading
import time
from collections.abc import Callable


class Refitter:
    """Requests that come while the work runs are served together, by one more run."""

    def __init__(self, work: Callable[[], None]) -> None:
        self._work = work
        self._changed = threading.Condition()
        self._requested = self._served = 0
        self._closed = False
        self.seconds = 0.0  # how long the last run took
        self.failure: Exception | None = None
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

    @property
    def busy(self) -> bool:
        return self._served < self._requested

    def request(self) -> None:
        with self._changed:
            self._requested += 1
            self._changed.notify_all()

    def wait(self, seconds: float | None = None) -> None:
        with self._changed:
            self._changed.wait_for(lambda: not self.busy, seconds)

    def close(self) -> None:
        with self._changed:
            self._closed = True
            self._changed.notify_all()
        self._thread.join()

    def _serve(self) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self.busy or self._closed)
                if self._closed:
                    return
                serving, start = self._requested, time.perf_counter()
            try:
                self._work()
                self.failure = None
            except Exception as error:  # the page says so, and answers are still taken and saved
                self.failure = error
            with self._changed:
                self._served, self.seconds = serving, time.perf_counter() - start
                self._changed.notify_all()

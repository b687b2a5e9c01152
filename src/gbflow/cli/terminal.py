"""Progress bars and messages on standard error."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Self

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

from gbflow import progress


class Terminal:
    """Bars appear only on a real terminal, and vanish when their step is done."""

    def __init__(self) -> None:
        self.console = Console(stderr=True, markup=False, emoji=False, highlight=False)
        columns = TextColumn("{task.description}"), BarColumn(), TimeElapsedColumn()
        hidden = not self.console.is_terminal
        self.bars = Progress(*columns, console=self.console, transient=True, disable=hidden)

    def __enter__(self) -> Self:
        self.bars.__enter__()
        self._token = progress.display.set(self._track)
        return self

    def __exit__(self, *details: Any) -> None:
        progress.display.reset(self._token)
        if not self.bars.disable:
            self.bars.stop()

    def say(self, message: str) -> None:
        self.console.print(message, soft_wrap=True)

    @contextmanager
    def stage(self, description: str, total: int | None = None) -> Iterator[Any]:
        task = self.bars.add_task(description, total=total)
        try:
            yield task
        finally:
            self.bars.remove_task(task)

    def _track(self, items: Sequence[Any], description: str) -> Iterator[Any]:
        with self.stage(f"  {description}", len(items)) as task:
            for item in items:
                yield item
                self.bars.advance(task)

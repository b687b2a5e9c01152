"""Progress bars and messages on standard error."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any, Self

from gbflow import progress


class Terminal(ExitStack):
    """Bars appear only on a real terminal, and vanish when their step is done."""

    bars: Any = None

    def __enter__(self) -> Self:
        if sys.stderr.isatty():
            from rich.console import Console
            from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

            console = Console(stderr=True, markup=False, emoji=False, highlight=False)
            columns = TextColumn("{task.description}"), BarColumn(), TimeElapsedColumn()
            self.bars = self.enter_context(Progress(*columns, console=console, transient=True))
            self.callback(progress.display.reset, progress.display.set(self._track))
        return self

    def say(self, message: str) -> None:
        if self.bars:
            self.bars.console.print(message, soft_wrap=True)
        else:
            print(message, file=sys.stderr)

    @contextmanager
    def stage(self, description: str, total: int | None = None) -> Iterator[Any]:
        task = self.bars and self.bars.add_task(description, total=total)
        try:
            yield task
        finally:
            if self.bars:
                self.bars.remove_task(task)

    def _track(self, items: Sequence[Any], description: str) -> Iterator[Any]:
        with self.stage(f"  {description}", len(items)) as task:
            for item in items:
                yield item
                self.bars.advance(task)

"""The frame around every workflow script: checked inputs, a log, and errors without a traceback."""

import gc
import sys
import traceback
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, get_type_hints

from gbflow.data.store import atomic, hdf5
from gbflow.data.store.records import from_tree, to_tree
from gbflow.errors import GBFlowError, GBFlowWarning
from gbflow.machine import reproducible_blas
from gbflow.runs.config.settings import Task


@contextmanager
def collected_warnings(
    show: Callable[[str], None], files: Sequence[str] = ()
) -> Iterator[list[str]]:
    """Show each of gbflow's warnings once, and list it for the report.

    Reports get passed on, so the list has only the names of `files` given by absolute path.
    """
    messages: list[str] = []
    show_others = warnings.showwarning

    def note(message: Warning | str, category: type[Warning], *details: Any) -> None:
        if not issubclass(category, GBFlowWarning):
            show_others(message, category, *details)
        elif (text := _without_folders(str(message), files)) not in messages:
            messages.append(text)
            show(f"Warning: {message}")

    with warnings.catch_warnings():
        warnings.simplefilter("always", GBFlowWarning)
        warnings.showwarning = note  # type: ignore[assignment]
        yield messages


def _without_folders(text: str, files: Sequence[str]) -> str:
    for path in map(Path, files):
        if path.is_absolute():
            text = text.replace(str(path), path.name)
    return text


class Job:
    def __init__(self, snakemake: Any, messages: list[str]) -> None:
        self.snakemake = snakemake
        self.task: Task[Any] = snakemake.params.task
        self.settings = self.task["settings"]
        self.warnings = messages  # this job's, and those of the steps before it

    def records(self, *kinds: Any) -> list[Any]:
        """The rule's stored inputs, each checked against what this config would have made.

        `kinds` are their types, in order. The last one also holds for any further inputs.
        """
        return list(self.each_record(*kinds))

    def each_record(self, *kinds: Any) -> Iterator[Any]:
        """As `records`, but read one at a time."""
        earlier: dict[str, None] = {}
        paths = map(Path, self.snakemake.input.get("records", []))
        for index, (path, need) in enumerate(zip(paths, self.task["needs"], strict=True)):
            content = hdf5.load(path, *need)
            earlier |= dict.fromkeys(content["warnings"])
            yield from_tree(kinds[min(index, len(kinds) - 1)], content["record"])
        self.warnings[:] = earlier | dict.fromkeys(self.warnings)

    def run(self, step: Callable[..., object]) -> None:
        """Give `step` the settings and the records that its signature names; save its result."""
        _settings, *kinds, _result = get_type_hints(step).values()
        self.save(step(self.settings, *self.records(*kinds)))

    def save(self, record: object) -> None:
        made_from = {k: v for k, v in self.task.items() if k not in ("kind", "identity")}
        provenance = _portable(made_from)
        content = {"record": to_tree(record), "warnings": self.warnings}
        path = Path(self.snakemake.output[0])
        hdf5.save(path, self.task["kind"], self.task["identity"], content, provenance)


def _portable(tree: Any) -> Any:
    """Settings with each absolute path cut down to its last name."""
    if isinstance(tree, dict):
        return {_portable(key): _portable(value) for key, value in tree.items()}
    if isinstance(tree, list):
        return [_portable(value) for value in tree]
    return _without_folders(tree, [tree]) if isinstance(tree, str) else tree


@contextmanager
def job(snakemake: Any) -> Iterator[Job]:
    def log(line: str, aloud: bool = True) -> None:
        if aloud:
            print(line, file=sys.stderr)
        with suppress(OSError), Path(snakemake.log[0]).open("a", encoding="utf-8") as stream:
            print(line, file=stream)

    gc.freeze()  # collecting among the libraries' objects would take a tenth of a short job
    for output in snakemake.output:
        atomic.discard_drafts(Path(output))
    try:
        with collected_warnings(log, snakemake.input) as messages, reproducible_blas():
            yield Job(snakemake, messages)
        log(f"Wrote {', '.join(snakemake.output)}", aloud=False)
    except GBFlowError as error:
        log(f"Error: {error}")
        sys.exit(1)
    except Exception:
        log(traceback.format_exc(), aloud=False)
        raise

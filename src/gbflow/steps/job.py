"""The frame around every workflow script: checked inputs, a log, and errors without a traceback."""

import sys
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from gbflow.config.keys import Record
from gbflow.errors import GBFlowError, GBFlowWarning
from gbflow.machine import reproducible_blas
from gbflow.store import hdf5


@contextmanager
def collected_warnings(show: Callable[[str], None]) -> Iterator[list[str]]:
    """Show each of gbflow's warnings once, and list it for the report."""
    messages: list[str] = []
    show_others = warnings.showwarning

    def note(message: Warning | str, category: type[Warning], *details: Any) -> None:
        if not issubclass(category, GBFlowWarning):
            show_others(message, category, *details)
        elif str(message) not in messages:
            messages.append(str(message))
            show(f"Warning: {message}")

    with warnings.catch_warnings():
        warnings.simplefilter("always", GBFlowWarning)
        warnings.showwarning = note  # type: ignore[assignment]
        yield messages


class Job:
    def __init__(self, snakemake: Any, messages: list[str]) -> None:
        self.snakemake = snakemake
        self.task: Record = snakemake.params.task
        self.settings: Record = self.task["settings"]
        self.warnings = messages  # this job's, and those of the steps before it

    def records(self) -> list[Record]:
        """The rule's stored inputs, each checked against what this config would have made."""
        paths = [Path(name) for name in self.snakemake.input.get("records", [])]
        loaded = [
            hdf5.load(path, *need) for path, need in zip(paths, self.task["needs"], strict=True)
        ]
        earlier = [message for content in loaded for message in content["warnings"]]
        self.warnings[:] = dict.fromkeys(earlier + self.warnings)
        return [content["record"] for content in loaded]

    def save(self, record: Record) -> None:
        provenance = {key: self.task[key] for key in ("settings", "needs", "code", "versions")}
        content = {"record": record, "warnings": self.warnings}
        path = Path(self.snakemake.output[0])
        hdf5.save(path, self.task["kind"], self.task["identity"], content, provenance)


@contextmanager
def job(snakemake: Any) -> Iterator[Job]:
    def log(line: str, aloud: bool = True) -> None:
        if aloud:
            print(line, file=sys.stderr)
        with suppress(OSError), Path(snakemake.log[0]).open("a", encoding="utf-8") as stream:
            print(line, file=stream)

    try:
        with collected_warnings(log) as messages, reproducible_blas():
            yield Job(snakemake, messages)
        log(f"Wrote {', '.join(snakemake.output)}", aloud=False)
    except GBFlowError as error:
        log(f"Error: {error}")
        sys.exit(1)
    except Exception:
        log(traceback.format_exc(), aloud=False)
        raise

"""The folder that `classify` and `label` write to."""

import errno
import hashlib
import json
import shlex
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from itertools import count
from pathlib import Path

from filelock import FileLock, Timeout

from gbflow.data.columns.strings import text_of
from gbflow.data.store import atomic
from gbflow.errors import GBFlowError, InputError, warn
from gbflow.labelling.answers import ANSWERS, earlier, ledger
from gbflow.labelling.answers.answer import PAGE
from gbflow.labelling.answers.gathering import (
    from_file,
    from_sheets,
    point_out_lost,
    point_out_split,
    point_out_unread,
)
from gbflow.labelling.answers.record import Record
from gbflow.labelling.answers.sheet import BEFORE, SHEET
from gbflow.runs.config.files import Stamp, stamp
from gbflow.runs.config.paths import brought_by, files_of, seen_from
from gbflow.runs.config.plan import ExperimentPlan
from gbflow.runs.config.types import Experiment, Unchecked
from gbflow.runs.reports.outputs import outputs_for

LOST_WITHOUT = {
    "find": "its figures do not tell how many of those rows are missed",
    "promise": "no promise holds for its results",
}


def require_usable(folder: Path, plan: ExperimentPlan) -> None:
    if plan.download:
        raise InputError("classify downloads nothing. Use `gbflow run` for source: original.")
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Give --out a folder.")
    data = plan.experiment["data"]
    classes = [plan.experiment["classes"]] if "classes" in plan.experiment else []
    inputs = [Path(file).resolve() for file in files_of(data) + classes]
    for name in (*outputs_for(data), ANSWERS):
        if (folder / name).resolve() in inputs:
            raise InputError(f"{folder / name} is an input and would be overwritten. Change --out.")


def holds_predictions(folder: Path) -> bool:
    if not (folder / "predictions.csv").is_file():
        return False
    with (folder / "predictions.csv").open("rb") as stream:
        return b",p_" in stream.readline()


def was_started_in(folder: Path, label: str | None) -> bool:
    """Whether work in this folder began a label column, which the table itself may still lack."""
    data = _last_experiment(folder).get("data", {})
    if data.get("new_label") and data.get("label") == label:
        return True
    return any(a.source == PAGE and a.column == label for a in ledger.read(folder / ANSWERS))


def _point_out_dropped_goals(folder: Path, experiment: Experiment) -> None:
    """Without its flag, a search would state an accuracy, and a tested table be replaced."""
    last = _last_experiment(folder)
    for key, loss in LOST_WITHOUT.items():
        if key in last and key not in experiment:
            flag = shlex.join([f"--{key}", text_of(last[key])])
            warn(f"The last run had {flag}, and this one has not, so {loss}. To go on, pass it.")


def _last_experiment(folder: Path) -> Unchecked:
    with suppress(OSError, ValueError, KeyError, TypeError, AttributeError):
        (last,) = json.loads((folder / "run.json").read_bytes())["config"]["experiments"].values()
        return {**last, "data": dict(last["data"])}
    return {}


def gather(record: Record, folder: Path, experiment: Experiment) -> None:
    """Add to answers.csv what is new in the sheet and in the experiment, and load it all."""
    path, by = folder / ANSWERS, person(experiment)
    recorded = ledger.read(path)
    point_out_lost(folder, recorded)
    _point_out_dropped_goals(folder, experiment)
    events, brought = list(recorded), list(map(Path, brought_by(experiment)))
    for file in brought:
        if file.resolve() != path.resolve():
            events += from_file(file, seen_from(folder, str(file)), events)
    events += from_sheets(folder, events, by)
    record.load(events, experiment.get("rename", {}), by)
    ledger.append(path, record.events[len(recorded) :])
    point_out_unread(folder, brought, record.events)
    point_out_split(folder, record.answered)


def keep_typed_answers(folder: Path, experiment: Experiment, dry_run: bool = False) -> int:
    """Add to answers.csv what is new in the sheet, and return how many answers that is."""
    new = from_sheets(folder, ledger.read(folder / ANSWERS), person(experiment))
    if not dry_run:
        ledger.append(folder / ANSWERS, new)
    return len(new)


def keep_earlier_sheet(folder: Path) -> None:
    """Before there was a column for answers, people added their own. No run reads that."""
    lines = earlier.without_answer_column(folder / SHEET) or []
    if any(line.cells[name] for line in lines for name in line.cells.keys() - {*BEFORE}):
        copy = _unused(folder / "earlier-sheet.csv")
        atomic.write(copy, partial(shutil.copyfile, folder / SHEET))
        (folder / SHEET).unlink()
        warn(
            f"{SHEET} had a column of your own and none called 'answer', so it is kept as "
            f"{copy.name}. To use its labels, call their column 'answer' and name it in --answers."
        )


def person(experiment: Experiment) -> str:
    return " ".join(experiment.get("by", "").split())


@contextmanager
def keeping_edits(labelled: Path) -> Iterator[None]:
    """Around the writing of the labelled table, which its user may have corrected by hand."""
    seal = seal_of(labelled)
    if labelled.is_file() and seal.is_file() and seal.read_text() != _checksum(labelled):
        copy = _unused(labelled.with_stem(f"{labelled.stem}-edited"))
        atomic.write(copy, partial(shutil.copyfile, labelled))
        warn(
            f"{labelled.name} had been edited, so that version is kept as {copy.name}. Its changes "
            "were not learned from: put labels into your own table, or into next_labels.csv."
        )
    yield
    atomic.write(seal, _checksum(labelled))


def seal_of(labelled: Path) -> Path:
    """The file with the checksum of what gbflow wrote."""
    return labelled.with_name(f".{labelled.name}.sha256")


def require_unchanged(table: str, before: Stamp) -> None:
    """labelled.* is copied from the file, and after a sort its labels would be other rows'."""
    if stamp(table) != before:
        raise InputError(f"{table} was changed during the run. Run again.")


def _unused(path: Path) -> Path:
    numbered = (path.with_stem(f"{path.stem}-{number}") for number in count(1))
    return next(path for path in numbered if not path.exists())


def _checksum(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


@contextmanager
def sole_use(folder: Path) -> Iterator[None]:
    """The system drops the lock when its process dies, so none is ever stale."""
    lock = FileLock(folder / ".lock", timeout=0)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except Timeout:
        raise GBFlowError(f"Another run is writing to {folder}. Wait, or change --out.") from None
    except NotImplementedError:
        raise _cannot_lock(folder) from None
    except OSError as error:
        is_lock = error.errno in (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP)
        raise _cannot_lock(folder) if is_lock else atomic.cannot_write(folder, error) from None
    try:
        for leftover in folder.glob(".*.partial"):
            leftover.unlink()
        yield
    finally:
        lock.release()


def _cannot_lock(folder: Path) -> GBFlowError:
    return GBFlowError(f"{folder} is on a drive that cannot lock files. Write to a local disk.")

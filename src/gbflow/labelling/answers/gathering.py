"""What sheets and other people's files add to the record. Nothing here writes."""

import hashlib
import warnings
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from gbflow.data.readers.files.raw import read_bytes
from gbflow.errors import GBFlowWarning, listing, warn
from gbflow.labelling.answers import ANSWERS, ledger, sheet
from gbflow.labelling.answers.answer import PAGE, Answer
from gbflow.labelling.answers.events import digest, first_said, signed, standing
from gbflow.labelling.answers.merging import Answered
from gbflow.labelling.answers.saved import BINARY_STARTS, read_saved
from gbflow.labelling.answers.sealing import SEALED

SAVED_AS = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods")
OWN_STEMS = (Path(sheet.SHEET).stem, Path(ANSWERS).stem)


def from_sheets(folder: Path, recorded: Sequence[Answer], by: str) -> list[Answer]:
    """The new answers in the folder's own sheet, in whichever formats it was saved."""
    # A job of the workflow cannot add to answers.csv, so a test that it starts comes this way.
    started = {event.event for event in recorded}
    new = [e for e in sheet.Batch.beside(folder / sheet.SHEET).test if e.event not in started]
    for path in filter(Path.is_file, _own_sheets(folder)):
        known = [*recorded, *new]
        lines = (replace(line, by=by) for line in sheet.typed(path, known))
        new += _unheard(path, path.name, lines, known)
    return new


def from_file(path: Path, source: str, recorded: Sequence[Answer]) -> list[Answer]:
    """What is new in someone's sheet or answers. Lines that name nobody go by the file's name."""
    person = path.resolve().parent.name if path.stem in OWN_STEMS else path.stem
    with warnings.catch_warnings(action="ignore", category=GBFlowWarning):  # it is read again
        lines = read_saved(path, ("answer",), [*ledger.HEADER, *sheet.BEFORE, SEALED])
    if lines and (SEALED in lines[0].cells or {"rank", "gain"} <= lines[0].cells.keys()):
        typed = (replace(line, by=person) for line in sheet.typed(path, recorded))
        return _unheard(path, source, typed, recorded)
    events = [replace(event, by=event.by or person) for event in ledger.read(path)]
    if not ledger.has_events(lines):
        last = [replace(event, replaces="") for event in standing(events, on_one_row=True)]
        return _unheard(path, source, last, recorded)
    known = {(event.event, event.answer) for event in recorded}
    new = [replace(e, file_digest="") for e in events if (e.event, e.answer) not in known]
    if renamed := [
        f"{e.old_name!r} to {e.answer!r}" for e in standing(new) if e.old_name and e.answer
    ]:
        warn(f"{path.name} renames {listing(renamed)}. That holds for all the answers here too.")
    return new


def point_out_unread(folder: Path, brought: Iterable[Path], recorded: Sequence[Answer]) -> None:
    """A copy may be a backup as well as another person's work, so it is not taken unasked."""
    taken = [folder / source for source in {ANSWERS, *(event.source for event in recorded)}]
    read = {path.resolve() for path in (*taken, *_own_sheets(folder), *brought)}
    unread = [
        path.name
        for path in sorted(folder.glob("[!.~]*"))
        if path.suffix.lower() in SAVED_AS
        and any(stem in path.stem for stem in OWN_STEMS)
        and path.resolve() not in read
    ]
    if unread:
        warn(f"{listing(unread)} was not read. To take a file's answers, name it with --answers.")


def point_out_lost(folder: Path, recorded: Sequence[Answer]) -> None:
    """A spreadsheet that was left open may have saved an old answers.csv over the present one."""
    if recorded and (lost := sheet.Batch.beside(folder / sheet.SHEET).recorded - len(recorded)) > 0:
        warn(
            f"{ANSWERS} has {lost:,} lines fewer than after the last run. If an old copy was saved "
            "over it, the answers given since are gone, and their rows are open again."
        )


def point_out_split(folder: Path, answered: Answered) -> None:
    """A class that was renamed in the table alone lives on in the answers."""
    names = answered.names
    before = {*names.classes_of(*sheet.Batch.beside(folder / sheet.SHEET).given)}
    now = {*names.classes_of(*answered.given)}
    gone = (before - now) & set(answered.data.class_names)
    if gone and (new := now - before):
        warn(
            f"The table now has the class {listing(map(repr, sorted(new)))}, and no longer "
            f"{listing(map(repr, sorted(gone)))}, which answers still name. If it was renamed, "
            "run once with --rename OLD=NEW, or the class stays split in two."
        )


def _own_sheets(folder: Path) -> list[Path]:
    files = sorted(folder.glob(f"{OWN_STEMS[0]}.*"))
    return [path for path in files if path.stem == OWN_STEMS[0] and path.suffix.lower() in SAVED_AS]


def _unheard(
    path: Path, source: str, lines: Iterable[Answer], recorded: Sequence[Answer]
) -> list[Answer]:
    """Events for what a file says for the first time, whatever became of the rest since."""
    state = _state_of(path)
    if any((event.source, event.file_digest) == (source, state) for event in recorded):
        return []
    heard, new, changed = defaultdict(list), [], []
    for event in recorded:
        heard[event.key].append(event)
    for line in lines:
        earlier = heard[line.key]
        own = [e for e in earlier if e.file_digest and (e.source, e.by) == (source, line.by)]
        if own and first_said(own[-1], line.answer):
            continue
        if not own and (not line.answer or any(_repeats(line, event) for event in earlier)):
            continue
        changed += [line.id] * bool(own)
        new.append(signed(replace(line, source=source, file_digest=state), own))
        earlier.append(new[-1])
    if changed:
        warn(
            f"{path.name} now has another answer for id {listing(changed)}, which replaces the "
            "one that it had. To keep two people's answers apart, give each a name with --by."
        )
    return new


def _repeats(line: Answer, event: Answer) -> bool:
    is_of_first_format = not event.by and not event.file_digest
    is_same_person = line.by in ("", event.by) or is_of_first_format
    is_comparable = event.source != PAGE or line.source == PAGE
    return is_same_person and is_comparable and first_said(event, line.answer)


def _state_of(path: Path) -> str:
    """Two people may well save the same text, but never the same workbook."""
    content = read_bytes(path)
    saved = 0 if content.startswith(BINARY_STARTS[:2]) else path.stat().st_mtime_ns
    return "f" + digest([hashlib.sha256(content).hexdigest(), saved])

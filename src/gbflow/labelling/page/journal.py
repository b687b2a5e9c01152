"""The page's hold on answers.csv: each change is on disk at once, and can be put back."""

import secrets
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from gbflow.errors import InputError
from gbflow.labelling.answers import ledger
from gbflow.labelling.answers.answer import PAGE, Answer
from gbflow.labelling.answers.events import overwritten, signed, standing
from gbflow.labelling.answers.record import Record

Subject = int | str  # a row, or the name of a class
State = Mapping[Subject, Sequence[Answer]]  # the answers or renamings that stand for each


class Journal:
    def __init__(self, record: Record, path: Path, by: str) -> None:
        self.record, self.by, self._path = record, by, path
        self.unwritten = False  # whether there are answers that the results do not have yet
        self._seen = self._stamp()

    def catch_up(self) -> bool:
        """Read the file again if it was changed from outside, and return whether it was."""
        if (stamp := self._stamp()) == self._seen:
            return False
        events = ledger.read(self._path)
        if lost := overwritten(self.record.events, events):
            ledger.append(self._path, lost)
            stamp = self._stamp()
            print(f"{self._path} had lost its last {len(lost):,} lines. They were put back.")
        self.record.load([*events, *lost])
        self._seen = stamp
        return True

    def state(self, subjects: Iterable[Subject]) -> State:
        return {
            subject: [e for e in standing(self._events(subject), on_one_row=True) if e.answer]
            for subject in subjects
        }

    def write(self, wanted: State) -> None:
        """Make these the only answers of their subjects. None is a retraction."""
        events, rows = [], []
        for subject, answers in wanted.items():
            present = self._events(subject)
            for answer in answers or [replace(e, answer="", by=self.by) for e in present[-1:]]:
                answer = replace(answer, source=PAGE, replaces="", file_digest="")
                events.append(signed(answer, present, salt=secrets.token_hex()))
                rows += [subject] if isinstance(subject, int) else []
        self.add(events, rows)

    def add(self, events: Sequence[Answer], rows: Sequence[int] = ()) -> None:
        ledger.append(self._path, events)
        self._seen, self.unwritten = self._stamp(), self.unwritten or bool(events)
        self.record.add(events, rows)

    def swap(self, expected: State, wanted: State) -> None:
        """Undo or redo, but never over what someone else has said since."""
        if _gist(self.state(expected)) != _gist(expected):
            raise InputError("That was changed outside this page. Change it under Answers instead.")
        self.write(wanted)

    def earlier(self) -> list[tuple[int, list[Answer]]]:
        """The rows that this person answered last, oldest first, and what they had before."""
        answered, events = self.record.answered, self.record.events
        by_name = {event.event: (index, event) for index, event in enumerate(events)}
        found = []
        for row in answered.answers:
            last, *others = answered.said.answers(row)
            if not others and last.by == self.by and self.record.data.codes[row] < 0:
                replaced = [by_name[name][1] for name in last.replaces.split() if name in by_name]
                before = [e for e in standing(replaced, on_one_row=True) if e.answer]
                found.append((by_name[last.event][0], row, before))
        return [(row, before) for _, row, before in sorted(found, key=lambda step: step[:2])]

    def _events(self, subject: Subject) -> list[Answer]:
        answered = self.record.answered
        if isinstance(subject, str):
            return answered.names.renamings_of(subject)
        return answered.said.events.get(subject, [])

    def _stamp(self) -> tuple[int, ...]:
        if not self._path.exists():
            return ()
        status = self._path.stat()
        return status.st_size, status.st_mtime_ns, status.st_ino


def _gist(state: State) -> dict[Subject, set[tuple[str, str]]]:
    return {subject: {(e.by, e.answer) for e in events} for subject, events in state.items()}

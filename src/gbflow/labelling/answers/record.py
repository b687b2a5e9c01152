"""The events of one table, and what they come to."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace

from gbflow.data.dataset import Dataset
from gbflow.errors import GBFlowWarning, InputError, warn
from gbflow.labelling.answers.answer import Answer
from gbflow.labelling.answers.events import signed
from gbflow.labelling.answers.matching import Match
from gbflow.labelling.answers.merging import Answered, merge
from gbflow.labelling.answers.names import require_a_name
from gbflow.labelling.answers.placing import Places
from gbflow.labelling.answers.rows import Rows


class Record:
    """It writes no file. `load` comes before all else."""

    answered: Answered

    def __init__(self, data: Dataset, rows: Rows, exact: bool, declared: Mapping[str, str]) -> None:
        """`data` has only the table's own labels."""
        self.data, self.rows, self._exact, self._declared = data, rows, exact, declared
        self.events: list[Answer] = []
        self._places: Places = {}

    @property
    def given(self) -> dict[int, str]:
        """The table's own labels, under their present names."""
        names = self.answered.given
        return {row: names[self.data.codes[row]] for row in self.data.labelled.tolist()}

    def load(self, events: Sequence[Answer], wanted: Mapping[str, str] = {}, by: str = "") -> None:
        """Start from these events, and rename each class that is `wanted` under a new name."""
        if chained := [new for old, new in wanted.items() if new in wanted and new != old]:
            raise InputError(f"rename: {chained[0]!r} is both a new name and an old one.")
        self.events = list(events)
        for old, new in wanted.items():
            # What draws a warning under the old name may be the very thing that is being mended.
            with warnings.catch_warnings(action="ignore", category=GBFlowWarning):
                self.add([])
            renaming, names = self.renaming(old, new, by), self.answered.names
            if renaming and names(old) != names(new) in self.answered.slots:
                warn(f"{new!r} was a class already, so {old!r} was merged into it.")
            self.events += renaming
        self._places = {}
        self.add([])

    def add(self, events: Sequence[Answer], rows: Sequence[int] = ()) -> None:
        """Naming each event's row saves the search for it."""
        for event, row in zip(events, rows, strict=False):
            self._places[event.mark] = Match(row)
        self.events = [*self.events, *events]
        if len(events) == len(rows) == 1 and (answered := self.answered.plus(events[0], rows[0])):
            self.answered = answered
            return
        self.answered = merge(
            self.data, self.rows, self.events, self._exact, self._declared, self._places
        )

    def renaming(self, old: str, new: str, by: str) -> list[Answer]:
        """The events that would give a class a new name, or merge it into another."""
        names, answers = self.answered.names, self.answered.answers.values()
        known = {*self.answered.slots, *names.classes_of(*(answer.predicted for answer in answers))}
        return [
            signed(
                replace(event, column=self.rows.label, by=by),
                names.renamings_of(event.old_name),
                salt=str(len(self.events)),
            )
            for event in names.renaming(old, require_a_name(new), sorted(known))
        ]

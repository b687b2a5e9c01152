"""All that was said of each row of a table."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from gbflow.data.columns.strings import tidy
from gbflow.errors import listing, warn
from gbflow.labelling.answers import ANSWERS
from gbflow.labelling.answers.answer import DECIDE, RENAME, Answer
from gbflow.labelling.answers.events import standing
from gbflow.labelling.answers.matching import Match, locate
from gbflow.labelling.answers.rows import Rows

Places = dict[tuple[object, ...], Match | None]  # by an answer's mark
ByRow = dict[int, list[Answer]]


@dataclass(frozen=True, eq=False)
class Said:
    """The events of each row, with the classes as they were typed."""

    events: ByRow = field(default_factory=dict)  # those that a new answer has to replace
    opinions: ByRow = field(default_factory=dict)  # each person's own, before any decision

    def answers(self, row: int) -> list[Answer]:
        return _answers(self.events.get(row, []))


def of_column(events: Sequence[Answer], label: str) -> list[Answer]:
    others = {name for name in {e.column for e in events} if name and tidy(name) != tidy(label)}
    if others:
        warn(
            f"{ANSWERS} has answers for the column {listing(map(repr, sorted(others)))}, which "
            f"were not used for {label!r}. If the column was renamed, rename it there too."
        )
    return [event for event in events if event.column not in others]


def place(events: Sequence[Answer], rows: Rows, places: Places) -> Said:
    """`places` is filled in, and saves the search when it is passed again."""
    events = [event for event in events if event.action != RENAME]
    # A corrected answer keeps the place of its question.
    asked = {key: index for index, key in enumerate(dict.fromkeys(e.key for e in events))}
    last = sorted(standing(events), key=lambda event: asked[event.key])
    own = standing([event for event in events if event.action != DECIDE])
    sought = {e.mark: e for e in (*last, *own) if e.answer or not e.cells}
    if sought.keys() - places.keys():
        places |= zip(sought, locate(list(sought.values()), rows), strict=True)
        _warn_of_changes([(e.id, places[e.mark]) for e in last if e.answer])

    def by_row(some: list[Answer]) -> ByRow:
        found = defaultdict(list)
        for event in some:
            if match := places.get(event.mark):
                found[match.row].append(event)
        return dict(found)

    return Said(by_row(last), {row: _answers(said) for row, said in by_row(own).items()})


def _answers(events: list[Answer]) -> list[Answer]:
    last = standing(events, on_one_row=True) if len(events) > 1 else events
    return [event for event in last if event.answer]


def _warn_of_changes(matches: list[tuple[str, Match | None]]) -> None:
    if edited := {name: None for name, match in matches if match and match.edited}:
        warn(
            f"The row with id {listing(edited)} was edited after it was answered. The answer holds."
        )
    if lost := {name: None for name, match in matches if not match}:
        warn(
            f"The answer for id {listing(lost)} was not used, as its row is gone or has changed "
            f"too much to be sure of. It stays in {ANSWERS}. To use it, type it into the table."
        )

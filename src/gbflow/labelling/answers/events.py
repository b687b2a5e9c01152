"""Which events stand.

An event names those that it replaces, and stands until another names it. So the order of the
lines is of no account, and two records are joined by taking each event once.
"""

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from gbflow.labelling.answers.answer import DECIDE, RENAME, Answer

BY_HAND = "by hand"


def signed(answer: Answer, replaced: Iterable[Answer] = (), salt: str = "") -> Answer:
    """As an event. Without a `salt`, saying the same thing again makes the same event."""
    names = " ".join(sorted({*answer.replaces.split(), *(other.event for other in replaced)}))
    said = [answer.key, answer.by, answer.answer, answer.old_name, names, salt]
    # The second part shows whether the answer was corrected by hand since.
    return replace(answer, replaces=names, event=f"e{digest(said)}-{_check(answer.answer)}")


def first_said(event: Answer, text: str) -> bool:
    """Whether the event's answer was `text`, before any correction by hand."""
    return event.event.endswith(_check(text))


def overwritten(before: Sequence[Answer], now: Sequence[Answer]) -> list[Answer]:
    """What an older copy of the record lacks: all that gbflow added after its last line."""
    kept = {event.event for event in now}
    end = max((index + 1 for index, e in enumerate(before) if e.event in kept), default=0)
    return [event for event in before[end:] if signed(event, salt=BY_HAND).event != event.event]


def standing(events: Sequence[Answer], on_one_row: bool = False) -> list[Answer]:
    """The events that none replaces, retractions among them.

    An id without cells may name another row after a sort, so it replaces only `on_one_row`.
    """
    replaced = {
        name
        for event in events
        if on_one_row or event.cells or event.action == RENAME
        for name in event.replaces.split()
    }
    left = [event for event in events if event.event not in replaced]
    originals = [first_said(event, event.answer) for event in left]
    corrected = {(e.event, e.key) for e, same in zip(left, originals, strict=True) if not same}
    return [
        event
        for event, same in zip(left, originals, strict=True)
        if not same or (event.event, event.key) not in corrected
    ]


def with_events(lines: Iterable[Answer]) -> list[Answer]:
    """A line of the first format, or one written by hand, replaces those above it on its row."""
    events, above = [], defaultdict[tuple[str, str], list[Answer]](list)
    for line in lines:
        places = [("id", line.id), ("key", line.key)]
        if not line.event:
            earlier = [other for at in places for other in above[at] if _follows(line, other)]
            if not line.action and any(other.by != line.by for other in earlier):
                line = replace(line, action=DECIDE)
            line = signed(line, earlier, BY_HAND)
        events.append(line)
        for place in places:
            above[place].append(line)
    return events


def digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:12]


def _check(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:6]


def _follows(line: Answer, other: Answer) -> bool:
    if line.old_name != other.old_name or line.by not in ("", other.by):
        return False
    if line.key == other.key or not line.cells:
        return line.column in ("", other.column)
    is_same_row = not other.cells or (line.column, line.cells) == (other.column, other.cells)
    return bool(line.answer) and is_same_row

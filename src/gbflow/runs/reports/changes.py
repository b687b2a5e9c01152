"""What changed since the last run into a folder."""

from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from gbflow.arrays import Array
from gbflow.data.label_sets import classes_in
from gbflow.data.store import hdf5
from gbflow.data.store.records import from_tree
from gbflow.errors import InputError, listing
from gbflow.labelling.answers.merging import Answered
from gbflow.runs.steps.prediction import Prediction

LAST_RUN, KIND = ".last_run.h5", "last run"
HASHED_CELLS = 2_000_000  # about a second's worth; a long table is followed by its first columns
DIGESTED_ROWS = 20_000  # up to here, rows that differ only in a vector are followed too


@dataclass(frozen=True, eq=False)
class Snapshot:
    columns: list[str]  # those that the marks were made from
    marks: Array  # a number for each row that follows it through a sort
    classes: list[str]
    codes: Array
    given: Array
    accuracy: float | None
    news: list[str]  # how this run differed from the last different one


@dataclass(frozen=True, eq=False)
class Changes:
    snapshot: Snapshot
    is_repeat: bool = False  # a repeat keeps the news of the run before, and so its very files


def compare(folder: Path, answered: Answered, result: Prediction, labels: list[str]) -> Changes:
    data, rows, before = answered.data, answered.rows, None
    with suppress(InputError, TypeError):  # there is none yet, or it is damaged
        before = from_tree(Snapshot, hdf5.load(folder / LAST_RUN, KIND))
    columns = rows.described[: max(2, HASHED_CELLS // rows.size)]
    if rows.size <= DIGESTED_ROWS:
        columns += [name for name in rows.identifying if name not in rows.names]
    if rows.id_column and (rows.has_lasting_ids or not columns):
        columns = [rows.id_column]
    if before and before.columns and set(before.columns) <= set(rows.identifying):
        columns = before.columns
    accuracy = (
        result.trust.assessment.accuracy if result.trust and not result.pursuit.promise else None
    )
    codes, given = result.codes.astype(np.int32 if data.several else np.int16), data.codes >= 0
    now = Snapshot(columns, rows.fingerprints(columns), labels, codes, given, accuracy, [])
    if before is None:
        return Changes(now)
    if answered.names.former:  # a class with a new name has not changed
        before = replace(before, classes=list(map(answered.names.label, before.classes)))
    news = _news(before, now, classes_in if data.several else list)
    if not news:
        return Changes(replace(now, news=before.news), is_repeat=True)
    return Changes(replace(now, news=news))


def _news(before: Snapshot, now: Snapshot, single: Callable[[list[str]], list[str]]) -> list[str]:
    _, old, new = np.intersect1d(before.marks, now.marks, return_indices=True)
    if not len(new):
        return ["No row is the same, so this is another table."]
    news = []
    if (earlier := int(before.given.sum())) != (labels := int(now.given.sum())):
        news.append(f"The labels went from {earlier:,} to {labels:,}.")
    known = set(single(before.classes))
    if added := [name for name in single(now.classes) if name not in known]:
        news.append(f"New classes: {listing(added)}.")
    if len(new) < max(len(before.marks), len(now.marks)):
        fresh, gone = len(now.marks) - len(new), len(before.marks) - len(old)
        news.append(f"Rows that are new or edited: {fresh:,}; gone or edited: {gone:,}.")
    was = np.array([*before.classes, "none"], dtype=object)[before.codes[old]]
    became = np.array([*now.classes, "none"], dtype=object)[now.codes[new]]
    open_rows, differs = ~before.given[old] & ~now.given[new], was != became
    if corrected := int((differs & before.given[old] & now.given[new]).sum()):
        news.append(f"Labels that were corrected: {corrected:,}.")
    moves = Counter(zip(was[differs & open_rows], became[differs & open_rows], strict=True))
    if before.classes[1:] and open_rows.any() and (moves or news):
        news.append(_moves_in_words(moves, int(open_rows.sum())))
    if news and before.accuracy is not None and now.accuracy is not None:
        news.append(f"The expected accuracy went from {before.accuracy:.0%} to {now.accuracy:.0%}.")
    return news


def _moves_in_words(moves: Counter[tuple[str, str]], total: int) -> str:
    text = f"{moves.total():,} of {total:,} predictions changed ({moves.total() / total:.1%})"
    commonest = [f"{n:,} from {old} to {new}" for (old, new), n in moves.most_common(2)]
    return (
        f"{text}: {', '.join(commonest)}{', and others' * (len(moves) > 2)}."
        if moves
        else f"{text}."
    )

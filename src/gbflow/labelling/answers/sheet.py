"""next_labels.csv: the questions for a spreadsheet, and the answers typed into it."""

import json
import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from functools import cache
from math import isnan
from pathlib import Path

from gbflow.data.columns.names import ADDED
from gbflow.data.columns.strings import spelling_free, tidy
from gbflow.data.label_sets import joined, members
from gbflow.data.readers.tables.several import names_of
from gbflow.data.store.spreadsheet import csv_lines, from_text
from gbflow.errors import InputError, warn
from gbflow.labelling.answers import earlier
from gbflow.labelling.answers.answer import AUDIT, DECIDE, Answer
from gbflow.labelling.answers.saved import RENAMED, Line, read_saved
from gbflow.labelling.answers.sealing import SEALED, unseal
from gbflow.labelling.answers.strays import require_no_stray

SHEET = "next_labels.csv"
BATCH = ".next_labels.json"  # the sheet as it was written, which no spreadsheet has touched
BEFORE = (*earlier.FIRST_COLUMNS, "answer")
AFTER = ("row", "key")
KEY = re.compile(r"q[0-9a-f]{12}")


@dataclass(frozen=True)
class Batch:
    """The questions of one sheet, and for each the cells that it shows."""

    questions: list[Answer] = field(default_factory=list)
    shown: list[dict[str, str]] = field(default_factory=list)
    classes: list[str] = field(default_factory=list)
    given: list[str] = field(default_factory=list)  # those that the table itself had
    test: list[Answer] = field(default_factory=list)  # the lines of one that starts with it
    recorded: int = 0  # the lines of answers.csv

    @classmethod
    def beside(cls, sheet: Path) -> "Batch":
        with suppress(OSError, ValueError, KeyError, TypeError):
            stored = json.loads((sheet.parent / BATCH).read_bytes())
            questions = [Answer(**question) for question in stored["questions"]]
            test = [Answer(**line) for line in stored.get("test", [])]
            return cls(**stored | {"questions": questions, "test": test})
        return cls()

    @property
    def header(self) -> list[str]:
        return list(self.shown[0]) if self.shown else [*BEFORE, *AFTER, SEALED]

    def to_json(self) -> str:
        return json.dumps(asdict(self))

    def to_csv(self) -> bytes:
        return csv_lines([self.header, *(list(cells.values()) for cells in self.shown)])


def shown_cells(
    question: Answer, rank: int, measures: Sequence[float], own: dict[str, str]
) -> dict[str, str]:
    """One row of the sheet. An audit hides the prediction, which would sway the answer."""
    advice = [question.predicted, *("" if isnan(m) else repr(float(f"{m:.4g}")) for m in measures)]
    is_blind = question.asked == AUDIT or question.action == DECIDE
    first = [question.id, str(rank), *([""] * 4 if is_blind else advice), ""]
    return (
        dict(zip(BEFORE, first, strict=True))
        | {_heading(name): cell for name, cell in own.items()}
        | {"row": str(question.row or ""), "key": question.key}
    )


def typed(sheet: Path, recorded: Sequence[Answer]) -> Iterator[Answer]:
    """The sheet's answers, in the order in which they were asked for."""
    if earlier.without_answer_column(sheet) is not None:
        return
    previous, answers = -1, sorted(_answered(sheet, recorded), key=lambda pair: pair[0])
    offered = _offered([answer for _, answer in answers if answer.offered])
    for index, answer in answers:
        if answer.offered:
            answer = replace(answer, offered=joined([*members(answer.offered), *offered]))
        if answer.asked == AUDIT and answer.action != DECIDE and index > previous:
            answer = replace(answer, skipped=index - previous - 1)
        previous = index
        yield answer


def _offered(answers: list[Answer]) -> set[str]:
    """The classes that these add. Whoever fills a sheet in sees all of it."""
    known = {tidy(name) for answer in answers for name in members(answer.offered)}
    named = (names_of(answer.answer, lambda name: tidy(name) in known) for answer in answers)
    return {name for names in named for name in names if tidy(name) not in known}


def _heading(name: str) -> str:
    return name + RENAMED if tidy(name) in BEFORE + AFTER else name


def _answered(sheet: Path, recorded: Sequence[Answer]) -> Iterator[tuple[int, Answer]]:
    """Each answer after its place in its batch, which is -1 if that is not known."""
    batch, seen = Batch.beside(sheet), dict[str, str]()
    ours = [cell for cells in batch.shown for cell in cells.values()]
    classes = [*batch.classes, *(answer.answer for answer in recorded)]
    lines = read_saved(sheet, ("answer",), [*batch.header, SEALED], ours, classes)
    audited = cache(lambda: earlier.audited_predictions(sheet.parent))
    unsealed = filter(None, (unseal(line.cells.get(SEALED, "")) for line in lines))
    sealed = {question.key: (rank, question) for rank, question in unsealed}
    known = {answer.key: answer for answer in reversed(recorded)}
    for line in lines:
        key, shown = line.cells.get("key", "").casefold(), None
        if (index := _place_in(batch, sheet, line)) >= 0:
            question, shown = batch.questions[index], batch.shown[index]
        elif key in sealed:
            rank, question = sealed[key]
            _require_together(sheet, line, {"id": question.id, "rank": str(rank)})
            cells = known[key].cells if key in known else question.cells | _from_cells(line).cells
            index, question = rank - 1, replace(question, cells=cells)
        elif key in known:
            question = replace(known[key], action="", replaces="")
        elif earlier.is_of_an_audit(line) and line.cells["answer"]:
            index, question = int(line.cells["rank"]) - 1, _audit_of(sheet, line, *audited())
        else:
            question = _from_cells(line)
        if not (text := _answer(sheet, line, question, batch.classes)):
            if shown:
                require_no_stray(sheet, line, shown, batch.classes)
            continue
        place = f"{sheet}, row {line.number}"
        if not question.id:
            raise InputError(f"{place}: {text!r} has no id beside it. Move it to its row.")
        if seen.setdefault(question.key, text) != text:
            raise InputError(f"{place}: id {question.id} has two answers. Delete one.")
        yield index, replace(question, answer=text, by="")


def _audit_of(sheet: Path, line: Line, predicted: dict[str, str], labels: int) -> Answer:
    """A random row's question, when neither the sheet nor its batch has the prediction."""
    question = _from_cells(line)
    if question.id in predicted:
        return replace(question, asked=AUDIT, predicted=predicted[question.id], labels=labels)
    warn(
        f"{sheet.name} is an audit, but the predictions that it was to check are gone. Its answers "
        "count as labels, and measure nothing. To measure the accuracy, run with --audit again."
    )
    return question


def _answer(sheet: Path, line: Line, question: Answer, classes: Collection[str]) -> str:
    """The line's answer. The table's own label column is as good a place for it."""
    label = question.column
    text, own = (from_text(line.cells.get(name, "")) for name in ("answer", _heading(label)))
    if "??" in text and not text.strip("? ") and not "".join(classes).isascii():
        raise InputError(
            f"{sheet}, row {line.number}: the answer was saved as {text!r}, without its letters. "
            "Type it again, and save the file as CSV UTF-8 or as xlsx."
        )
    if not text.strip("? "):
        text = ""
    is_known = spelling_free(own) in map(spelling_free, classes)
    if not text and own.strip("? ") and (is_known or question.offered):  # a set's cell was blank
        warn(f"{sheet.name}: answers in the column {label!r} were taken as if in 'answer'.")
        return own
    return text


def _place_in(batch: Batch, sheet: Path, line: Line) -> int:
    """Which question of the batch a line is; -1 for one added by hand or from an older sheet."""
    key = line.cells.get("key", "").casefold()
    for index, shown in enumerate(batch.shown):
        if key == shown["key"]:
            _require_together(sheet, line, shown)
            return index
        if not KEY.fullmatch(key):
            agrees = _agreeing(line, shown)
            if _belongs(agrees) and agrees.get("row", agrees.get("id")):
                return index
    return -1


def _agreeing(line: Line, shown: dict[str, str]) -> dict[str, bool]:
    return {
        name: spelling_free(from_text(line.cells[name])) == spelling_free(shown[name])
        for name in ("id", "rank", "row")
        if line.cells.get(name) and name in shown
    }


def _belongs(agrees: dict[str, bool]) -> bool:
    """A spreadsheet may mangle an id, but then it leaves the rank alone."""
    return agrees.get("id", True) or agrees.get("rank", True)


def _require_together(sheet: Path, line: Line, shown: dict[str, str]) -> None:
    if not _belongs(_agreeing(line, shown)):
        raise InputError(
            f"{sheet}, row {line.number}: the id does not belong with the key, as if only "
            "some columns had been sorted. Undo that, or delete the columns row and key."
        )


def _from_cells(line: Line) -> Answer:
    """A question known only by what the sheet says of it."""
    cells = {name: from_text(cell) for name, cell in line.cells.items()}
    own = {
        name.removesuffix(RENAMED): cell
        for name, cell in cells.items()
        if name not in BEFORE + AFTER and not name.startswith(ADDED)
    }
    name, row, key = (cells.get(name, "") for name in ("id", "row", "key"))
    number = int(row) if row.isdecimal() else 0
    return Answer(name, row=number, key=key or f"id {name}", cells=own if key else {})

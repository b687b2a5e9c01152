"""One question put to the user, with its answer."""

from dataclasses import dataclass, field

AUDIT, SUGGESTED = "audit", "suggested"
PAGE = "page"


@dataclass(frozen=True)
class Answer:
    """A line of answers.csv. All but `id` and `answer` may be missing from one written by hand."""

    id: str
    answer: str = ""  # empty while the question is open, and to take an earlier answer back
    column: str = ""  # the label column that was being filled
    row: int = 0  # the row's number in the spreadsheet
    asked: str = SUGGESTED  # or AUDIT, for a row drawn at random
    predicted: str = ""  # the model's class for the row, before it learned the answer
    labels: int = 0  # how many labels that model had; 0 if there was no model yet
    skipped: int = 0  # random rows passed over just before this one
    source: str = ""  # where the answer was typed: PAGE, or the name of a sheet
    key: str = ""  # names the question; of two lines with one key, the later holds
    rows: int = 0  # the length of the table
    beside: str = ""  # a digest of the rows above and below
    cells: dict[str, str] = field(default_factory=dict)  # to know the row again if it moves
    confidence: float = 0  # that model's own, in its prediction; 0 if it is not known

"""One event of the record: an answer to a question, its retraction, a renaming or a test."""

from dataclasses import dataclass, field

AUDIT, SUGGESTED = "audit", "suggested"
PICKED, CONFIRMED = "picked", "confirmed"  # chosen by a person: singly, or a screenful at once
DECIDE, RENAME, TEST = "decide", "rename", "test"
PAGE = "page"


@dataclass(frozen=True)
class Answer:
    """A line of answers.csv. All but `id` and `answer` may be missing from one written by hand."""

    id: str
    answer: str = ""  # empty while the question is open, and to take an earlier answer back
    column: str = ""  # the label column that was being filled
    row: int = 0  # the row's number in the spreadsheet
    asked: str = SUGGESTED  # or AUDIT, for a row drawn at random; or PICKED or CONFIRMED
    predicted: str = ""  # the model's class for the row, before it learned the answer
    labels: int = 0  # how many labels that model had; 0 if there was no model yet
    skipped: int = 0  # random rows passed over just before this one
    source: str = ""  # where the answer was typed: PAGE, or the name of a file
    key: str = ""  # names the question
    rows: int = 0  # the length of the table
    beside: str = ""  # a digest of the rows above and below
    cells: dict[str, str] = field(default_factory=dict)  # to know the row again if it moves
    confidence: float = 0  # that model's own, in its prediction; 0 if it is not known
    by: str = ""  # who said it
    action: str = ""  # DECIDE: said in view of others' answers. RENAME: `answer` is the new name
    old_name: str = ""  # of the class that is renamed
    event: str = ""  # names this line in every file that it is copied to
    replaces: str = ""  # the events that it takes the place of, with spaces between
    file_digest: str = ""  # of the sheet that it was read from, which then is not read again
    test: str = ""  # names the promise's test that drew the row, or that a TEST line starts
    frozen: str = ""  # on a TEST line: a part of what the test fixed
    offered: str = ""  # with several classes a row: those known then. Of others it says nothing

    @property
    def mark(self) -> tuple[object, ...]:
        """The same for all that was said of one row while the table stayed as it was."""
        return self.id, self.column, self.row, self.beside, *self.cells.items()

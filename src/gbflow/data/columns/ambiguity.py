"""Settling cells that can be read in two ways, such as 1,234 and 01/02/2024."""

from dataclasses import dataclass, field
from typing import NamedTuple

from gbflow.data.columns.conventions import MOSTLY, Span
from gbflow.errors import InputError

WAYS = {"decimal": (".", ","), "dates": ("mdy", "dmy")}  # by option; the American way first
PROBLEMS = {
    "decimal": "has a mark that could part decimals or thousands",
    "dates": "could start with the day or the month",
}
STRAY = 0.05  # beside the open cells, so few that show another way may be typing errors
# By what factor a number lies beyond earlier ones if it is usual, and if it is no outlier any more
# but misread, which makes it 1,000 times too large or small.
NEAR, FAR = 3, 30


@dataclass(frozen=True)
class Clues:
    """What one file shows of how one of its columns is written."""

    option: str
    proofs: dict[str, int]  # how many cells can be read in this way alone
    examples: dict[str, str] = field(default_factory=dict)  # of those
    beside: str | None = None  # the way of the file's other columns
    spans: dict[str, Span] = field(default_factory=dict)  # of the numbers, read in each way
    open: int = 0  # how many cells can be read in both ways
    first: str = ""  # of those, with its place
    meanings: dict[str, str] = field(default_factory=dict)  # of that cell
    sizes: dict[str, float] = field(default_factory=dict)  # of a typical open number
    usual: str | None = None  # the way that is taken if nothing speaks against it

    @property
    def shown(self) -> str | None:
        """The way that the file shows by itself."""
        most = MOSTLY * sum(self.proofs.values())
        found = (way for way, count in self.proofs.items() if count >= most)
        return next(found, None) if self.proofs else self.beside

    def overrules(self, asked: str) -> bool:
        """Whether the column's own cells leave no doubt that an option is not meant for it."""
        return asked not in self.proofs and sum(self.proofs.values()) > max(1, STRAY * self.open)

    def refusal(self, remedy: str = "") -> InputError:
        flags = " or ".join(f"--{self.option} {way}" for way in reversed(WAYS[self.option]))
        mixed = " and ".join(map(repr, self.examples.values()))
        cause = f", since the column has both {mixed}" if mixed else ""
        remedy = remedy or ("Write all in one way, or say" if mixed else "Say") + f" which: {flags}"
        return InputError(f"{self.first} {PROBLEMS[self.option]}{cause}. {remedy}")


class Precedent(NamedTuple):
    """How the same column was written elsewhere."""

    source: str
    way: str | None
    span: Span
    is_binding: bool = False  # whether following it is no guess


class Settled(NamedTuple):
    way: str | None  # None if nothing tells
    doubt: str = ""  # why the user should know

    def told(self, clues: Clues, remedy: str) -> str:
        return f"{clues.first} was read as {clues.meanings[self.way or '']}, {self.doubt}. {remedy}"


def settle(clues: Clues, asked: str | None, precedent: Precedent, yields: bool = False) -> Settled:
    """With `yields`, the option is known to be meant for another file than one that differs."""
    shown = clues.shown
    if not clues.open:
        return Settled(shown or asked)
    way = asked or shown
    if way is None:
        return Settled(None) if clues.proofs else _by_precedent(clues, precedent)
    (other,) = set(WAYS[clues.option]) - {way}
    if other not in clues.proofs and other != shown:
        return Settled(way)
    against = "the other columns are written"
    if other in clues.examples:
        against = f"{clues.examples[other]!r} is written"
    if asked and other == shown and (yields or clues.overrules(asked)):
        return Settled(other, f"against --{clues.option} {asked} because {against} in that way")
    reason = f"as --{clues.option} {asked} says" if asked else "like most of its column"
    return Settled(way, f"{reason}, although {against} the other way")


def _by_precedent(clues: Clues, precedent: Precedent) -> Settled:
    expected = precedent.way or clues.usual
    if precedent.span:
        low, high = precedent.span
        beyond = {way: max(size / high, low / size) for way, size in clues.sizes.items()}
        likely = [way for way in beyond if beyond[way] <= NEAR]
        if likely == [expected]:
            return Settled(expected)
        if len(likely) == 1 and (not precedent.way or beyond[precedent.way] > FAR):
            return Settled(likely[0], f"to suit the size of the numbers in {precedent.source}")
        if len(likely) == 1 and expected != clues.usual:
            return Settled(expected, f"as in {precedent.source}, although its size is unusual")
    if expected in (None, clues.usual) or precedent.is_binding:
        return Settled(expected)
    return Settled(expected, f"as in {precedent.source}, since its own file does not show the way")

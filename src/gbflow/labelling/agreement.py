"""How well several people agree, on the rows that more than one of them answered."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations

from gbflow.data.columns.strings import tidy
from gbflow.errors import listing
from gbflow.labelling.answers.merging import UNNAMED, Answered

RELIABLE = 0.667  # Krippendorff's lowest alpha for tentative conclusions
ENOUGH_ROWS = 30  # with fewer, one answer moves alpha by about 0.05 or more


@dataclass(frozen=True)
class Agreement:
    people: list[str]
    rows: int  # that two or more of them answered
    unanimous: int
    alpha: float | None
    confused: list[tuple[tuple[str, str], int]]  # two classes and their rows, commonest first

    @property
    def is_rough(self) -> bool:
        return self.rows < ENOUGH_ROWS

    @property
    def is_low(self) -> bool:
        return self.alpha is not None and self.alpha < RELIABLE

    def __str__(self) -> str:
        alpha = "" if self.alpha is None else f" (Krippendorff's alpha {self.alpha:.2f})"
        shared = f"{self.unanimous:,} of the {self.rows:,} rows that they share"
        return f"People ({listing(self.people)}) agree on {shared}{alpha}."


def agreement(answered: Answered) -> Agreement | None:
    """Of what each said alone. Counting decisions would make any group agree in the end."""
    people, units = dict[str, str](), []
    for opinions in answered.said.opinions.values():
        said = {(tidy(answer.by), answered.names.label(answer.answer)) for answer in opinions}
        times = Counter(person for person, _ in said)
        clear = {person: name for person, name in said if times[person] == 1}
        if len(clear) > 1:
            people |= {tidy(a.by): a.by or UNNAMED for a in opinions if tidy(a.by) in clear}
            units.append(list(clear.values()))
    if not units:
        return None
    pairs = Counter(pair for unit in units for pair in combinations(sorted(set(unit)), 2))
    confused = sorted(pairs.items(), key=lambda item: (-item[1], item[0]))
    unanimous = sum(len(set(unit)) == 1 for unit in units)
    return Agreement(
        sorted(people.values()), len(units), unanimous, krippendorff_alpha(units), confused
    )


def krippendorff_alpha(units: Iterable[Sequence[Hashable]]) -> float | None:
    """For nominal values: 1 - observed / expected disagreement. None if all values are equal."""
    paired = [Counter(unit) for unit in units if len(unit) > 1]
    values = Counter(value for unit in paired for value in unit.elements())
    if len(values) < 2:
        return None
    return 1 - sum(map(_disagreement, paired)) / _disagreement(values)


def _disagreement(counts: Counter[Hashable]) -> float:
    """The ordered pairs of values that differ, for each partner that a value has."""
    total = counts.total()
    return (total**2 - sum(count**2 for count in counts.values())) / (total - 1)

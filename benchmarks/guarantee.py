"""How often a promise is broken, in sittings with made-up models and the page's own goal.

The user looks after every answer. A sitting ends early once the promise is true, since it can no
longer be broken then.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from types import SimpleNamespace

import numpy as np

from benchmarks.measure import show, target
from gbflow.labelling.answers.answer import Answer
from gbflow.labelling.goal import Goal
from gbflow.labelling.promise.course import Beliefs
from gbflow.labelling.promise.terms import Terms
from gbflow.labelling.sitting import Sitting

SITTINGS, BATCH = 250, 10  # of each case; random rows at a time
SIZE, GIVEN, PERCENT = 300, 40, 90  # the given rows are of the wanted class, and predicted right


@dataclass(frozen=True)
class Case:
    faults: int  # wrong predictions, or wanted rows that are unread
    believed: float  # the model's chance of a fault, in each row
    skipping: float = 0  # the chance that the user skips a fault


CASES = {  # a table may keep 30 faults, and a search about 5
    "a table": {
        "just below the target": Case(36, 0.05),
        "a useless model": Case(130, 0.5),
        "an overconfident model": Case(45, 0.001),
        "the hard rows are skipped": Case(36, 0.01, skipping=0.7),
    },
    "a search": {
        "just below the target": Case(5, 0.002),
        "a useless model": Case(30, 0.12),
        "an overconfident model": Case(10, 0.0001),
        "the hard rows are skipped": Case(7, 0.001, skipping=0.7),
    },
}


class Scripted(Sitting):
    """Its model predicts the class "a" for every row, and learns nothing."""

    believed = 0.0

    def refit(self, labels: Mapping[int, str], answers: Mapping[int, Answer]) -> SimpleNamespace:
        def beliefs(wanted: str) -> Beliefs:
            chances = np.full((SIZE, 1), self.believed if wanted else 1 - self.believed)
            return Beliefs(["a"], np.zeros(SIZE, int), chances)

        return SimpleNamespace(
            again=[],
            beliefs=beliefs,
            question=lambda row, asked: Answer(str(row), asked=asked),
            is_audit_due=lambda answers: False,
            next_row=lambda closed, at_random, seed: int(closed.argmin()),
        )


def is_broken(case: Case, is_finding: bool, seed: int) -> bool:
    """The faults stand last, where only a random draw meets them."""
    is_fault, rng = np.arange(SIZE) >= SIZE - case.faults, np.random.default_rng(seed)
    goal = Goal("a" * is_finding, terms=Terms(PERCENT, np.arange(SIZE), "0", seed))
    model = SimpleNamespace(graph=SimpleNamespace(n_nodes=SIZE), class_shares=None)
    sitting, left = Scripted(model, dict.fromkeys(range(GIVEN), "a"), {}, goal=goal), case.faults
    sitting.believed, questions = case.believed, _questions(sitting)
    while 100 * left > (100 - PERCENT) * (GIVEN + case.faults if is_finding else SIZE):
        if sitting.course.kept:
            return True
        if not (asked := next(questions, None)):
            break
        row, question = asked
        if is_fault[row] and rng.random() < case.skipping:
            sitting.skip(row, question)
        else:
            sitting.record(
                row, replace(question, answer="a" if is_fault[row] == is_finding else "b")
            )
            left -= is_fault[row]
    return False


def _questions(sitting: Sitting) -> Iterator[tuple[int, Answer]]:
    """Random rows come several at a time, as on a sheet, which saves planning for each."""
    while asked := sitting.ask():
        rows = sitting.course.draws(sitting.skipped)[:BATCH] if asked[1].test else asked[:1]
        yield from ((int(row), asked[1]) for row in rows)


def main() -> None:
    for goal, cases in CASES.items():
        rates = []
        for name, case in cases.items():
            seeds = range(len(rates) * SITTINGS, (len(rates) + 1) * SITTINGS)
            rates.append(100 * np.mean([is_broken(case, goal == "a search", s) for s in seeds]))
            show(f"{goal}, {name}: percent broken", rates[-1])
        target(f"{goal}: percent broken, of {len(rates) * SITTINGS:,}", np.mean(rates), at_most=5)

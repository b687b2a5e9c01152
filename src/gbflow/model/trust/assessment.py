"""The accuracy to expect on the unlabelled rows.

Many labels can measure it. A handful cannot, so their estimate is blended with a guess from the
shape of the predicted classes.
Accuracies are handled as log odds of the part that is above chance.
The constants were fitted to 1,300 runs on 90 data sets; docs/accuracy.md has their test on others.
"""

from dataclasses import dataclass

import numpy as np

from gbflow.arrays import Array
from gbflow.model.solution import Solution
from gbflow.model.trust.calibration import Calibration
from gbflow.model.trust.shape import Shape, shape_of

GUESS_WEIGHT = 8  # the guess counts as this many labels
BASE, PER_MARGIN, PER_STABILITY, PER_DISCRETENESS, PER_DIMENSION = -2.54, 0.3, 3.57, -1.12, 0.43
LEAST_SKILL, MOST_SKILL = 0.02, 0.995
# The interval is on the arcsine scale, where a binomial's would be 1/√n wide on each side.
SPREAD, IMAGINED_LABELS = 2.2, 16  # its square is SPREAD / (labels + IMAGINED_LABELS)
MODEL_ERROR = 0.04  # what no number of labels removes, as they are scored before refining
DOWNWARD = 0.9  # of the upward reach; the scale already stretches towards low accuracies
UNFAMILIAR_LOSS = 0.25  # about one unfamiliar row in four is of a class that has no label


@dataclass(frozen=True)
class Assessment:
    accuracy: float
    interval: tuple[float, float]  # 95%
    basis: str  # what it rests on, in words


def assess_rows(solution: Solution, rows: Array) -> Assessment:
    """For these unlabelled `rows`, which are all reached and familiar."""
    calibration, chance = Calibration.of(solution), 1 / solution.scores.shape[1]
    tested = int(calibration.testable.sum())
    if not len(rows):
        return Assessment(chance, (0.0, 1.0), "The labels decide no row.")
    first = solution.scores if solution.unrefined is None else solution.unrefined
    confidence = calibration.chances(first[rows]).max(axis=1).mean()
    skill = np.clip((confidence - chance) / (1 - chance), LEAST_SKILL, MOST_SKILL)
    measured = np.log(skill / (1 - skill))
    guessed = _guess(measured, shape_of(solution, rows))
    log_odds = (tested * measured + GUESS_WEIGHT * guessed) / (tested + GUESS_WEIGHT)
    accuracy = float(chance + (1 - chance) / (1 + np.exp(-log_odds)))
    return Assessment(accuracy, _interval(accuracy, tested), _basis(tested))


def with_the_rest(of_ordinary: Assessment, decided: Array, ordinary: Array) -> Assessment:
    """For all the unlabelled rows, of which these are `decided`, and these also familiar."""
    if ordinary.all():
        return of_ordinary
    strange, reached = float((decided & ~ordinary).mean()), float(decided.mean())
    low, high = of_ordinary.interval
    accuracy = of_ordinary.accuracy * (reached - UNFAMILIAR_LOSS * strange)
    basis = of_ordinary.basis
    if strange:
        basis += " The unfamiliar rows lower it, as they may be of a class that has no label."
    if reached < 1:
        basis += " Unreached rows count as wrong."
    low = min(
        low * (reached - UNFAMILIAR_LOSS * strange), of_ordinary.accuracy * (reached - strange)
    )
    return Assessment(accuracy, (low, high * reached), basis)


def _guess(measured: float, shape: Shape) -> float:
    return (
        BASE
        + PER_MARGIN * measured
        + PER_STABILITY * shape.stability
        + PER_DISCRETENESS * shape.discreteness
        + PER_DIMENSION * np.log(shape.dimensions)
    )


def _interval(accuracy: float, tested: int) -> tuple[float, float]:
    angle = np.arcsin(np.sqrt(accuracy))
    reach = np.sqrt(SPREAD / (tested + IMAGINED_LABELS) + MODEL_ERROR**2)
    low, high = np.sin(np.clip([angle - DOWNWARD * reach, angle + reach], 0, np.pi / 2)) ** 2
    return float(low), float(high)


def _basis(tested: int) -> str:
    shape = "how well the predicted classes stand apart"
    if not tested:
        return (
            f"No class has a second label to test it on, so this is a rough guess from {shape}. "
            "Label another row of each class."
        )
    part = "Most" if tested > 1.5 * GUESS_WEIGHT else "Part"
    return (
        f"{part} of it rests on how well {tested:,} labels predict each other, carried over "
        f"to the other rows by how clearly each is decided. The rest is a guess from {shape}."
    )

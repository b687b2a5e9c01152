"""The finished table: each class's size, what is still wrong, and what answers would mend."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit, softmax

from gbflow.arrays import Array, sampled
from gbflow.model import tuning
from gbflow.model.class_shares import picked_by_class
from gbflow.model.solution import Predictions, Solution
from gbflow.model.trust.track_record import TrackRecord

NEXT_ANSWERS = 100
WORTHWHILE = 0.01  # of the table: answers that would mend less are not advised
DOMINANT = 0.8  # with a class this large, accuracy says little of the others
WELL_FOUND = 0.9  # of each small class, before it is advised to stop
FEWEST_TO_STOP = 40  # labels; before that, the accuracy is too rough to stop by
MOST_ROWS, DRAWS = 50_000, 400
STEPS = np.linspace(-5, 5, 401)  # in standard errors


@dataclass(frozen=True, eq=False)
class Outlook:
    """The arrays have a row for each class: an estimate, and the ends of its 95% interval."""

    shares: Array  # of all the rows
    found: Array  # the part of the class that has its label
    wrong: float  # rows
    mended: float  # by the next answers
    may_stop: bool
    # With several classes a row. `found` is then the recall, and like this of the predicted rows.
    precision: Array | None = None
    commonest_set: float | None = None  # its share of the labels

    @property
    def guessing(self) -> float:
        """What always giving the commonest label would score."""
        return self.commonest_set or float(self.shares[:, 0].max())

    @property
    def weakest(self) -> int | None:
        """Where one label dominates, the other class of which least is found."""
        is_dominant = self.shares[:, 0] >= DOMINANT
        if self.guessing < DOMINANT or is_dominant.all():
            return None
        return int((self.found[:, 0] + 2 * is_dominant).argmin())


class Checks(NamedTuple):
    """Predictions for rows that were as good as random, with their true classes."""

    predicted: Array
    answered: Array
    weights: Array
    skipped: float = 0  # the weight of further random rows, which were left unanswered

    @classmethod
    def of(cls, solution: Solution, names: Array, record: TrackRecord | None) -> "Checks":
        """The audited rows and, if they are a sample, the labels, each predicted without it."""
        given = solution.targets.argmax(axis=1)
        offsets = solution.scores.mean(axis=0) - solution.first_scores.mean(axis=0)
        weight = 1 - picked_by_class(np.bincount(given))
        weight *= 1 - record.share_of(len(given)) if record else 1
        predicted = (solution.held_out + offsets).argmax(axis=1)
        own = cls(names[predicted], names[given], np.full(len(given), weight))
        if not record:
            return own
        weights = record.weights(len(given)) * record.is_random
        return cls(
            np.append(own.predicted, record.predicted),
            np.append(own.answered, record.answered),
            np.append(own.weights, weights),
            record.skipped @ weights,
        )


def outlook(
    predictions: Predictions, names: Array, nodes: Array, accuracy: float, checks: Checks
) -> Outlook:
    size, labels = len(predictions.labels), len(nodes)
    given = np.bincount(predictions.labels[nodes], minlength=len(names))
    unlabelled = np.delete(np.arange(size), nodes)
    shares, found = _classes(predictions, names, given, unlabelled, checks)
    doubt = 1 - predictions.confidence[unlabelled]
    return forecast(Outlook(shares, found, 0, 0, False), doubt, labels, accuracy)


def forecast(classes: Outlook, doubt: Array, labels: int, accuracy: float) -> Outlook:
    """With what is wrong, and what answers would mend. `doubt` is of the unlabelled rows."""
    size, wrong = labels + len(doubt), (1 - accuracy) * len(doubt)
    # Answers mend the doubtful rows that they are about, and others as the model learns.
    direct = min(np.sort(doubt)[-NEXT_ANSWERS:].sum(), wrong)
    learned = 1 - (labels / (labels + NEXT_ANSWERS)) ** tuning.LEARNING_RATE
    mended = wrong if len(doubt) <= NEXT_ANSWERS else direct + learned * (wrong - direct)
    may_stop = labels >= min(FEWEST_TO_STOP, size) and mended < WORTHWHILE * size
    is_found = classes.weakest is None or classes.found[classes.weakest, 0] >= WELL_FOUND
    may_stop = bool(may_stop and is_found)
    return replace(classes, wrong=float(wrong), mended=float(mended), may_stop=may_stop)


def _classes(
    predictions: Predictions, names: Array, given: Array, unlabelled: Array, checks: Checks
) -> tuple[Array, Array]:
    """A class's rows are those given, those rightly predicted, and those that went to others."""
    some, size = sampled(unlabelled, MOST_ROWS), len(predictions.labels)
    codes, chances = predictions.labels[some], predictions.probabilities[some]
    predicted = np.bincount(predictions.labels[unlabelled] + 1, minlength=len(names) + 1)[1:]
    random = np.random.default_rng(0)
    shares, found = np.empty((2, len(names), 3))
    for code, name in enumerate(names):
        counts = []
        for inside, rows in ((True, predicted[code]), (False, len(unlabelled) - predicted[code])):
            own = chances[(codes == code) == inside, code]
            weights = checks.weights * ((checks.predicted == name) == inside)
            rate = (own.sum() + 0.25) / (len(own) + 0.5)  # never quite 0 or 1
            mean, spread = _log_odds(rate, weights @ (checks.answered == name), weights.sum())
            counts.append(random.binomial(rows, expit(random.normal(mean, spread, DRAWS))))
        right = given[code] + counts[0]
        total = right + counts[1]
        shares[code] = np.quantile(total / size, [0.5, 0.025, 0.975])
        found[code] = np.quantile(right / np.maximum(total, 1e-9), [0.5, 0.025, 0.975])
    shares[:, 0] = np.clip(shares[:, 0] / shares[:, 0].sum(), shares[:, 1], shares[:, 2])
    # A skipped row may have been of any class, and rightly predicted or not.
    unknown = checks.skipped / (checks.skipped + checks.weights.sum() or 1) * len(unlabelled) / size
    for figures in (shares, found):
        figures[:, 1:] += unknown * ([0, 1] - figures[:, 1:])
    return shares, found


def _log_odds(rate: float, hits: float, checks: float) -> tuple[float, float]:
    """The posterior mean and spread for a rate that the model states, and random rows check."""
    odds = logit(rate) + tuning.RATE_ERROR * STEPS
    posterior = softmax(-(STEPS**2) / 2 + hits * odds - checks * np.logaddexp(0, odds))
    mean = posterior @ odds
    return mean, np.sqrt(posterior @ (odds - mean) ** 2)

"""What to expect of predicted sets: how many are wholly right, and how each class fares."""

from dataclasses import replace

import numpy as np
from scipy.special import betaincinv, expit, logit, softmax

from gbflow.arrays import Array, sampled
from gbflow.model import tuning
from gbflow.model.solution import Predictions
from gbflow.model.trust.assessment import Assessment, Belief, Z, corrected
from gbflow.model.trust.calibration import SHIFTS, log_likelihoods, shifted
from gbflow.model.trust.decision import Decision, chance_of
from gbflow.model.trust.outlook import MOST_ROWS, Outlook, forecast
from gbflow.model.trust.probabilities import MOST_MEASURED
from gbflow.model.trust.track_record import TrackRecord


def assessed_sets(
    decision: Decision,
    open_rows: Predictions,
    held_out: Array,
    marks: Array,
    record: TrackRecord | None,
) -> tuple[Assessment, Decision, Decision]:
    """With the decision whose confidences agree with it, and the one from the labels alone.

    `open_rows` are the unlabelled ones, and `held_out` has the labels' probabilities.
    """
    guessed, labels = decision.marks(held_out), len(marks)
    right = ((guessed == marks) | (marks < 0)).all(axis=1)
    logs = log_likelihoods(shifted(chance_of(guessed, held_out)), right).sum(axis=1)
    posterior = softmax(logs - 0.5 * (SHIFTS / tuning.SET_SHIFT_ERROR) ** 2)
    reached = open_rows.reached
    sure = open_rows.confidence[reached] if reached.any() else chance_of(guessed, held_out)
    sure = sampled(sure, MOST_MEASURED)
    accuracies, asked = shifted(sure).mean(axis=1), record.share_of(labels) if record else 0
    variance = tuning.SPREAD / (labels + tuning.IMAGINED_LABELS) + (asked * tuning.ASKED_ERROR) ** 2
    alone = belief = worst = best = Belief(float(posterior @ accuracies), float(np.sqrt(variance)))
    shift = float(np.interp(alone.accuracy, accuracies, SHIFTS))
    text = (
        "A row is right when its whole set of classes is. The figure rests on how well "
        f"{labels:,} labels predict each other"
    )
    if record:
        evidence = alone, expit(logit(sure.clip(1e-9, 1 - 1e-9)) + shift), record, labels
        belief, worst, best = (corrected(*evidence, skips) for skips in (None, False, True))
        text += f", and on how {len(record.labels):,} answers compared with the predictions"
    share, rows = float(reached.mean()) if len(reached) else 1, int(reached.sum())
    text += "." + " Unreached rows count as wrong." * (share < 1)
    interval = worst.interval(rows)[0] * share, best.interval(rows)[1] * share
    return (
        Assessment(belief.accuracy * share, interval, text),
        replace(decision, shift=float(np.interp(belief.accuracy, accuracies, SHIFTS))),
        replace(decision, shift=shift),
    )


def set_outlook(
    found: Predictions, nodes: Array, accuracy: float, marks: Array, held_out: Array, guessed: Array
) -> Outlook:
    """`marks` are those of the fit's labels, with their `held_out` probabilities and marks."""
    size, unlabelled = len(found.labels), np.delete(np.arange(len(found.labels)), nodes)
    some = sampled(unlabelled, MOST_ROWS)
    chances, predicted = found.probabilities[some], found.labels[some] > 0
    known, has, guessed = marks >= 0, marks > 0, guessed > 0
    # A share errs as its intercept does, and a little more for the slope.
    error = Z * np.sqrt(1 / ((held_out * (1 - held_out)).sum(axis=0, where=known) + 0.25) + 0.01)
    odds, given = logit(chances.clip(1e-9, 1 - 1e-9)), found.probabilities[nodes].sum(axis=0)
    rest = [expit(odds + side * error).sum(axis=0) for side in (0, -1, 1)]
    shares = (given + np.array(rest) * len(unlabelled) / max(len(some), 1)).T / size
    hits, tested = (chances * predicted).sum(axis=0), (guessed & has).sum(axis=0)
    precision = _rate(hits / np.maximum(predicted.sum(axis=0), 1), tested, (guessed & known).sum(0))
    recall = _rate(hits / (chances.sum(axis=0) + 1e-12), tested, has.sum(axis=0))
    commonest = np.unique(marks > 0, axis=0, return_counts=True)[1].max() / len(marks)
    outlook = Outlook(shares, recall, 0, 0, False, precision, float(commonest))
    return forecast(outlook, 1 - found.confidence[unlabelled], len(nodes), accuracy)


def _rate(stated: Array, hits: Array, tries: Array) -> Array:
    """What the model states, moved towards what the labels show, with a 95% interval."""
    rate = (hits + tuning.IMAGINED_ROWS * stated) / (tries + tuning.IMAGINED_ROWS)
    ends = [betaincinv(rate * tries + 1, (1 - rate) * tries + 1, tail) for tail in (0.025, 0.975)]
    return np.column_stack([rate, np.minimum(ends[0], rate), np.maximum(ends[1], rate)])

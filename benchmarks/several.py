"""Several classes a row: micro and macro F1 from random labels, and in sittings.

GBFLOW_REFERENCE names the folder that has data/several and peer-jobs.csv.
"""

import os
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import show, target
from gbflow import GBFClassifier
from gbflow.data.label_sets import classes_in, joined, marks_of, members
from gbflow.labelling.goal import Goal
from gbflow.labelling.sitting import Sitting
from gbflow.model.class_sets import ClassSets
from gbflow.model.estimators import inputs
from gbflow.model.fit import Fit, fit
from gbflow.model.learners import Model

LABELS, TRIALS, SITTINGS, BATCH = (50, 200), 3, 8, 5


def main() -> None:
    warnings.simplefilter("ignore")
    folder = Path(os.environ["GBFLOW_REFERENCE"])
    peers = pd.read_csv(folder / "peer-jobs.csv").query("job == 'several'")
    peers = peers.groupby(["dataset", "method"])[["micro_f1", "macro_f1"]].mean()
    scores, sittings = [], []
    for path in sorted((folder / "data/several").iterdir()):
        rows, name = pd.read_csv(path, keep_default_na=False), path.name.partition(".")[0]
        labels, classifier = [joined(members(text)) for text in rows.pop("labels")], GBFClassifier()
        model = classifier._model(inputs.read(classifier, rows, None, None))
        scores.append(_from_random_labels(model, marks_of(labels, classes_in(labels))))
        show(f"{name}: micro F1", scores[-1][0], f"macro {scores[-1][1]:.1f}")
        lead = (scores[-1][:2] - peers.loc[name].max()).min()
        target(f"{name}: ahead of its best peer by", lead, at_least=-1)
        sittings.append([_sittings(model, labels, at_random) for at_random in (False, True)])
        show(f"{name}: micro F1 in sittings", sittings[-1][0][0], _beside(*sittings[-1]))
    micro, macro, *errors = np.mean(scores, axis=0)
    target("micro F1", micro, at_least=66.5)
    target("macro F1", macro, at_least=60.5)
    for what, (error, holds) in zip(
        ("accuracy", "shares", "precision", "recall"), np.reshape(errors, (-1, 2)), strict=True
    ):
        show(f"error of the stated {what}, in points", error, f"the interval holds {holds:.0f}%")
    asked, drawn = np.mean(sittings, axis=0)
    show("micro F1 in sittings", asked[0], _beside(asked, drawn))
    target("the questions beat random ones by", (asked - drawn).min(), at_least=0)


def _from_random_labels(model: Model, truth: np.ndarray) -> np.ndarray:
    found = []
    for count, trial in ((count, trial) for count in LABELS for trial in range(TRIALS)):
        hidden = np.ones(len(truth), bool)
        hidden[np.random.default_rng([count, trial]).choice(len(truth), count, replace=False)] = 0
        marks = np.where(hidden[:, None], -1, truth)
        fitted = fit(model, ClassSets.of_marks(marks, range(truth.shape[1])))
        found.append([*_f1(truth[hidden], fitted.labels[hidden]), *_errors(fitted, truth, hidden)])
    return np.mean(found, axis=0)


def _errors(fitted: Fit, truth: np.ndarray, hidden: np.ndarray) -> list[float]:
    """Of each stated figure, and how often its interval holds. Only predicted classes count."""
    real, predicted, outlook = truth[hidden], fitted.labels[hidden] > 0, fitted.outlook
    some, hits = predicted.any(axis=0), (real * predicted).sum(axis=0)
    stated = np.array([[fitted.assessment.accuracy, *fitted.assessment.interval]])
    errors = []
    for figures, true in (
        (stated, (real == predicted).all(axis=1).mean()),
        (outlook.shares[some], truth.mean(axis=0)[some]),
        (outlook.precision[some], hits[some] / predicted.sum(axis=0)[some]),
        (outlook.found[some], hits[some] / real.sum(axis=0)[some]),
    ):
        value, low, high = figures.T
        errors += [100 * abs(value - true).mean(), 100 * np.mean((low <= true) & (true <= high))]
    return errors


def _sittings(model: Model, labels: list[str], at_random: bool) -> np.ndarray:
    """F1 of the finished table, from no labels and with each class named as it is met."""
    names, found = classes_in(labels), []
    for seed in range(SITTINGS):
        sitting = Sitting(model, {}, {}, seed, goal=Goal(several=True))
        for count in range(1, LABELS[-1] + 1):
            sitting.audits_due = int(at_random)
            row, question = sitting.ask()
            offered = joined(classes_in([*sitting.labels.values(), labels[row]]))
            sitting.record(row, replace(question, answer=labels[row], offered=offered))
            if count % (10 * BATCH if at_random else BATCH) == 0:
                sitting.adopt(sitting.refit(sitting.labels, sitting.answers))
            if count in LABELS:
                sets, codes = sitting.latest.fit.coded
                found.append(_f1(marks_of(labels, names), marks_of([*sets, ""], names)[codes]))
    return np.mean(found, axis=0)


def _f1(truth: np.ndarray, marks: np.ndarray) -> tuple[float, float]:
    hits, both = ((truth > 0) & (marks > 0)).sum(axis=0), truth.sum(0) + (marks > 0).sum(0)
    return 200 * hits.sum() / both.sum(), float(np.mean(200 * hits / both))


def _beside(asked: np.ndarray, drawn: np.ndarray) -> str:
    return f"macro {asked[1]:.1f}; with random questions {drawn[0]:.1f} and {drawn[1]:.1f}"

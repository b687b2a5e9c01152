"""What a promise and a search cost on real data, by the page's own code.

GBFLOW_REFERENCE names the folder that has data/, laid out as for the accuracy suite.
"""

import os
import warnings
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from sklearn.datasets import load_digits

from benchmarks.measure import show, target
from gbflow import GBFClassifier
from gbflow.labelling.goal import Goal
from gbflow.labelling.promise.terms import Terms
from gbflow.labelling.sitting import Sitting
from gbflow.model.estimators import inputs
from gbflow.model.learners import Model
from gbflow.model.ranking import Ranker, texts_of

TRIALS, TABLE_TRIALS = 3, 2
BATCH = 10  # answers, after which the model catches up
TABLES = ("mixed/adult", "digits", "text/reviews", "text/trec")
REVIEWS = ("screening/kitchenham", "screening/nudging", "screening/calcium")
# No setting was chosen on the others. For a search, one class is cut to a twentieth of the rows.
OTHER_TABLES = ("text/snips", "mixed/titanic")
OTHER_SEARCHES = ("text/snips", "text/russian", "text/arabic", "mixed/titanic", "digits")
ESTIMATED_AT = (0.1, 0.2, 0.3, 0.5)  # of the rows, read


def main() -> None:
    warnings.simplefilter("ignore")
    target("answers for a promise of 90, summed", sum(map(promised, TABLES)), at_most=2550)
    for name in OTHER_TABLES:
        promised(name)
    to_find, to_promise = searches(REVIEWS)
    target("percent read to find 95%", to_find, at_most=30)
    target("percent read until 95% is promised", to_promise, at_most=75)
    searches(OTHER_SEARCHES)


def promised(name: str) -> float:
    rows, truth = _load(name)
    model, answers, right, forecast = _prepared(rows)[0], [], [], []
    for trial in range(TABLE_TRIALS):
        sitting = Sitting(model, {}, {}, trial, goal=Goal(terms=_terms(90, len(truth), trial)))
        for count in _answering(sitting, truth):
            forecast += [count + sitting.course.left] if count == 200 else []
        latest, is_open = sitting.latest, np.ones(len(truth), bool)
        is_open[list(sitting.labels)] = False
        table = np.array([*latest.classes, ""])[sitting.course.table(*latest.fit.coded)]
        answers.append(len(sitting.labels))
        right.append(100 - 100 * np.mean(is_open & (table != truth)))
    show(f"{name}: answers", np.mean(answers), f"{answers}; at least {min(right):.1f}% right")
    if forecast:
        show(f"{name}: the forecast of that, at 200 answers", np.mean(forecast))
    return float(np.mean(answers))


def searches(names: tuple[str, ...]) -> np.ndarray:
    estimates: list[tuple[float, ...]] = []
    means = np.mean([_searched(name, estimates) for name in names], axis=0)
    for share in ESTIMATED_AT:
        real, said, low, high = np.array([e[1:] for e in estimates if e[0] == share]).T
        aside = f"of {real.mean():.1f} left; above the range {np.mean(real > high):.0%}"
        aside += f", below it {np.mean(real < low):.0%}; mean estimate {said.mean():.1f}"
        show(f"at {share:.0%} read, the estimate is off by", abs(said - real).mean(), aside)
    return means


def _searched(name: str, estimates: list[tuple[float, ...]]) -> tuple[float, float]:
    rows, truth = _load(name)
    wanted = "include" if name in REVIEWS else min(truth)
    kept = (truth != wanted) | (np.cumsum(truth == wanted) <= (truth != wanted).sum() / 19)
    if name not in REVIEWS:
        rows, truth = rows[kept], truth[kept]
    (model, texts), is_wanted, size = _prepared(rows), truth == wanted, len(truth)
    ranker, to_find, to_promise, recalls = Ranker(model, texts), [], [], []
    for trial in range(TRIALS):
        choose = np.random.default_rng(trial).choice
        known = [int(choose(np.flatnonzero(side))) for side in (is_wanted, ~is_wanted)]
        given = {row: truth[row] for row in known}
        sitting, due = Sitting(model, given, {}, trial, goal=Goal(wanted, ranker)), [*ESTIMATED_AT]
        for count in _answering(sitting, truth):
            if due and count >= due[0] * size:
                share, found = due.pop(0), sitting.found
                if found.interval:
                    real = is_wanted.sum() - found.found
                    estimates.append((share, real, found.left, *found.interval))
            if not due and is_wanted[list(sitting.labels)].sum() >= 0.95 * is_wanted.sum():
                break
        recall = is_wanted[list(sitting.labels)].cumsum() / is_wanted.sum()
        to_find.append(100 * (1 + np.argmax(recall >= 0.95)) / size)
        sitting = Sitting(
            model, given, {}, trial, goal=Goal(wanted, ranker, _terms(95, size, trial))
        )
        to_promise.append(100 * max(_answering(sitting, truth)) / size)
        recalls.append(is_wanted[list(sitting.labels)].sum() / is_wanted.sum())
    show(f"{name}: percent read to find 95%", np.mean(to_find))
    show(
        f"{name}: until that is promised", np.mean(to_promise), f"found at least {min(recalls):.0%}"
    )
    return float(np.mean(to_find)), float(np.mean(to_promise))


def _answering(sitting: Sitting, truth: np.ndarray) -> Iterator[int]:
    """The number of labels after each answer, until the promise is kept or no row is left."""
    while not (sitting.course and sitting.course.kept) and (asked := sitting.ask()):
        sitting.record(asked[0], replace(asked[1], answer=truth[asked[0]]))
        if len(sitting.answers) % BATCH == 0:
            sitting.adopt(sitting.refit(sitting.labels, sitting.answers))
        yield len(sitting.labels)


def _terms(percent: float, size: int, seed: int) -> Terms:
    return Terms(percent, np.arange(size), "0", seed)


def _load(name: str) -> tuple[pd.DataFrame, np.ndarray]:
    if name == "digits":
        points, digits = load_digits(return_X_y=True)
        return points, digits.astype(str).astype(object)
    path = Path(os.environ["GBFLOW_REFERENCE"]) / "data" / f"{name}.csv"
    rows = pd.read_csv(path, dtype=str, keep_default_na=False)
    return rows.drop(columns="label"), rows["label"].to_numpy(object)


def _prepared(rows: pd.DataFrame) -> tuple[Model, list[np.ndarray]]:
    classifier = GBFClassifier()
    given = inputs.read(classifier, rows, None, None)
    return classifier._model(given), texts_of(given.table, given.preparation)

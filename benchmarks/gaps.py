"""Whether rows with gaps are as sure as they are right, with a fifth of the cells blanked.

GBFLOW_REFERENCE names the folder that has data/, laid out as for the accuracy suite.
"""

import os
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import show, target
from gbflow import GBFClassifier
from gbflow.runs.suite import groups
from gbflow.runs.suite.catalogue import CATALOGUE, available
from gbflow.runs.suite.problems import load

BLANKED, LABELS, TRIALS = 0.2, (20, 100), 2


def main() -> None:
    warnings.simplefilter("ignore")
    files = available(str(Path(os.environ["GBFLOW_REFERENCE"]) / "data"), None)
    for title, kinds in ("suite", (groups.TABLES, groups.MIXED)), ("held out", (groups.HELD_OUT,)):
        names = [name for name in files if CATALOGUE[name].group in kinds]
        excess = np.array([_excess(name, files[name]) for name in names])
        for way, points in zip(("no gaps", "at the fit", "in predict"), excess.T, strict=True):
            worst = int(abs(points).argmax())
            aside = f"each table {abs(points).mean():.1f}; {names[worst]} {points[worst]:+.1f}"
            show(f"{title}, {way}: confidence less accuracy", points.mean(), aside)
        target(f"{title}: off by, in points", abs(excess[:, 1:].mean(axis=0)).max(), at_most=5)


def _excess(name: str, files: list[str]) -> np.ndarray:
    problem = load(name, files)
    whole, truth, found = pd.DataFrame(problem.attributes), problem.codes, []
    for count, trial in np.ndindex(len(LABELS), TRIALS):
        random = np.random.default_rng([count, trial, 7])
        blank, order = random.random(whole.shape) < BLANKED, random.permutation(len(truth))
        order = order[np.argsort(pd.Series(truth[order]).duplicated(), kind="stable")]
        known, y = order[: min(LABELS[count], len(truth) // 3)], np.full(len(truth), -1)
        y[known] = truth[known]
        holed, scored = whole.mask(blank), blank.any(axis=1) & (y < 0)
        model = GBFClassifier().fit(whole, y)
        ways = [
            model.label_distributions_[scored],
            GBFClassifier().fit(holed, y).label_distributions_[scored],
        ]
        old = np.isin(np.arange(len(truth)), order[: len(truth) * 2 // 3])
        new = GBFClassifier().fit(whole[old], y[old]).predict_proba(holed[scored & ~old])
        pairs = zip([*ways, new], [scored, scored, scored & ~old], strict=True)
        found.append(
            [
                p.max(axis=1).mean() - np.mean(model.classes_[p.argmax(axis=1)] == truth[rows])
                for p, rows in pairs
            ]
        )
    return 100 * np.mean(found, axis=0)

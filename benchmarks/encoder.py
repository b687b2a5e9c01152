"""What a sentence encoder gains on the suite's texts. It measures accuracy, not time.

ENCODER names the model, and DATA the folder of the suite's data sets.
"""

import os
import sys
import warnings
from dataclasses import replace

import numpy as np

from benchmarks.measure import show, target
from gbflow import GBFlowWarning
from gbflow.runs.suite import groups
from gbflow.runs.suite.catalogue import CATALOGUE, available
from gbflow.runs.suite.contestant import Contestant
from gbflow.runs.suite.problems import Problem, load
from gbflow.runs.suite.protocol import per_class

BUDGETS = (2, 8)  # labels a class


def accuracy(problem: Problem, encoder: str | None) -> float:
    gbflow = Contestant(problem, encoder=encoder)
    drawn = replace(problem, group=replace(problem.group, budgets=BUDGETS))
    return 100 * np.mean([gbflow.fit(c).right.mean() for c in per_class(drawn, drawn.group.trials)])


def main() -> None:
    if not {"ENCODER", "DATA"} <= os.environ.keys():
        sys.exit("Set ENCODER to a model's folder or name, and DATA to the suite's data.")
    names = [name for name, entry in CATALOGUE.items() if entry.group.kind == "text"]
    gains = {}
    for name, files in available(os.environ["DATA"], names).items():
        problem = load(name, files)
        with warnings.catch_warnings(action="ignore", category=GBFlowWarning):
            without, beside = (accuracy(problem, e) for e in (None, os.environ["ENCODER"]))
        gains[name] = beside - without
        show(f"{name}: {without:.1f}% without it and {beside:.1f}% with it", gains[name], "points")
    english = [gain for name, gain in gains.items() if CATALOGUE[name].group is groups.TEXT]
    target("mean gain on the English texts", np.mean(english), at_least=3)
    target("least gain on any text", min(gains.values()), at_least=-1.5)

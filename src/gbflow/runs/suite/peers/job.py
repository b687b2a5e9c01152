"""The peers' measurements on one data set."""

import warnings
from collections.abc import Iterator
from itertools import product

import numpy as np

from gbflow.arrays import Array
from gbflow.runs.suite.catalogue import CATALOGUE
from gbflow.runs.suite.groups import TABLES
from gbflow.runs.suite.peers import inputs, methods
from gbflow.runs.suite.peers.sittings import sitting
from gbflow.runs.suite.problems import Problem, load
from gbflow.runs.suite.protocol import (
    ACTIVE_TOTAL,
    all_cases,
    calibration,
    first_labels,
    scores,
    sitting_seeds,
)
from gbflow.runs.suite.records import Measurements, Row, SuiteSettings


def measure_peers(settings: SuiteSettings) -> Measurements:
    name, trials = settings["name"], settings["trials"]
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")  # the peers warn on most draws
        problem = load(name, settings["files"])
        rows = list(_scored(problem, scorers_for(name, problem), trials))
        rows += sittings(name, problem, trials)
        if problem.group is TABLES:
            rows += _active(problem, _points(name, problem), trials)
    return Measurements.of(name, rows)


def scorers_for(name: str, problem: Problem) -> dict[str, methods.Scorer]:
    match problem.group.kind:
        case "table":
            return methods.for_table(_points(name, problem))
        case "text":
            return methods.for_text(problem.attributes["text"].tolist())
        case "cells":
            return methods.for_cells(inputs.cell_points(problem.attributes))
        case "network":
            return methods.for_network(problem)


def sittings(name: str, problem: Problem, trials: int) -> Iterator[Row]:
    if not (seeds := sitting_seeds(name, problem, trials)):
        return
    points = _points(name, problem) if problem.group.kind == "table" else None
    if problem.group.kind == "cells":
        points = inputs.cell_points(problem.attributes)
    scorers = methods.for_sittings(problem, points)
    for method, seed, by_margin in product(scorers, seeds, (True, False)):
        yield from sitting(problem, method, scorers[method], seed, by_margin)


def _points(name: str, problem: Problem) -> Array:
    return inputs.table_points(problem.attributes, CATALOGUE[name].one_scale)


def _scored(problem: Problem, scorers: dict[str, methods.Scorer], trials: int) -> Iterator[Row]:
    for case in all_cases(problem, trials):
        present, codes = np.unique(case.codes, return_inverse=True)
        truth = problem.codes[case.scored]
        for method, scorer in scorers.items():
            answer = np.nan_to_num(scorer(case.nodes, codes))[case.scored]
            predicted = present[answer.argmax(axis=1)]
            measures = scores(truth, predicted)
            if method == "LabelSpreading":
                measures |= calibration(answer.max(axis=1), predicted == truth)
            yield from case.rows(method, measures)


def _active(problem: Problem, points: Array, trials: int) -> Iterator[Row]:
    choosers = methods.active_learners(points)
    for start in first_labels(problem, trials):
        for method, chooser in choosers.items():
            errors = chooser(start.nodes, problem.codes, ACTIVE_TOTAL) != problem.codes
            yield Row("active", method, ACTIVE_TOTAL, start.trial, "errors", float(errors.sum()))

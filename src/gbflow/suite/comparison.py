"""gbflow's measurements on one data set."""

import warnings
from collections.abc import Iterator
from dataclasses import replace
from math import ceil

import numpy as np

from gbflow.advice.validation import suspect_labels
from gbflow.errors import GBFlowWarning
from gbflow.suite import groups
from gbflow.suite.ablations import ablations
from gbflow.suite.choosing import active, chosen
from gbflow.suite.contestant import Contestant, Fit
from gbflow.suite.problems import Problem, load
from gbflow.suite.protocol import PER_CLASS, WRONG, all_cases, calibration, per_class
from gbflow.suite.records import GBFLOW, Measurements, Row, SuiteSettings
from gbflow.suite.sittings import sittings

SIDE_SHARE = 0.25  # of the trials, for the measurements that cost many fits
WITH_SITTINGS = (groups.TABLES, groups.TEXT, groups.CELLS)
WITH_CHOSEN_LABELS = (*WITH_SITTINGS, groups.MIXED, groups.CITATIONS, groups.HELD_OUT)
WITHOUT_ABLATIONS = (groups.LINKS, groups.DEVELOPMENT, groups.HELD_OUT)


def measure_gbflow(settings: SuiteSettings) -> Measurements:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", GBFlowWarning)  # thousands of fits would repeat them
        problem = load(settings["name"], settings["files"])
        return Measurements.of(settings["name"], _rows(problem, settings["trials"]))


def _rows(problem: Problem, trials: int) -> Iterator[Row]:
    gbflow, few = Contestant(problem), ceil(SIDE_SHARE * trials)
    for case in all_cases(problem, trials):
        fit = gbflow.fit(case)
        yield from case.rows(GBFLOW, fit.scores | _trust(fit, problem))
    if problem.group not in WITHOUT_ABLATIONS:
        yield from ablations(problem, gbflow, trials, few)
    if problem.group in WITH_CHOSEN_LABELS:
        yield from chosen(problem, gbflow, few)
    if problem.group in WITH_SITTINGS:
        yield from sittings(gbflow, few)
    if problem.group is groups.TABLES:
        yield from active(problem, gbflow, trials)
    if problem.group in (groups.TABLES, groups.CELLS) and problem.classes > 2:
        yield from _class_left_out(problem, gbflow)


def _trust(fit: Fit, problem: Problem) -> dict[str, float]:
    """How far the confidence, the stated accuracy and the flags on labels can be believed."""
    case, labelling = fit.case, fit.labelling
    measures = fit.stated
    if case.condition == PER_CLASS:
        measures |= calibration(labelling.probabilities.max(axis=1)[case.scored], fit.right)
    if case.condition in (PER_CLASS, WRONG) and problem.group in (groups.TABLES, groups.HELD_OUT):
        wrong = case.nodes[case.codes != fit.truth[case.nodes]]
        flagged = suspect_labels(labelling.learner, labelling.solution).nodes
        measures |= {
            "wrong": len(wrong),
            "flagged": len(flagged),
            "flagged and wrong": np.isin(flagged, wrong).sum(),
        }
    return measures


def _class_left_out(problem: Problem, gbflow: Contestant) -> Iterator[Row]:
    """Each trial leaves another class without labels."""
    for case in per_class(problem, problem.classes):
        kept = case.codes != case.trial
        case = replace(
            case, condition="class left out", nodes=case.nodes[kept], codes=case.codes[kept]
        )
        marked = (gbflow.fit(case).labelling.review == "unfamiliar")[case.scored]
        left_out = problem.codes[case.scored] == case.trial
        shares = {"of that class": marked[left_out].mean(), "of the rest": marked[~left_out].mean()}
        yield from case.rows(GBFLOW, shares)

"""gbflow's measurements on one data set."""

import warnings
from collections.abc import Iterator
from dataclasses import replace
from math import ceil

import numpy as np

from gbflow.errors import GBFlowWarning
from gbflow.model.solution import REVIEWS
from gbflow.runs.suite import groups
from gbflow.runs.suite.ablations import ablations
from gbflow.runs.suite.choosing import active, chosen
from gbflow.runs.suite.contestant import Contestant
from gbflow.runs.suite.problems import Problem, load
from gbflow.runs.suite.protocol import all_cases, per_class, sitting_seeds, with_wrong_labels
from gbflow.runs.suite.records import GBFLOW, Measurements, Row, SuiteSettings
from gbflow.runs.suite.sittings import sitting

SIDE_SHARE = 0.2  # of the trials, for the measurements that cost many fits
WITH_ADVICE = (
    groups.TABLES,
    groups.TEXT,
    groups.CELLS,
    groups.MIXED,
    groups.CITATIONS,
    groups.HELD_OUT,
)
WITHOUT_ABLATIONS = (
    groups.LINKS,
    groups.EMAIL,
    groups.LANGUAGES,
    groups.DEVELOPMENT,
    groups.HELD_OUT,
)


def measure_gbflow(settings: SuiteSettings) -> Measurements:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", GBFlowWarning)  # thousands of fits would repeat them
        problem = load(settings["name"], settings["files"])
        return Measurements.of(
            settings["name"], _rows(settings["name"], problem, settings["trials"])
        )


def _rows(name: str, problem: Problem, trials: int) -> Iterator[Row]:
    gbflow, few = Contestant(problem), ceil(SIDE_SHARE * trials)
    for case in all_cases(problem, trials):
        outcome = gbflow.fit(case)
        yield from case.rows(GBFLOW, outcome.scores | outcome.stated | outcome.calibration)
    if problem.group not in WITHOUT_ABLATIONS:
        yield from ablations(problem, gbflow, trials, few)
    if problem.group in WITH_ADVICE:
        yield from chosen(problem, gbflow, few)
        yield from _flags(problem, gbflow, few)
    for seed in sitting_seeds(name, problem, trials):
        yield from sitting(problem, gbflow, seed)
    if problem.group is groups.TABLES:
        yield from active(problem, gbflow, trials)
    if problem.group in (groups.TABLES, groups.CELLS) and problem.classes > 2:
        yield from _class_left_out(problem, gbflow)


def _flags(problem: Problem, gbflow: Contestant, trials: int) -> Iterator[Row]:
    """The labels that gbflow calls probably wrong, when none is and when a tenth are."""
    for sound in (case for case in per_class(problem, trials) if case.labels > 1):
        for case in (sound, with_wrong_labels(sound)):
            wrong = case.nodes[case.codes != sound.codes]
            flagged = gbflow.fit(case).fit.suspects().nodes
            counts = {
                "given": len(case.nodes),
                "wrong": len(wrong),
                "flagged": len(flagged),
                "flagged and wrong": np.isin(flagged, wrong).sum(),
            }
            yield from case.rows(GBFLOW, counts)


def _class_left_out(problem: Problem, gbflow: Contestant) -> Iterator[Row]:
    """Each trial leaves another class without labels."""
    for case in per_class(problem, problem.classes):
        kept = case.codes != case.trial
        case = replace(
            case, condition="class left out", nodes=case.nodes[kept], codes=case.codes[kept]
        )
        marked = (REVIEWS[gbflow.fit(case).fit.review] == "unfamiliar")[case.scored]
        left_out = problem.codes[case.scored] == case.trial
        shares = {"of that class": marked[left_out].mean(), "of the rest": marked[~left_out].mean()}
        yield from case.rows(GBFLOW, shares)

"""gbflow with a part taken away, or with something useless added."""

from collections.abc import Iterator
from dataclasses import replace
from unittest import mock

import numpy as np

from gbflow.data.coordinates import pretrained
from gbflow.method.kernels.features import Partition
from gbflow.model.default.ingredients import FOREST, INGREDIENTS
from gbflow.model.default.model import DefaultLearner
from gbflow.model.recipe import Auto
from gbflow.runs.suite.contestant import Contestant
from gbflow.runs.suite.groups import TEXT
from gbflow.runs.suite.problems import Problem
from gbflow.runs.suite.protocol import per_class
from gbflow.runs.suite.records import Row

RANDOM_CATEGORIES = list("abcde")


def ablations(problem: Problem, gbflow: Contestant, trials: int, few: int) -> Iterator[Row]:
    """The model's variants get the first `few` trials; those of a text's input get all."""
    yield from _scored("ablation", _models(problem, gbflow), problem, few)
    if problem.group is TEXT:
        yield from _scored("text variant", _text_inputs(problem), problem, trials)


def _models(problem: Problem, gbflow: Contestant) -> Iterator[tuple[str, Contestant]]:
    learner = gbflow.fit(next(per_class(problem, 1))).fit.sample.learner
    assert isinstance(learner, DefaultLearner)
    is_network = problem.adjacency is not None  # then the ingredients depend on the labels
    ingredients = INGREDIENTS if is_network else learner.bases("smooth").select(Auto())
    recipes = {name: Auto(without=(name,)) for name in ingredients}
    if problem.group.kind == "table":
        recipes[FOREST] = Auto(without=(FOREST,))
    recipes |= {"refining": Auto(rounds=0), "balance": Auto(balance=0)}
    if is_network:
        recipes["a choice of how to use links"] = Auto(links="smooth")
    for name, recipe in recipes.items():
        yield f"without {name}", Contestant(problem, kernel=recipe)
    coin = Partition(np.random.default_rng(0).integers(2, size=len(problem.codes)))
    yield "with a random prior", Contestant(problem, priors=[coin])


def _text_inputs(problem: Problem) -> Iterator[tuple[str, Contestant]]:
    with mock.patch.object(pretrained, "is_installed", return_value=False):
        plain = Contestant(problem)
    yield "without the extra", plain
    random, size = np.random.default_rng(0), len(problem.codes)
    noise = {"category": random.choice(RANDOM_CATEGORIES, size), "number": random.normal(size=size)}
    for kind, values in noise.items():
        wider = replace(problem, attributes=problem.attributes.assign(noise=values))
        yield f"beside a random {kind}", Contestant(wider)


def _scored(
    condition: str, variants: Iterator[tuple[str, Contestant]], problem: Problem, trials: int
) -> Iterator[Row]:
    for name, variant in variants:
        for case in per_class(problem, trials):
            yield from replace(case, condition=condition).rows(name, variant.fit(case).scores)

"""Weighing the default model's ingredients by how well they explain the given labels."""

from collections.abc import Mapping, Sequence
from dataclasses import astuple
from itertools import product

import numpy as np

from gbflow.arrays import Array
from gbflow.method.rls import log_evidence
from gbflow.model.default.base_kernels import BaseKernel
from gbflow.model.geometry import some_labels

MOST_MIXTURES = 128
NEGLIGIBLE = 0.02  # a smaller weight is not worth its columns
PROBE_NOISES = np.array([0.1, 0.3, 1, 3, 10])  # up to where a kernel explains nearly nothing


def weigh(
    ingredients: Mapping[str, BaseKernel],
    grams: Mapping[str, Array],
    targets: Array,
    noises: Sequence[float],
) -> tuple[dict[str, float], float]:
    """The posterior mean of the weights and of the log noise, rounded so that they print exactly.

    Averaging matters: a handful of labels cannot pick one mixture reliably.
    """
    some = some_labels(len(targets))
    stack = np.array([grams[name][np.ix_(some, some)] for name in ingredients])
    mixtures, log_priors = candidates(ingredients)
    outputs = max(targets.shape[1] - 1, 1)
    evidence = log_priors[:, None] + [
        log_evidence(np.tensordot(mixture, stack, 1), targets[some], np.array(noises), outputs)
        for mixture in mixtures
    ]
    posterior = np.exp(evidence - evidence.max())
    posterior /= posterior.sum()
    weights = posterior.sum(axis=1) @ mixtures
    weights[(weights < NEGLIGIBLE) & [item.weight.low == 0 for item in ingredients.values()]] = 0
    noise = np.exp(posterior.sum(axis=0) @ np.log(np.maximum(noises, 1e-300)))
    rounded = [round(float(weight), 3) for weight in weights]
    return dict(zip(ingredients, rounded, strict=True)), float(f"{noise:.3g}")


def explanatory_power(gram: Array, targets: Array) -> float:
    """The log odds that the kernel, rather than chance, explains the targets.

    The kernel is centred and scaled first, so that unlike kernels can be compared.
    """
    some = some_labels(len(gram))
    gram, targets = gram[np.ix_(some, some)], targets[some]
    gram = gram - gram.mean(axis=0) - gram.mean(axis=1, keepdims=True) + gram.mean()
    gram = gram / max(gram.diagonal().mean(), 1e-12) + 1 / len(gram)
    outputs = max(targets.shape[1] - 1, 1)
    evidence = log_evidence(gram, targets, PROBE_NOISES, outputs)
    by_chance = log_evidence(np.eye(len(gram)), targets, np.ones(1), outputs)[0]
    return float(np.logaddexp.reduce(evidence) - np.log(len(evidence)) - by_chance)


def candidates(ingredients: Mapping[str, BaseKernel]) -> tuple[Array, Array]:
    """Mixtures that sum to 1, one in each row, and their log prior probabilities."""
    low, high, chance = np.array([astuple(base.weight) for base in ingredients.values()]).T
    if 2 ** len(low) <= MOST_MIXTURES:
        raised = np.array(list(product([False, True], repeat=len(low))))
        log_priors = np.log(np.where(raised, chance, 1 - chance)).sum(axis=1)
    else:
        raised = np.random.default_rng(0).random((MOST_MIXTURES, len(low))) < chance
        log_priors = np.zeros(MOST_MIXTURES)
    mixtures = np.where(raised, high, low)
    # An ingredient that may be absent (density, a prior) never outweighs all the rest.
    usable = mixtures.any(axis=1)
    if low.any():
        usable &= mixtures[:, low > 0].sum(axis=1) >= mixtures[:, low == 0].max(axis=1, initial=0)
    return mixtures[usable] / mixtures[usable].sum(axis=1, keepdims=True), log_priors[usable]

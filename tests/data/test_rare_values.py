"""Which genes and categories are too rare to count, and counts that come normalized."""

import anndata
import numpy as np
import pandas as pd
import pytest

from gbflow import GBFClassifier
from gbflow.data.coordinates.expression import reading_of

TYPES = np.arange(90) % 3
LABELS = np.where(np.arange(90) < 9, TYPES, -1)


def counts():
    """Three faint types. Gene 0 is in two cells and gene 1 in three."""
    rates = 3 + 1.5 * (np.arange(40) % 3 == TYPES[:, None])
    matrix = np.random.default_rng(0).poisson(rates).astype(float)
    matrix[:, :2] = 0
    matrix[20:22, 0], matrix[30:33, 1] = 9, 9
    return matrix


def chances(matrix):
    return GBFClassifier().fit(anndata.AnnData(matrix), LABELS).label_distributions_


@pytest.mark.parametrize(("gene", "counted"), [(0, False), (1, True)])
def test_a_gene_counts_only_if_three_cells_have_it(gene, counted):
    model = GBFClassifier().fit(anndata.AnnData(counts()), LABELS)
    weights = reading_of(model._result.predictor.preparation.encoder.parts).weights
    assert (weights[gene] > 0) == counted


def test_counts_give_the_same_result_raw_or_normalized():
    raw = counts()
    assert np.allclose(chances(1e4 * raw / raw.sum(axis=1, keepdims=True)), chances(raw), atol=1e-3)


def test_the_common_categories_are_told_apart_among_many_rare_ones():
    towns = ["york", "wells"] * 100 + [f"hamlet{number}" for number in range(60)] * 2
    y = [0, 1] * 3 + [-1] * (len(towns) - 6)
    model = GBFClassifier(categorical=["town"]).fit(pd.DataFrame({"town": towns}), y)
    assert model.transduction_[:200].tolist() == [0, 1] * 100

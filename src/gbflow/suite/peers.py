"""The rival methods, from scikit-learn and GraphLearning."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse
from sklearn.linear_model import LogisticRegression
from sklearn.neighbors import NearestNeighbors
from sklearn.preprocessing import StandardScaler
from sklearn.semi_supervised import LabelSpreading

from gbflow.arrays import Array
from gbflow.errors import InputError
from gbflow.suite.problems import Problem

try:
    import graphlearning
except ImportError:
    raise InputError("The benchmark needs the peers extra: pip install '.[peers]'.") from None

NEIGHBOURS = 10
Scorer = Callable[[Array, Array], Array]  # labelled nodes and their classes to scores at all nodes


class Peers:
    """Tables are standardized, or with `one_scale` divided by their largest value."""

    def __init__(self, problem: Problem, one_scale: bool) -> None:
        self.points, self.is_table = problem.attributes, problem.adjacency is None
        if self.is_table:
            raw = problem.attributes
            self.points = raw / raw.max() if one_scale else StandardScaler().fit_transform(raw)
        self.weights = sparse.csr_matrix(
            _graph(self.points) if self.is_table else problem.adjacency
        )

    def scorers(self) -> dict[str, Scorer]:
        ssl = graphlearning.ssl
        # GraphLearning divides by degrees, so an isolated node gets a loop.
        weights = self.weights + sparse.diags((self.weights.sum(axis=1).A1 == 0).astype(float))
        scorers: dict[str, Scorer] = {
            "Laplace": ssl.laplace(weights).fit,
            "weighted nonlocal Laplacian": ssl.laplace(weights, reweighting="wnll").fit,
            "random walk": ssl.randomwalk(weights).fit,
            # The default solver does not converge on a disconnected graph.
            "Poisson": ssl.poisson(weights, solver="gradient_descent").fit,
        }
        if self.points is not None:
            scorers["logistic regression"] = self._logistic
        if self.is_table:
            scorers["LabelSpreading"] = self._spreading
        return scorers

    def active_learners(self) -> dict[str, Callable[[Array, Array, int], Array]]:
        """Each grows a set of labels, one at a time, and gives Laplace learning's classes."""
        learning = graphlearning.active_learning
        laplacian = graphlearning.graph(self.weights).laplacian(normalization="normalized")
        values, vectors = np.linalg.eigh(laplacian.toarray())
        prior = {"C": np.diag(1 / (np.maximum(values[:50], 0) + 1e-3)), "V": vectors[:, :50]}

        def learner(rule: Any, **options: Any) -> Callable[[Array, Array, int], Array]:
            def run(nodes: Array, truth: Array, total: int) -> Array:
                model = graphlearning.ssl.laplace(self.weights)
                active = learning.active_learner(model, rule, nodes, truth[nodes], **options)
                while len(active.labeled_ind) < total:
                    query = active.select_queries()
                    active.update(query, truth[query])
                return np.asarray(active.u.argmax(axis=1))

            return run

        return {
            "uncertainty": learner(learning.unc_sampling),
            "V-optimal": learner(learning.var_opt, **prior),
            "model change": learner(learning.model_change, **prior),
        }

    def _logistic(self, nodes: Array, codes: Array) -> Array:
        model = LogisticRegression(max_iter=1000).fit(self.points[nodes], codes)
        return np.asarray(model.predict_proba(self.points))

    def _spreading(self, nodes: Array, codes: Array) -> Array:
        given = np.full(len(self.points), -1)
        given[nodes] = codes
        model = LabelSpreading(kernel="knn", n_neighbors=NEIGHBOURS, alpha=0.9, max_iter=1000)
        return np.asarray(model.fit(self.points, given).label_distributions_)


def _graph(points: Array) -> Any:
    """Weights exp(-4 d²/d₁₀²), averaged both ways."""
    weights = NearestNeighbors(n_neighbors=NEIGHBOURS).fit(points).kneighbors_graph(mode="distance")
    distances = weights.data.reshape(-1, NEIGHBOURS)
    weights.data = np.exp(-4 * (distances / np.maximum(distances[:, -1:], 1e-12)) ** 2).ravel()
    return (weights + weights.T) / 2

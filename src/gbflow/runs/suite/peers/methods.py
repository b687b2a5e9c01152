"""The peers for each kind of data, from scikit-learn and GraphLearning. None is tuned."""

from collections.abc import Callable
from importlib.util import find_spec
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu
from scipy.special import softmax
from sklearn.ensemble import RandomForestClassifier
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.linear_model import LogisticRegression
from sklearn.neighbors import KNeighborsClassifier
from sklearn.preprocessing import normalize
from sklearn.semi_supervised import LabelSpreading

from gbflow.arrays import Array
from gbflow.errors import InputError
from gbflow.runs.suite.peers import inputs
from gbflow.runs.suite.problems import Problem

try:
    import graphlearning
except ImportError:
    raise InputError("The benchmark needs the peers extra: pip install '.[peers]'.") from None

Scorer = Callable[[Array, Array], Array]  # labelled nodes and their classes to scores at all nodes
Chooser = Callable[[Array, Array, int], Array]  # first nodes, truth and a total to all classes

SELF_TRAINING_ROUNDS, UNLABELLED_WEIGHT, SMOOTHING = 10, 0.1, 0.1
UNIT_STRENGTH = 10  # logistic regression's C, for rows of unit length
SPREADING = 0.9  # label spreading's α
EIGENVECTORS = 50  # for the active learners' prior


def for_table(points: Array) -> dict[str, Scorer]:
    seeds = np.random.RandomState(0)  # one seed for all fits would repeat one set of bootstraps
    return {
        **_on_graph(inputs.neighbour_graph(points)),
        "LabelSpreading": _spreading(points),
        "logistic regression": _logistic(points),
        "random forest": _supervised(RandomForestClassifier(random_state=seeds), points),
        "nearest label": _supervised(KNeighborsClassifier(1), points),
    }


def for_text(texts: list[str]) -> dict[str, Scorer]:
    words = TfidfVectorizer(sublinear_tf=True, stop_words="english", min_df=2).fit_transform(texts)
    scorers = {
        "TF-IDF, logistic": _logistic(words, UNIT_STRENGTH),
        "TF-IDF, self-trained": _bayes(words),
    }
    if (vectors := inputs.text_vectors(texts)) is not None:
        scorers["wordllama, logistic"] = _logistic(vectors, UNIT_STRENGTH)
        scorers["wordllama, Poisson"] = _on_graph(inputs.neighbour_graph(vectors))["Poisson"]
    return scorers


def for_cells(points: Array) -> dict[str, Scorer]:
    directions = normalize(points)
    return {
        "Poisson": _on_graph(inputs.neighbour_graph(directions))["Poisson"],
        "LabelSpreading": _spreading(points),
        "logistic regression": _logistic(directions, UNIT_STRENGTH),
    }


def for_network(problem: Problem) -> dict[str, Scorer]:
    scorers = _on_graph(sparse.csr_matrix(problem.adjacency))
    if problem.attributes is None:
        return scorers
    features = inputs.node_features(problem.attributes)
    both = inputs.beside_neighbours(features, problem.adjacency)
    scorers["logistic regression"] = _logistic(features, UNIT_STRENGTH)
    scorers["logistic with neighbours"] = _logistic(both, UNIT_STRENGTH)
    if find_spec("torch_geometric"):
        from gbflow.runs.suite.peers.gcn import GCN

        scorers["GCN"] = GCN(features, problem.adjacency).scores
    return scorers


def for_sittings(problem: Problem, points: Array | None) -> dict[str, Scorer]:
    """The models that a person would pair with margin sampling."""
    if points is not None:
        forest = RandomForestClassifier(random_state=np.random.RandomState(0))
        return {
            "logistic regression": _logistic(points),
            "random forest": _supervised(forest, points),
        }
    if problem.adjacency is not None:
        scorers = {"label spreading": _spreading_on(problem.adjacency)}
        if problem.attributes is not None:
            features = inputs.node_features(problem.attributes)
            both = inputs.beside_neighbours(features, problem.adjacency)
            scorers["logistic with neighbours"] = _logistic(both, UNIT_STRENGTH)
        return scorers
    texts = problem.attributes["text"].tolist()
    grams = TfidfVectorizer(analyzer="char_wb", ngram_range=(2, 5), sublinear_tf=True, min_df=2)
    scorers = {"character n-grams, logistic": _logistic(grams.fit_transform(texts), UNIT_STRENGTH)}
    if (vectors := inputs.text_vectors(texts)) is not None:
        scorers["wordllama, logistic"] = _logistic(vectors, UNIT_STRENGTH)
    return scorers


def active_learners(points: Array) -> dict[str, Chooser]:
    """Each grows a set of labels, one at a time, and gives Laplace learning's classes."""
    learning, weights = graphlearning.active_learning, inputs.neighbour_graph(points)
    laplacian = graphlearning.graph(weights).laplacian(normalization="normalized")
    values, vectors = (part[..., :EIGENVECTORS] for part in np.linalg.eigh(laplacian.toarray()))
    prior = {"C": np.diag(1 / (np.maximum(values, 0) + 1e-3)), "V": vectors}

    def learner(rule: Any, **options: Any) -> Chooser:
        def run(nodes: Array, truth: Array, total: int) -> Array:
            model = graphlearning.ssl.laplace(weights)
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


def _on_graph(weights: Any) -> dict[str, Scorer]:
    ssl = graphlearning.ssl
    # GraphLearning divides by degrees, so an isolated node gets a loop.
    weights = weights + sparse.diags((weights.sum(axis=1).A1 == 0).astype(float))
    return {
        "Laplace": ssl.laplace(weights).fit,
        "weighted nonlocal Laplacian": ssl.laplace(weights, reweighting="wnll").fit,
        "random walk": ssl.randomwalk(weights).fit,
        # The default solver does not converge on a disconnected graph.
        "Poisson": ssl.poisson(weights, solver="gradient_descent").fit,
    }


def _supervised(model: Any, points: Any) -> Scorer:
    return lambda nodes, codes: model.fit(points[nodes], codes).predict_proba(points)


def _logistic(points: Any, strength: float = 1) -> Scorer:
    return _supervised(LogisticRegression(C=strength, max_iter=1000), points)


def _spreading(points: Array) -> Scorer:
    def scores(nodes: Array, codes: Array) -> Array:
        given = np.full(len(points), -1)
        given[nodes] = codes
        model = LabelSpreading("knn", n_neighbors=inputs.NEIGHBOURS, alpha=SPREADING, max_iter=1000)
        return np.asarray(model.fit(points, given).label_distributions_)

    return scores


def _spreading_on(adjacency: Any) -> Scorer:
    """Zhou's label spreading on a given graph, which scikit-learn's own cannot take."""
    scale = sparse.diags_array(np.maximum(adjacency.sum(axis=1), 1e-12) ** -0.5)
    solver = splu(
        sparse.csc_array(sparse.eye_array(scale.shape[0]) - SPREADING * scale @ adjacency @ scale)
    )

    def scores(nodes: Array, codes: Array) -> Array:
        given = np.zeros((scale.shape[0], codes.max() + 1))
        given[nodes, codes] = 1
        return np.asarray(normalize(solver.solve(given), "l1"))

    return scores


def _bayes(words: Any) -> Scorer:
    """Naive Bayes, refitted on its own probabilities for the unlabelled texts."""

    def scores(nodes: Array, codes: Array) -> Array:
        chances = np.zeros((words.shape[0], codes.max() + 1))
        for _ in range(SELF_TRAINING_ROUNDS + 1):
            weights = UNLABELLED_WEIGHT * chances
            weights[nodes] = np.eye(weights.shape[1])[codes]
            counts = words.T @ weights + SMOOTHING
            chances = softmax(words @ np.log(counts / counts.sum(axis=0)), axis=1)
        return chances

    return scores

"""Each kind of data, prepared for the peers as is usual in its field."""

from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.linalg import norm
from sklearn.decomposition import PCA
from sklearn.feature_extraction.text import TfidfTransformer
from sklearn.neighbors import NearestNeighbors
from sklearn.preprocessing import StandardScaler, normalize

from gbflow.arrays import Array
from gbflow.runs.suite.problems import GAPS

NEIGHBOURS = 10
COMPONENTS = 50
CELL_TOTAL = 10_000
FEWEST_WORDS = 100


def table_matrix(attributes: Any) -> Array:
    """Gaps in numbers take the median, and categories are one-hot."""
    frame = pd.DataFrame(attributes)
    frame = frame.mask(frame.isin(GAPS))
    for column in frame:
        numbers = pd.to_numeric(frame[column], errors="coerce")
        if numbers.count() == frame[column].count():
            frame[column] = numbers.fillna(numbers.median())
    return np.asarray(pd.get_dummies(frame), float)


def table_points(attributes: Any, one_scale: bool) -> Array:
    matrix = table_matrix(attributes)
    return matrix / matrix.max() if one_scale else StandardScaler().fit_transform(matrix)


def cell_points(cells: Any) -> Array:
    """The stored components, or else those of the logarithms of counts with equal totals."""
    if "X_pca" in cells.obsm:
        return np.asarray(cells.obsm["X_pca"], float)
    logarithms = np.log1p(CELL_TOTAL * normalize(sparse.csr_array(cells.X), "l1").toarray())
    return np.asarray(PCA(COMPONENTS, random_state=0).fit_transform(logarithms), float)


def text_vectors(texts: list[str]) -> Array | None:
    """wordllama's embedding, the mean of its token vectors, at unit length; None without it."""
    package = find_spec("wordllama")
    if not package or not package.origin:
        return None
    from safetensors.numpy import load_file
    from tokenizers import Tokenizer

    folder = Path(package.origin).parent  # its own loader fails with tokenizers 1.0
    (vectors,) = load_file(folder / "weights/l2_supercat_256.safetensors").values()
    tokenizer: Any = Tokenizer.from_file(
        str(folder / "tokenizers/l2_supercat_tokenizer_config.json")
    )
    encode = getattr(tokenizer, "compile", lambda: tokenizer)().encode
    tokens = (encode(text, add_special_tokens=False).ids for text in texts)
    return np.asarray(normalize([vectors[ids].sum(axis=0, dtype=float) for ids in tokens]))


def neighbour_graph(points: Array) -> Any:
    """Weights exp(-4 d²/d₁₀²), averaged both ways."""
    weights = NearestNeighbors(n_neighbors=NEIGHBOURS).fit(points).kneighbors_graph(mode="distance")
    distances = weights.data.reshape(-1, NEIGHBOURS)
    weights.data = np.exp(-4 * (distances / np.maximum(distances[:, -1:], 1e-12)) ** 2).ravel()
    return sparse.csr_matrix((weights + weights.T) / 2)


def node_features(attributes: Any) -> Any:
    """Words are weighted by TF-IDF, and a few measurements are standardized."""
    matrix = sparse.csr_array(attributes, dtype=float)
    if matrix.shape[1] >= FEWEST_WORDS:
        return TfidfTransformer().fit_transform(matrix)
    return sparse.csr_array(StandardScaler().fit_transform(matrix.toarray()))


def beside_neighbours(features: Any, adjacency: Any) -> Any:
    """Each node's attributes, then the mean of its neighbours', scaled to count as much."""
    means = normalize(adjacency, "l1") @ features
    return sparse.hstack([features, means * (norm(features) / norm(means))], format="csr")

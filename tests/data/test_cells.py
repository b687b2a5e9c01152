"""Reading AnnData and h5ad, and encoding gene expression."""

import h5py
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from gbflow.data.columns.column import Kind
from gbflow.data.readers.cells.h5ad import write_labelled
from gbflow.data.readers.cells.representation import Cells
from gbflow.errors import InputError

anndata = pytest.importorskip("anndata")
pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning", "ignore::DeprecationWarning")

TYPES = np.arange(150) % 3


def named(prefix, count):
    return pd.DataFrame(index=pd.Index([f"{prefix}{n}" for n in range(count)], dtype=object))


@pytest.fixture
def cells():
    """Raw counts of three types, each with its own genes, sequenced to very unlike depths."""
    rng = np.random.default_rng(0)
    rates = np.full((3, 200), 0.3)
    for kind in range(3):
        rates[kind, 15 * kind : 15 * kind + 15] = 3
    counts = rng.poisson(rates[TYPES] * rng.lognormal(0, 0.6, (len(TYPES), 1)))
    data = anndata.AnnData(
        sparse.csr_matrix(counts, dtype=np.float32), named("cell", 150), named("gene", 200)
    )
    data.obs["depth"] = counts.sum(axis=1)
    return data


@pytest.fixture(params=["memory", "file", "backed"])
def opened(request, tmp_path):
    def open_cells(data):
        if request.param == "memory":
            return Cells(data)
        path = tmp_path / "cells.h5ad"
        data.write_h5ad(path)
        source = path if request.param == "file" else anndata.read_h5ad(path, backed="r")
        return Cells(source)

    return open_cells


def test_raw_counts_stay_sparse(cells, opened):
    column, found = opened(cells).column()
    assert (column.name, column.kind, found.stage) == ("X", Kind.COUNTS, "raw counts")
    assert sparse.issparse(column.values) and (column.values != cells.X).nnz == 0


def test_the_choice_of_a_representation(cells, opened):
    cells.layers["counts"] = cells.X.copy()
    cells.raw = cells
    cells.obsm["X_umap"] = np.arange(300.0).reshape(150, 2)
    assert Cells(cells).column()[1].path == "layers/counts"
    cells.obsm["X_pca"] = np.ones((150, 5))
    assert Cells(cells).column()[0].kind is Kind.EMBEDDING
    cells.obsm["X_pca_harmony"] = np.ones((150, 5))
    read = opened(cells)
    assert read.column()[0].name == "X_pca_harmony"
    assert read.column("raw")[1].genes[1] == "gene1"
    assert read.column("obsm/X_pca")[0].name == "X_pca"
    assert np.array_equal(read.picture(), cells.obsm["X_umap"])
    with pytest.raises(InputError, match="Did you mean 'X_pca'"):
        read.column("pca")


def test_the_stored_graph(cells, opened):
    with pytest.raises(InputError, match="no neighbour graph"):
        Cells(cells).graph()
    cells.obsp["connectivities"] = sparse.csr_matrix(np.eye(150, k=3))
    assert np.array_equal(opened(cells).graph().toarray(), np.eye(150, k=3) + np.eye(150, k=-3))


def test_the_labelled_copy_is_whole(cells, tmp_path):
    cells.uns["note"], cells.layers["twice"] = "kept", 2 * cells.X
    cells.obs["stale"] = 1
    source, target = tmp_path / "cells.h5ad", tmp_path / "labelled.h5ad"
    cells.write_h5ad(source)
    labels = np.array(["T", "细胞", ""], dtype=object)[TYPES]
    columns = {"label": labels, "confidence": TYPES / 2}
    write_labelled(source, target, columns, lambda name: name == "stale")
    copy = anndata.read_h5ad(target)
    assert list(copy.obs) == ["depth", "label", "confidence"]
    assert list(copy.obs["label"][:2]) == ["T", "细胞"] and copy.obs["label"].isna().sum() == 50
    assert copy.uns["note"] == "kept" and (copy.layers["twice"] != 2 * cells.X).nnz == 0


def test_a_file_of_early_anndata_is_read_and_labelled(cells, tmp_path):
    source, target = tmp_path / "early.h5ad", tmp_path / "labelled.h5ad"
    with h5py.File(source, "w") as file:
        file["X"] = cells.X.toarray()
        for name, frame in (("obs", cells.obs), ("var", cells.var)):
            file[name] = np.array([(text,) for text in frame.index], [("index", "S9")])
    assert Cells(source).column()[1].genes[3] == "gene3"
    write_labelled(source, target, {"type": TYPES}, lambda name: False)
    assert anndata.read_h5ad(target).obs["type"]["cell5"] == 2


def test_bad_files_and_values_are_named(cells, tmp_path):
    path = tmp_path / "cut.h5ad"
    cells.write_h5ad(path)
    path.write_bytes(path.read_bytes()[:5000])
    with pytest.raises(InputError, match=r"cut\.h5ad cannot be read"):
        Cells(path)
    cells.X.data[7] = np.nan
    with pytest.raises(InputError, match="X holds NaN"):
        Cells(cells).column()

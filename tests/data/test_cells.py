"""Reading AnnData and h5ad, and encoding gene expression."""

from dataclasses import asdict

import h5py
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from gbflow.data.columns.column import Kind
from gbflow.data.readers.cells.h5ad import write_labelled
from gbflow.data.readers.cells.representation import Cells, Representation
from gbflow.errors import GBFlowWarning, InputError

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
    def open_cells(data, rows=None):
        if request.param == "memory":
            return Cells(data, rows)
        path = tmp_path / "cells.h5ad"
        data.write_h5ad(path)
        source = path if request.param == "file" else anndata.read_h5ad(path, backed="r")
        return Cells(source, rows)

    return open_cells


def test_raw_counts_stay_sparse(cells, opened):
    column, found = opened(cells).column()
    assert (column.name, column.kind, found.stage) == ("X", Kind.COUNTS, "raw counts")
    assert sparse.issparse(column.values) and (column.values != cells.X).nnz == 0


@pytest.mark.parametrize("form", [sparse.csr_matrix, sparse.csc_matrix, np.asarray])
def test_cells_are_read_in_batches(cells, opened, form):
    counts = cells.X.toarray()
    cells.X = form(counts)
    fitted, batch = Cells(cells).column()[1], opened(cells, slice(140, 160))
    assert batch.shape_of(fitted) == (150, 200) and batch.obs.index[0] == "cell140"
    values = sparse.csr_array(batch.column_like(fitted).values)
    assert np.array_equal(values.toarray(), counts[140:])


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


def test_new_cells_are_matched_by_the_names_of_their_genes(cells):
    fitted = Representation(**asdict(Cells(cells).column()[1]))
    assert (Cells(cells[:, ::-1]).column_like(fitted).values != cells.X).nnz == 0
    with pytest.warns(GBFlowWarning, match="lacks 1 of the 200 genes"):
        values = Cells(cells[:, 1:]).column_like(fitted).values
    assert not values[:, [0]].nnz and (values[:, 1:] != cells.X[:, 1:]).nnz == 0
    with pytest.raises(InputError, match="lacks 100 of"):
        Cells(cells[:, 100:]).column_like(fitted)
    cells.X = cells.X.log1p()
    with pytest.raises(InputError, match=r"holds logarithms, but .* raw counts"):
        Cells(cells).column_like(fitted)


def test_components_that_were_computed_apart_are_refused(cells):
    cells.obsm["X_pca"], cells.varm["PCs"] = np.ones((150, 5)), np.ones((200, 5))
    fitted = Cells(cells).column()[1]
    assert Cells(cells[:10]).column_like(fitted).values.shape == (10, 5)
    cells.varm["PCs"] = -cells.varm["PCs"]
    with pytest.raises(InputError, match="computed apart"):
        Cells(cells).column_like(fitted)
    del cells.varm["PCs"]
    with pytest.warns(GBFlowWarning, match="cannot be checked"):
        Cells(cells).column_like(fitted)


def test_the_stored_graph(cells, opened):
    with pytest.raises(InputError, match="no neighbour graph"):
        Cells(cells).graph()
    cells.obsp["connectivities"] = sparse.csr_matrix(np.eye(150, k=3))
    assert np.array_equal(opened(cells).graph().toarray(), np.eye(150, k=3) + np.eye(150, k=-3))


def test_the_labelled_copy_is_whole(cells, tmp_path):
    cells.uns["note"], cells.layers["twice"] = "kept", 2 * cells.X
    source, target = tmp_path / "cells.h5ad", tmp_path / "labelled.h5ad"
    cells.write_h5ad(source)
    labels = np.array(["T", "细胞", ""], dtype=object)[TYPES]
    write_labelled(source, target, {"label": labels, "confidence": TYPES / 2})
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
    write_labelled(source, target, {"type": TYPES})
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

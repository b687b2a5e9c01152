"""Cells from another file: other names for the genes, another layer, another normalization."""

import warnings

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import gbflow
from gbflow import GBFClassifier, GBFlowWarning, InputError
from gbflow.data.coordinates.stages import stage_of
from gbflow.data.readers.cells import cell_table
from gbflow.data.readers.cells.h5ad import plain_strings
from gbflow.data.readers.cells.representation import Cells

anndata = pytest.importorskip("anndata")
pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning", "ignore::DeprecationWarning")

TYPES, GENES = np.arange(120) % 3, 200
SYMBOLS, IDS = [f"G_{n}" for n in range(GENES)], [f"ENSG{n:011}" for n in range(GENES)]
RATES = np.where(np.arange(GENES) // 15 == TYPES[:, None], 3, 0.3)
OLD, NEW = (
    rng.poisson(RATES * rng.lognormal(0, 0.5, (len(TYPES), 1))).astype(float)
    for rng in map(np.random.default_rng, (0, 1))
)


def per(total, counts):
    return counts * total / counts.sum(axis=1, keepdims=True)


def blurred(counts):
    return counts * np.random.default_rng(0).uniform(0.9, 1, counts.shape)


FORMS = {
    "counts": (lambda c: c, "raw counts", None),
    "per million": (lambda c: per(1e6, c), "normalized counts", None),
    "shares": (lambda c: per(1, c), "normalized counts", None),
    "small fractions": (lambda c: blurred(c) / 2, "normalized counts", None),
    "log of 10,000": (lambda c: np.log1p(per(1e4, c)), "logarithms", np.e),
    "log of the median": (lambda c: np.log1p(per(100, c)).round(3), "logarithms", np.e),
    "log2 of a million": (lambda c: np.log2(1 + per(1e6, c)), "logarithms", 2),
    "log of counts": (np.log1p, "logarithms", np.e),
    "log of fractions": (lambda c: np.log1p(per(1e4, blurred(c))), "logarithms", np.e),
}


def cells(matrix, genes=SYMBOLS, form=sparse.csr_matrix, layers=None, **var):
    with plain_strings():
        obs = pd.DataFrame(index=[f"c{n}" for n in range(len(matrix))])
        var = pd.DataFrame(var, index=list(map(str, genes)))
        return anndata.AnnData(form(matrix.astype(np.float32)), obs, var, layers=layers)


def fitted(data, **options):
    return GBFClassifier(**options).fit(data, np.where(np.arange(len(TYPES)) < 9, TYPES, -1))


def quietly(model, data):
    with warnings.catch_warnings(action="error", category=GBFlowWarning):
        return model.predict_proba(data)


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    path = tmp_path_factory.mktemp("cells") / "model.h5"
    fitted(cells(OLD, gene_ids=IDS)).save(path)
    return gbflow.load(path)


@pytest.fixture(scope="module")
def expected(model):
    chances = quietly(model, cells(NEW))
    assert np.mean(chances.argmax(axis=1) == TYPES) > 0.95
    return pytest.approx(chances, abs=0.05)


@pytest.mark.parametrize("name", FORMS)
def test_any_normalization_gives_the_same_labels_at_the_fit_and_later(name, model, expected):
    form, stage, base = FORMS[name]
    assert stage_of(form(NEW))[:2] == stage_of(form(NEW)[:, :150])[:2] == (stage, base)
    assert model.predict_proba(cells(form(NEW))) == expected
    other = fitted(cells(form(OLD)))
    for query in (NEW, np.log1p(per(500, NEW))):
        assert np.mean(other.predict(cells(query)) == model.predict(cells(NEW))) > 0.97


def test_a_stage_that_the_values_do_not_prove_is_told(model):
    with pytest.warns(GBFlowWarning, match="taken for normalized counts"):
        model.predict(cells(blurred(NEW) / 2))
    with pytest.warns(GBFlowWarning, match="takes logarithms as they are"):
        fitted(cells(np.log1p(blurred(OLD + 1)))).predict(cells(np.log1p(blurred(NEW + 1))))


@pytest.mark.parametrize(
    "names",
    [
        {"genes": SYMBOLS},
        {"genes": [name.replace("_", "-") for name in SYMBOLS]},
        {"genes": [f"{name}.{n % 9}" for n, name in enumerate(IDS)]},
        {"genes": range(GENES), "feature_name": SYMBOLS},
        {"genes": [f"V{n}" for n in range(GENES)], "id": IDS, "kind": "gene"},
        {"genes": SYMBOLS[:90] + [f"new{n}" for n in range(110)], "id": [None] * 80 + IDS[80:]},
    ],
)
def test_genes_are_found_by_any_name_or_id_in_any_order(names, model, expected):
    assert quietly(model, cells(NEW, **names)[:, ::-1]) == expected


def test_numbers_are_not_trusted_as_names(model):
    numbered, shifted = fitted(cells(OLD, range(GENES))), np.insert(NEW, 0, 0, axis=1)
    with pytest.warns(GBFlowWarning, match="matched by number"):
        assert np.mean(numbered.predict(cells(NEW, range(GENES))) == TYPES) > 0.95
    for refusing, query in ((numbered, shifted), (model, NEW)):
        with pytest.raises(InputError, match="numbers are no names"):
            refusing.predict(cells(query, range(query.shape[1])))
    named = fitted(cells(OLD, range(GENES), features=SYMBOLS))
    chances = quietly(named, cells(shifted, range(GENES + 1), features=["new", *SYMBOLS]))
    assert np.mean(chances.argmax(axis=1) == TYPES) > 0.95


def test_only_genes_with_weight_count_as_missing():
    rare = np.zeros((len(TYPES), 100))
    rare[:2] = 1  # in fewer than three cells
    model = fitted(cells(np.hstack([OLD, rare]), SYMBOLS + IDS[:100]))
    assert np.mean(quietly(model, cells(NEW)).argmax(axis=1) == TYPES) > 0.95
    with pytest.warns(GBFlowWarning, match=r"lacks 1 of the 200 genes that the fit used \(G_0\)"):
        model.predict(cells(NEW)[:, 1:])
    with pytest.raises(InputError, match="lacks 100 of the 200"):
        model.predict(cells(NEW)[:, 100:])


def test_the_right_layer_is_found(model, expected):
    scaled = NEW - NEW.mean(axis=0)
    with pytest.warns(GBFlowWarning, match="layers/counts was read"):
        assert model.predict_proba(cells(scaled, layers={"counts": NEW})) == expected
    with pytest.raises(InputError, match=r"X holds scaled values, but .* raw counts"):
        model.predict(cells(scaled, layers={"unspliced_counts": NEW}))
    few_genes = cells(np.log1p(per(1e4, NEW)))
    few_genes.raw = few_genes
    assert model.predict_proba(few_genes[:, :50]) == expected
    from_layer = fitted(cells(OLD - 1, layers={"counts": OLD}))
    assert quietly(from_layer, cells(NEW)) == expected


@pytest.mark.parametrize("form", [sparse.csr_matrix, sparse.csc_matrix, np.asarray])
def test_a_file_is_read_in_batches(form, model, tmp_path, monkeypatch):
    monkeypatch.setattr(cell_table, "BATCH_ENTRIES", 50 * GENES)
    cells(NEW[:, ::-1], SYMBOLS[::-1], form).write_h5ad(tmp_path / "new.h5ad")
    tables = list(cell_table.new_cells(tmp_path / "new.h5ad", model._result.predictor.preparation))
    assert [table.texts(0)[0] for table in tables] == ["c0", "c50", "c100"]
    assert np.array_equal(sparse.csr_array(tables[2].cells[-1].values).toarray(), NEW[100:])


def test_only_components_are_vouched_for_by_the_loadings():
    data = cells(OLD)
    data.obsm["X_pca"], data.obsm["X_scVI"] = OLD[:, :40:4], OLD[:, 1:40:4]
    data.varm["PCs"] = np.ones((GENES, 10))
    with pytest.warns(GBFlowWarning, match="X_scVI was computed together.*cannot be checked"):
        fitted(data).predict(data)
    model = fitted(data, representation="X_pca")
    assert len(quietly(model, data[:10])) == 10
    data.varm["PCs"] = -data.varm["PCs"]
    with pytest.raises(InputError, match="computed apart"):
        model.predict(data)
    del data.varm["PCs"]
    with pytest.warns(GBFlowWarning, match="cannot be checked"):
        model.predict(data)


def test_a_dense_matrix_beyond_the_memory_is_named_with_a_remedy(tmp_path, monkeypatch):
    cells(OLD, form=np.asarray).write_h5ad(tmp_path / "dense.h5ad")
    monkeypatch.setattr("gbflow.machine.LARGEST_ARRAY_BYTES", 1000)
    with pytest.raises(InputError, match=r"dense\.h5ad: its dense X .* sparse .* gbflow predict"):
        Cells(tmp_path / "dense.h5ad").column()

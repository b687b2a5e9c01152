"""From typed columns to coordinates."""

import tracemalloc

import numpy as np
import pytest
from scipy import sparse, stats
from scipy.spatial.distance import cdist, pdist
from sklearn.decomposition import PCA
from sklearn.feature_extraction.text import TfidfTransformer

from gbflow.data.columns.column import Column, Kind
from gbflow.data.coordinates.encoder import Encoder, coordinates_of
from gbflow.data.coordinates.expression import LogCounts
from gbflow.data.coordinates.relations import related
from gbflow.data.coordinates.stages import stage_of
from gbflow.data.store import hdf5
from gbflow.data.store.records import from_tree, to_tree
from gbflow.errors import InputError

ROWS = 300
TRUTH = np.arange(ROWS) % 3


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def number(values, name="number"):
    return Column(name, Kind.NUMBER, np.asarray(values, dtype=float))


def category(codes, name="category"):
    return Column(name, Kind.CATEGORY, np.array([f"level {code}" for code in codes], dtype=object))


def sentences(rng):
    words = [[f"{stem}{end}" for end in "abcdefgh"] for stem in ("oak", "river", "engine")]
    texts = [" ".join(rng.choice(words[kind], 10)) for kind in TRUTH]
    return Column("text", Kind.TEXT, np.array(texts, dtype=object))


def encoded(*columns, **settings):
    return Encoder.fit(columns, **settings).transform(columns)


def share_of(name, *columns):
    """Of the coordinates' variance."""
    encoder = Encoder.fit(columns)
    variances = encoder.transform(columns).var(axis=0)
    (block,) = (block for block in encoder.blocks if block.name == name)
    return variances[block.start : block.stop].sum() / variances.sum()


def neighbours_agree(points):
    nearest = cdist(points, points).argsort(axis=1)[:, 1:11]
    return (TRUTH[nearest] == TRUTH[:, None]).mean()


@pytest.fixture
def every_kind(rng):
    skewed = np.where(rng.random(ROWS) < 0.1, np.nan, rng.lognormal(size=ROWS))
    return [
        category(TRUTH),
        number(skewed),
        sentences(rng),
        Column("words", Kind.VECTOR, sparse.random_array((ROWS, 150), density=0.05, rng=rng)),
        Column("embedding", Kind.EMBEDDING, rng.normal(size=(ROWS, 140))),
        Column("genes", Kind.COUNTS, sparse.csr_array(rng.poisson(0.5, (ROWS, 80)))),
    ]


def test_a_stored_encoder_treats_each_row_by_itself(every_kind, tmp_path):
    encoder = Encoder.fit(every_kind)
    hdf5.save(tmp_path / "encoder.h5", "encoder", "", to_tree(encoder), {})
    restored = from_tree(Encoder, hdf5.load(tmp_path / "encoder.h5", "encoder"))
    some = [
        Column(c.name, c.kind, (c.values.tocsr() if c.name == "words" else c.values)[7:9])
        for c in reversed(every_kind)
    ]
    points = encoder.transform(every_kind)
    assert np.allclose(restored.transform(some), points[7:9], atol=1e-5)
    assert (restored.blocks, restored.summary) == (encoder.blocks, encoder.summary)
    assert [block.kind for block in encoder.blocks] == [
        *("category", "number", "text", "text", "vector", "counts")
    ]
    assert encoder.blocks[-1].stop == points.shape[1]


def test_new_rows_must_have_the_fitted_columns(rng):
    encoder = Encoder.fit([Column("vector", Kind.EMBEDDING, rng.normal(size=(20, 4)))])
    with pytest.raises(InputError, match="had a column 'vector'"):
        encoder.transform([number([1])])
    with pytest.raises(InputError, match="had 4 numbers a row in the fit, but now has 5"):
        encoder.transform([Column("vector", Kind.EMBEDDING, np.ones((2, 5)))])


def test_numbers_are_scaled_alike_as_columns_as_a_matrix_and_in_any_unit(rng):
    matrix = rng.lognormal(size=(ROWS, 3))
    points = coordinates_of(matrix)
    assert np.allclose(np.quantile(points, [0.01, 0.99], axis=0).T, [0, 1], atol=0.01)
    assert np.array_equal(coordinates_of(matrix * [1, 1000, 0.5] + 7), points)
    assert np.array_equal(encoded(*map(number, matrix.T, "abc")), points)


def test_scale_none_only_fills_gaps():
    points = encoded(number([1, np.nan, 5, 100]), category([0, 0, 1, 0]), scale="none")
    assert points.tolist() == [[1, 1, 0], [5, 1, 0], [5, 0, 1], [100, 1, 0]]


@pytest.mark.parametrize(("count", "levels"), [(3, 40), (3, 3), (20, 4), (20, 30)])
def test_noisy_categories_do_not_drown_good_numbers(rng, count, levels):
    good = [number(rng.normal(3 * np.roll(TRUTH, n)), f"good {n}") for n in range(3)]
    noisy = [category(rng.integers(levels, size=ROWS), f"noisy {n}") for n in range(count)]
    encoder = Encoder.fit(noisy + good)
    assert "TF-IDF" not in encoder.summary[0]
    assert neighbours_agree(encoder.transform(noisy + good)) > 0.93


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
@pytest.mark.parametrize("levels", [3, 40])
def test_the_users_own_indicators_are_categories(rng, form, levels):
    codes, flag = rng.integers(levels, size=(3, ROWS)), rng.integers(2, size=ROWS)
    good = rng.normal(10 + 3 * TRUTH)
    matrix = np.column_stack([good, flag, *(np.eye(levels)[each] for each in codes)])
    typed = encoded(number(good), number(flag, "flag"), *map(category, codes, "abc"))
    assert np.allclose(pdist(coordinates_of(form(matrix))), pdist(typed), atol=1e-4)


def test_a_matrix_of_counts_is_damped_tfidf_in_any_unit(rng):
    counts = (rng.random((60, 150)) < 0.08) * rng.geometric(0.6, (60, 150))
    expected = TfidfTransformer().fit_transform(np.log1p(counts)).toarray()
    for unit in (1, 0.001):
        assert np.allclose(coordinates_of(sparse.csr_array(counts * unit)), expected, atol=1e-5)


def test_word_counts_stay_so_beside_indicators(rng):
    matrix = np.hstack([rng.poisson(0.05, (ROWS, 150)), np.eye(3)[TRUTH]])
    assert "TF-IDF" in Encoder.fit([Column("X", Kind.VECTOR, matrix)]).notes["X"]


def test_a_category_that_agrees_with_another_column_keeps_its_weight(rng):
    noisy = [category(rng.integers(3, size=ROWS), f"noisy {n}") for n in range(9)]
    columns = [number(rng.normal(TRUTH)), category(TRUTH), *noisy]
    assert share_of("category", *columns) > 7 * share_of("noisy 0", *columns)


def test_rare_levels_weigh_less():
    points = encoded(category([0] * 160 + [1] * 10))
    assert points[-1, 1] == pytest.approx(points[0, 0] / 2, abs=1e-5)


def test_a_gap_is_as_far_from_a_level_as_another_level_is():
    points = encoded(Column("loan", Kind.CATEGORY, np.array(["bank", "shop", ""] * 5, object)))
    assert np.ptp(pdist(points[:3])) == 0


def test_beside_a_category_a_skewed_number_is_spread_out_and_keeps_its_order(rng):
    values = np.sort(rng.lognormal(sigma=2, size=ROWS))
    points = encoded(number(values), category(TRUTH))[:, 0]
    assert (np.diff(points) >= 0).all() and np.median(points) > 0.2
    assert np.median(encoded(number(values))) < 0.05


def test_relations_are_pearsons_test(rng):
    for strength in np.linspace(0, 0.3, 30):
        other = np.where(rng.random(ROWS) < strength, TRUTH, rng.integers(4, size=ROWS))
        first, second = np.eye(3)[TRUTH], np.eye(4)[other]
        chance = stats.chi2_contingency(first.T @ second).pvalue
        assert related([first, second])[0, 1] == (chance < 0.01 / 2)


def test_beside_a_text_a_column_counts_only_if_it_is_related_to_something(rng):
    text = sentences(rng)
    assert share_of("category", text, category(rng.integers(3, size=ROWS))) < 0.011
    assert share_of("number", text, number(rng.random(ROWS))) < 0.011
    assert share_of("category", text, category(TRUTH)) > 0.08


def test_columns_related_only_to_each_other_yield_to_sentences_but_not_to_names(rng):
    opened, text = rng.random(ROWS), sentences(rng)
    dates = number(opened, "opened"), number(opened + rng.random(ROWS) / 9, "closed")
    names = np.array([" ".join(words.split()[:2]) for words in text.values], dtype=object)
    assert share_of("text", text, *dates) > 0.95
    assert share_of("names", Column("names", Kind.TEXT, names), *dates) < 0.6
    many = [number(opened + rng.random(ROWS), f"measure {n}") for n in range(20)]
    assert share_of("text", text, *many) == pytest.approx(0.5, abs=0.01)
    assert "3% of the weight" in Encoder.fit([text, *dates]).summary[0]


def test_a_text_that_is_mostly_empty_counts_for_little(rng):
    text = sentences(rng)
    cells = np.where(rng.random(ROWS) < 0.1, rng.permutation(text.values), "")
    assert share_of("remarks", text, Column("remarks", Kind.TEXT, cells)) < 0.15


def test_texts_on_one_subject_are_read_as_one(rng):
    text, title = sentences(rng), Column("title", Kind.TEXT, sentences(rng).values)
    other = Column("other", Kind.TEXT, rng.permutation(text.values))
    assert [b.name for b in Encoder.fit([title, other, text]).blocks] == ["title, text", "other"]
    whole = Column("whole", Kind.TEXT, title.values + " " + text.values)
    assert np.array_equal(encoded(title, text), encoded(whole))


@pytest.mark.parametrize("metric", ["cosine", "euclidean"])
@pytest.mark.parametrize("form", ["matrix", "sparse", "columns"])
def test_a_metric_gives_its_own_distances(rng, metric, form):
    matrix = rng.normal(size=(40, 5)) * [1, 2, 30, 4, 5]
    columns = {
        "matrix": [Column("X", Kind.VECTOR, matrix)],
        "sparse": [Column("X", Kind.VECTOR, sparse.csr_array(matrix))],
        "columns": list(map(number, matrix.T, "abcde")),
    }[form]
    found = pdist(encoded(*columns, metric=metric)) ** (2 if metric == "cosine" else 1)
    wanted = pdist(matrix, metric)
    assert np.allclose(found / found.mean(), wanted / wanted.mean(), atol=1e-4)


def test_an_unknown_metric_is_refused():
    with pytest.raises(InputError, match="Did you mean 'cosine'"):
        Encoder.fit([number([1, 2])], metric="cosin")


@pytest.mark.parametrize("kind", [Kind.EMBEDDING, Kind.VECTOR])
def test_embeddings_are_compared_by_direction_and_components_by_distance(rng, kind):
    vectors = rng.normal(size=(ROWS, 110)) + rng.normal(size=(3, 110))[TRUTH] / 2
    longer = vectors * rng.lognormal(sigma=0.5, size=(ROWS, 1))
    first, second = (encoded(Column("X", kind, matrix)) for matrix in (vectors, longer))
    assert np.allclose(first, second, atol=1e-5)
    components = PCA(50).fit_transform(longer)
    points = encoded(Column("X", kind, components))
    assert np.corrcoef(pdist(points), pdist(components))[0, 1] > 0.99
    kept = points.std(axis=0) / components.std(axis=0)
    assert kept[-1] / kept[0] == pytest.approx(0.5, abs=0.06)


@pytest.mark.parametrize(("unit", "offset"), [(1000, 0), (0.001, 0), (1, 2000)])
def test_one_column_in_another_unit_shows_a_table_of_measurements(rng, unit, offset):
    matrix = rng.normal(size=(ROWS, 110))
    matrix[:, 5] = matrix[:, 5] * unit + offset
    assert "each column's range" in Encoder.fit([Column("X", Kind.VECTOR, matrix)]).notes["X"]


def test_counts_are_normalized_as_the_field_does(rng):
    counts = rng.poisson(1, (20, 30))
    expected = np.log1p(counts / counts.sum(axis=1, keepdims=True) * 1e4)
    assert np.allclose(LogCounts()(counts).toarray(), expected)
    stages = [counts, np.expm1(expected), expected, expected - 1]
    assert [stage_of(stage).name for stage in stages] == [
        *("raw counts", "normalized counts", "logarithms", "scaled values")
    ]
    raw, normalized, logged = (encoded(Column("X", Kind.COUNTS, stage)) for stage in stages[:3])
    assert np.allclose(pdist(raw), pdist(normalized), atol=1e-3)
    assert np.allclose(pdist(raw), pdist(logged), atol=1e-3)


def test_a_few_marker_genes_outweigh_many_common_ones(rng):
    markers = rng.poisson(0.5 * (np.arange(30) % 3 == TRUTH[:, None]))
    counts = np.hstack([markers, rng.poisson(1.5, (ROWS, 300))])
    assert neighbours_agree(encoded(Column("X", Kind.COUNTS, counts))) > 0.9


@pytest.mark.parametrize("kind", [Kind.COUNTS, Kind.EMBEDDING, Kind.VECTOR])
def test_a_wide_sparse_matrix_is_never_made_dense(rng, kind):
    counts = sparse.random_array((4_000, 5_000), density=0.002, rng=rng, format="csr").ceil()
    tracemalloc.start()
    encoded(Column("X", kind, counts))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 4 * np.prod(counts.shape) / 2

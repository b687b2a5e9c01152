"""The paper's lemmas and theorems, each on random graphs."""

import numpy as np
import pytest
from conftest import random_graph
from scipy.linalg import expm

from gbflow import Binary, Diffusion, FeatureGraph, Polynomial, Similarity, Spline, theory

SIZE = 14
ALL = np.arange(SIZE)


@pytest.fixture(params=range(12))
def random(request):
    return np.random.default_rng(request.param)


@pytest.fixture
def graph(random):
    kind = random.choice(["normalized", "standard"])
    return random_graph(random.integers(1000), SIZE, laplacian=str(kind))


@pytest.fixture
def kernel(random):
    spline = Spline(random.uniform(0.2, 1), int(random.integers(1, 3)))
    return spline if random.random() < 0.5 else Diffusion(random.uniform(0.3, 0.7))


@pytest.fixture
def prior(random):
    return random.permutation(np.where(random.integers(3, 11) > ALL, 1, -1))


@pytest.fixture
def nodes(random):
    return random.permutation(SIZE)[: random.integers(2, 7)]


def test_fourier_transform_and_convolution(graph, random):
    x, y, z = random.normal(size=(3, SIZE))
    assert np.allclose(theory.inverse_fourier(graph, theory.fourier(graph, x)), x)
    transform = theory.fourier(graph, graph.laplacian @ x)
    assert np.allclose(transform, graph.spectrum().values * theory.fourier(graph, x))
    left = theory.convolve(graph, theory.convolve(graph, x, y), z)
    assert np.allclose(left, theory.convolve(graph, x, theory.convolve(graph, z, y)))
    assert np.allclose(theory.convolve(graph, x, graph.spectrum().vectors.sum(axis=1)), x)


def test_translates_of_a_basis_function_are_the_kernels_columns(graph):
    signal = theory.basis_function(graph, Diffusion(0.5))
    translates = np.column_stack([theory.translate(graph, signal, node) for node in ALL])
    assert np.allclose(translates, expm(-0.5 * graph.laplacian.toarray()))
    assert np.allclose(theory.GBF(signal).columns(graph, ALL), translates)


def test_a_function_is_positive_definite_when_its_transform_is_positive(graph, random):
    for lowest in (-0.1, 0, 0.1):
        signal = theory.inverse_fourier(graph, random.permutation(np.linspace(lowest, 2, SIZE)))
        matrix = np.column_stack([theory.translate(graph, signal, node) for node in ALL])
        assert np.linalg.eigvalsh(matrix)[0] == pytest.approx(lowest)
        assert theory.is_positive_definite(graph, signal) == (lowest > 0)
        assert theory.is_positive_definite(graph, signal, semi=True) == (lowest >= 0)


def test_the_product_spectrum_is_the_sums_of_the_spectra(graph, random):
    other = random_graph(random.integers(1000), 4)
    first, second = graph.spectrum(), other.spectrum()
    vectors, sums = (
        np.kron(first.vectors, second.vectors),
        np.add.outer(first.values, second.values),
    )
    product = theory.cartesian_product(graph, other)
    assert np.allclose(product.laplacian @ vectors, vectors * sums.ravel())
    tensor = theory.tensor_product(graph, Diffusion(1), other, Diffusion(1))
    assert np.allclose(tensor.columns(product, [3, 20]), Diffusion(1).columns(product, [3, 20]))


def test_the_hadamard_update_is_the_restricted_tensor_product(graph, kernel, random):
    other, on_other = random_graph(random.integers(1000), 4), Polynomial([2, -0.9])
    node_map = random.integers(4, size=SIZE)
    embedded = 4 * ALL + node_map
    updated = (kernel * FeatureGraph(other, on_other, node_map)).columns(graph, ALL)
    kronecker = np.kron(kernel.columns(graph, ALL), on_other.columns(other, range(4)))
    assert np.allclose(updated, kronecker[np.ix_(embedded, embedded)])
    tensor = theory.tensor_product(graph, kernel, other, on_other)
    assert np.allclose(
        updated, tensor.columns(theory.cartesian_product(graph, other), embedded)[embedded]
    )


def test_augmented_kernels_are_positive_definite(graph, kernel, prior, random):
    features = Binary(prior, random.uniform(-1, 1)) * Similarity(random.random((SIZE, 2)), 2)
    assert np.linalg.eigvalsh((kernel * features).columns(graph, ALL))[0] > 0


def test_binary_augmentation_only_flips_signs(graph, kernel, prior, nodes):
    plain, augmented = kernel.columns(graph, ALL), (kernel * Binary(prior)).columns(graph, ALL)
    assert np.allclose(augmented, prior[:, None] * plain * prior)
    spectrum = graph.spectrum()
    vectors = prior[:, None] * spectrum.vectors
    assert np.allclose(augmented @ vectors, vectors * kernel.response(spectrum.values))
    block = np.ix_(nodes, nodes)
    assert np.allclose(np.linalg.eigvalsh(augmented[block]), np.linalg.eigvalsh(plain[block]))


def test_one_consistent_label_reproduces_the_prior(graph, kernel, prior, nodes):
    assert kernel.columns(graph, ALL).min() > 0
    solution = theory.rls(graph, kernel * Binary(prior), nodes[:1], prior[nodes[:1]], 1e-3)
    assert np.array_equal(np.sign(solution), prior)


def test_strong_regularization_reproduces_the_prior(graph, kernel, prior, nodes):
    gamma = 2.01 * kernel.columns(graph, ALL).diagonal().max()
    solution = theory.rls(graph, kernel * Binary(prior), nodes, prior[nodes], gamma)
    assert np.array_equal(np.sign(solution), prior)


def test_rls_minimizes_its_functional_and_interpolates_at_zero(graph, kernel, nodes, random):
    values, picks = random.normal(size=len(nodes)), np.eye(SIZE)[nodes]
    inverse = np.linalg.inv(kernel.columns(graph, ALL))
    minimizer = np.linalg.solve(picks.T @ picks + 0.1 * len(nodes) * inverse, picks.T @ values)
    assert np.allclose(theory.rls(graph, kernel, nodes, values, 0.1), minimizer)
    assert np.allclose(theory.rls(graph, kernel, nodes, values)[nodes], values)


def test_the_native_norm_in_the_fourier_domain(graph, kernel, random):
    signal = random.normal(size=SIZE)
    terms = theory.fourier(graph, signal) ** 2 / kernel.response(graph.spectrum().values)
    assert theory.native_norm(graph, kernel, signal) == pytest.approx(terms.sum() ** 0.5)


def test_the_power_function_ignores_a_binary_prior(graph, kernel, prior, nodes):
    power = theory.power_function(graph, kernel, nodes)
    assert np.allclose(
        power, theory.power_function(graph, kernel * Binary(prior), nodes), atol=1e-6
    )
    column = kernel.columns(graph, [0])[:, 0]
    remainder = column - theory.rls(graph, kernel, nodes, column[nodes])
    assert power[0] == pytest.approx(theory.native_norm(graph, kernel, remainder), abs=1e-6)


@pytest.mark.parametrize("gamma", [0, 1e-3, 1])
def test_the_error_bound_holds(graph, kernel, prior, nodes, gamma, random):
    truth, augmented = random.choice([-1.0, 1.0], SIZE), kernel * Binary(prior)
    error = np.abs(truth - theory.rls(graph, augmented, nodes, truth[nodes], gamma))
    assert (error <= theory.error_bound(graph, augmented, nodes, truth, gamma) + 1e-8).all()

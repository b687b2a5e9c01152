"""The accuracy suite measures what it says, and its peers are as strong as they were recorded."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import yaml
from conftest import ROOT, read_rows, snakemake
from sklearn.metrics import f1_score

from gbflow import GBFClassifier
from gbflow.runs.config.code import PACKAGE, reached_from
from gbflow.runs.reports.suite_tables import gathered, suite_tables
from gbflow.runs.suite import groups, protocol
from gbflow.runs.suite.catalogue import available
from gbflow.runs.suite.contestant import Contestant
from gbflow.runs.suite.problems import Problem, load
from gbflow.runs.suite.records import Measurements, Row


def problem_named(name, reference):
    return load(name, available(str(reference / "data"), [name])[name])


def test_a_draw_follows_the_recipe_and_hides_half_of_a_small_class():
    codes = np.repeat([1, -1, 0], [30, 5, 7])
    problem = Problem(groups.TABLES, None, codes)
    case = next(c for c in protocol.per_class(problem, 3) if (c.labels, c.trial) == (5, 2))
    random = np.random.default_rng([5, 2])
    expected = [random.choice(np.arange(35, 42), 3, False), random.choice(30, 5, False)]
    assert case.nodes.tolist() == np.concatenate(expected).tolist()
    assert set(np.flatnonzero(~case.scored)) == {*case.nodes, *range(30, 35)}


def test_a_tenth_of_the_labels_are_made_wrong():
    truth = np.arange(90) % 3
    case = protocol.with_wrong_labels(protocol.Case.of(truth, np.arange(30), "", 10, 0))
    assert (case.codes != truth[:30]).sum() == 3 and set(case.codes) == {0, 1, 2}


def test_macro_f1_is_scikit_learns_and_an_unreached_row_is_wrong():
    truth, predicted = np.random.default_rng(0).integers([[0], [-1]], [[4], [3]], (2, 200))
    scores = protocol.scores(truth, predicted)
    expected = f1_score(truth, predicted, labels=range(4), average="macro")
    assert scores == pytest.approx({"accuracy": np.mean(truth == predicted), "macro F1": expected})


def test_a_rare_class_is_a_twentieth_of_the_rows_or_twenty():
    assert np.bincount(load("digits-rare", []).codes).tolist() == [1619, 85]
    assert np.bincount(load("wine-rare", []).codes).tolist() == [119, 20]


@pytest.mark.parametrize("name", ["titanic", "wisconsin"])
def test_the_suite_scores_the_labels_that_a_user_would_get(name, reference):
    problem = problem_named(name, reference)
    case = next(protocol.per_class(problem, 1))
    given = np.full(len(problem.codes), -1)
    given[case.nodes] = case.codes
    model = GBFClassifier().fit(problem.attributes, given, problem.adjacency)
    assert np.array_equal(Contestant(problem).fit(case).predicted, model.transduction_)


def test_the_summary_names_the_best_peer_and_the_worst_data_sets():
    figures = {
        "iris": {"gbflow": (0.9, 0.86), "near": (0.8, 0.8), "far": (0.5, 0.5)},
        "wine": {"gbflow": (0.6, 0.8), "near": (0.7, 0.7), "far": (0.7, 0.8)},
    }
    records = [
        Measurements.of(
            name,
            (
                Row("per class", method, labels, 0, measure, value)
                for method, values in methods.items()
                for labels, value in zip((1, 3), values, strict=True)
                for measure in ("accuracy", "macro F1")
            ),
        )
        for name, methods in figures.items()
    ]
    summary = "| 79.0 / 79.0 | 75.0 / 75.0 (near) | 77.5 | 5.0 (wine) | 4.0 (iris) |"
    assert summary in suite_tables(gathered(records), [])


@pytest.mark.filterwarnings("ignore:.*(torch.jit|Sparse)")
@pytest.mark.parametrize(
    ("name", "peer", "recorded_as"),
    [
        ("wbc-rare", "weighted nonlocal Laplacian", "wnll"),
        ("penguins", "logistic regression", "logistic"),
        ("snips", "TF-IDF, self-trained", "tfidf_self_trained_bayes"),
        ("pbmc", "Poisson", "poisson"),
        ("wisconsin", "logistic with neighbours", "logistic_with_neighbours"),
    ],
)
def test_a_peer_scores_what_was_recorded_for_it(name, peer, recorded_as, reference):
    pytest.importorskip("graphlearning", reason="needs the peers extra")
    from gbflow.runs.suite.peers.job import scorers_for

    problem = problem_named(name, reference)
    problem = replace(problem, group=replace(problem.group, budgets=(3,)))
    scorer = scorers_for(name, problem)[peer]
    right = [
        (scorer(case.nodes, case.codes).argmax(axis=1) == problem.codes)[case.scored]
        for case in protocol.per_class(problem, problem.group.trials)
    ]
    recorded = pd.read_csv(reference / "peer-kinds.csv", index_col=[1, 2, 3]).accuracy
    expected = recorded[name.removesuffix("-rare"), recorded_as, 3]
    assert 100 * np.mean(right) == pytest.approx(expected, abs=0.1)


@pytest.mark.filterwarnings("ignore:.*(torch.jit|Sparse)")
def test_the_gcn_learns_from_the_links():
    pytest.importorskip("torch_geometric", reason="needs the gcn extra")
    from gbflow.runs.suite.peers.gcn import GCN

    truth = np.arange(20) % 2
    cliques = (truth[:, None] == truth) - np.eye(20)
    scores = GCN(np.eye(20), cliques).scores(np.array([0, 1]), truth[:2])
    assert scores.argmax(axis=1).tolist() == truth.tolist()


def test_a_change_to_the_model_does_not_rerun_the_peers():
    model = {"model", "model/default", "model/trust", "method/kernels", "method/rls.py"}

    def parts_in(script):
        paths = reached_from(ROOT / "scripts" / script)
        return {part for part in model if any(p.is_relative_to(PACKAGE / part) for p in paths)}

    assert parts_in("comparison.py") == model
    assert not parts_in("peers.py")


def test_the_benchmark_target(tmp_path):
    pytest.importorskip("graphlearning", reason="needs the peers extra")
    snakemake(tmp_path, "benchmark", "--config", "suite_only=[iris]", "suite_trials=1")
    results = tmp_path / "results/benchmark"
    text = (results / "tables.md").read_text(encoding="utf-8")
    for phrase in (
        *("Poisson", "random forest", "V-optimal", "without refining", "calibration error"),
        *("interval holds", "unfamiliar", "flagged and wrong", "Sittings", "at random"),
    ):
        assert phrase in text
    assert (results / "learning_curves.png").exists()
    for record in (ROOT / "tests/releases").glob("*/surface.yaml"):
        columns = yaml.safe_load(record.read_bytes())["columns"]["benchmark/trials.csv"]
        assert list(read_rows(results / "trials.csv")[0])[: len(columns)] == columns

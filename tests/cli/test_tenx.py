"""The counts of 10x Genomics, which have no labels of their own."""

import gzip
import io

import h5py
import numpy as np
import pytest
import yaml
from conftest import read_rows, snakemake, write_rows
from scipy import sparse
from scipy.io import mmwrite

from gbflow.cli.main import main
from gbflow.data.readers.cells.representation import Cells

TYPES = np.array(["B", "NK", "T"])[np.arange(90) % 3]
COUNTS = np.random.default_rng(0).poisson(
    np.where(np.arange(60) // 10 == np.arange(90)[:, None] % 3, 5, 0.4)
)
BARCODES = [f"{n:06b}".replace("0", "A").replace("1", "C") + "-1" for n in range(90)]
GENES = [(f"ENSG{n:011}", f"G{n % 59}", "Gene Expression") for n in range(60)]
FEATURES = [*GENES, ("CD3", "CD3", "Antibody Capture")]
WITH_ANTIBODY = np.column_stack([COUNTS, np.arange(90) * 100])


def folder(path, version=3, prefix="", packed=".gz"):
    mmwrite(matrix := io.BytesIO(), sparse.coo_array((WITH_ANTIBODY if version > 2 else COUNTS).T))
    lines = FEATURES if version > 2 else [gene[:2] for gene in GENES]
    files = {
        "matrix.mtx": matrix.getvalue(),
        "barcodes.tsv": "\n".join(BARCODES).encode(),
        "features.tsv" if version > 2 else "genes.tsv": "\n".join(map("\t".join, lines)).encode(),
    }
    path.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        (path / f"{prefix}{name}{packed}").write_bytes(
            gzip.compress(content) if packed else content
        )
    return path


def h5(path, version=3):
    counts = sparse.csc_array((WITH_ANTIBODY if version > 2 else COUNTS).T)
    names = ["features/id", "features/name", "features/feature_type"]
    listed = zip(*(FEATURES if version > 2 else GENES), strict=True)
    with h5py.File(path, "w") as file:
        group = file.create_group("matrix" if version > 2 else "GRCh38")
        for name in ("data", "indices", "indptr", "shape"):
            group[name] = getattr(counts, name)
        for name, texts in zip(names if version > 2 else ["genes", "gene_names"], listed):  # noqa: B905
            group[name] = np.array(texts, "S")
        group["barcodes"] = np.array(BARCODES, "S")
    return path


@pytest.fixture
def labels(tmp_path):
    return write_rows(
        tmp_path / "known.csv", [("id", "answer"), *zip(BARCODES[:9], TYPES[:9], strict=True)]
    )


@pytest.mark.parametrize(
    "saved",
    [
        folder,
        lambda path: folder(path, 2, packed=""),
        lambda path: folder(path, prefix="GSM1_"),
        lambda path: folder(folder(path, 2, "a_"), 3, "b_") / "b_matrix.mtx.gz",
        lambda path: folder(path / "filtered_gene_bc_matrices/hg19", 2).parents[1],
        h5,
        lambda path: h5(path, 2),
    ],
)
def test_each_layout_gives_the_counts_of_the_genes(saved, tmp_path):
    cells = Cells(saved(tmp_path / "counts"))
    column, found = cells.column()
    assert np.array_equal(column.values.toarray(), COUNTS) and list(cells.obs.index) == BARCODES
    assert [names[-1] for names in found.namings] == ["G0-1", GENES[-1][0]]


@pytest.mark.parametrize(
    "line",
    [
        ",".join,
        ";".join,
        " ".join,
        lambda cells: " ".join(f'"{cell}"' for cell in cells),
        lambda cells: "\t".join([*cells[:2], cells[2].upper().replace(" ", "\xa0"), "chr1"]),
        lambda cells: "\t".join([*cells[:2], "" if cells[1] == "G7" else cells[2]]),
    ],
)
def test_features_that_were_saved_again_are_the_same(line, tmp_path):
    counts = folder(tmp_path / "counts", packed="")
    (counts / "features.tsv").write_text("\n".join(map(line, FEATURES)), "utf-8")
    column, found = Cells(counts).column()
    assert np.array_equal(column.values.toarray(), COUNTS)
    assert [names[-1] for names in found.namings] == ["G0-1", GENES[-1][0]]


def test_features_without_any_gene_are_pointed_out(classify, tmp_path):
    counts = folder(tmp_path / "counts", packed="")
    (counts / "features.tsv").write_text("\n".join(f"{a}\t{b}\tPeaks" for a, b, _ in FEATURES))
    assert "'Peaks' were taken for genes" in classify(counts, "--label", "type").messages


def test_labels_come_from_a_file_of_answers_and_pass_to_another_run(classify, labels, tmp_path):
    counts = folder(tmp_path / "counts")
    assert classify(counts, "--label", "type").status == 0
    assert read_rows(tmp_path / "out/next_labels.csv")[0]["id"] in BARCODES
    assert classify(counts, "--label", "type", "--answers", labels).labels == list(TYPES)
    first = read_rows(tmp_path / "out/labelled.csv")[0]
    assert (first["cell"], first["gbflow_label"]) == (BARCODES[0], "B") and "X" not in first
    for new in (h5(tmp_path / "new.h5"), folder(tmp_path / "old", 2)):
        assert main(["predict", f"{tmp_path}/out/model.h5", str(new), "--out", f"{new}-out"]) == 0
        found = read_rows(f"{new}-out/predictions.csv")
        assert [(row["id"], row["label"]) for row in found] == list(
            zip(BARCODES, TYPES, strict=True)
        )


def test_the_workflow_reads_a_folder(labels, tmp_path):
    config, counts = tmp_path / "c.yaml", folder(tmp_path / "counts")
    flags = ["--label", "type", "--answers", labels, "--out", config]
    assert main(["init", *map(str, [counts, *flags])]) == 0
    assert yaml.safe_load(config.read_text())["experiments"]["counts"]["data"]["table"] == "counts"
    snakemake(tmp_path, "results/counts/report.html", "--configfile", config, "--cores", 1)
    assert [r["label"] for r in read_rows(tmp_path / "results/counts/predictions.csv")] == [*TYPES]


def test_what_is_wrong_with_a_folder_is_named(classify, tmp_path):
    counts = folder(folder(tmp_path / "counts", prefix="a_"), prefix="b_")
    assert classify(counts, "--label", "type").fails_with("2 10x matrices", "a_matrix.mtx.gz")
    (counts / "b_matrix.mtx.gz").unlink()
    (counts / "a_barcodes.tsv.gz").write_bytes(gzip.compress(b"AAAC-1\nAAAG-1\n"))
    assert classify(counts, "--label", "type").fails_with("lists 2 barcodes", "has 90")
    (counts / "a_barcodes.tsv.gz").unlink()
    assert classify(counts, "--label", "type").fails_with("no a_barcodes.tsv beside it")


def test_empty_droplets_are_pointed_out(classify, tmp_path):
    with h5py.File(path := h5(tmp_path / "raw.h5"), "r+") as file:
        file["matrix/data"][file["matrix/indptr"][20] :] = 0
    assert "filtered matrix" in classify(path, "--label", "type").messages

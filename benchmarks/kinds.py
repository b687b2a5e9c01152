"""`gbflow classify` on invented texts and cells: a hundred thousand against a tenth as many."""

from contextlib import redirect_stdout
from pathlib import Path
from string import ascii_lowercase
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from scipy import sparse

from benchmarks.data import few_labels
from benchmarks.measure import in_own_process, show, target, timed
from gbflow.arrays import Array
from gbflow.cli.main import main as gbflow
from gbflow.data.readers.cells.h5ad import plain_strings

CLASSES = 10
TERMS = 20_000  # words, or genes
WORDS_A_TEXT = 12
MOLECULES_A_CELL = 1_500


def draws(truth: Array, count: int, lift: float) -> Array:
    """`count` terms for each row, by Zipf's law; each class favours its own twentieth of them."""
    rng = np.random.default_rng(0)
    terms = np.empty((len(truth), count), np.int32)
    for kind in range(CLASSES):
        rates = np.where(rng.random(TERMS) < 0.05, lift, 1) / (np.arange(TERMS) + 20)
        pool = rng.choice(TERMS, 10**6, p=rates / rates.sum())
        terms[truth == kind] = rng.choice(pool, ((truth == kind).sum(), count))
    return terms


def labels(truth: Array) -> list[str | None]:
    return [f"class {code}" if code >= 0 else None for code in few_labels(truth, 10)]


def write_texts(folder: Path, truth: Array) -> Path:
    rng, path = np.random.default_rng(1), folder / f"{len(truth)}.csv"
    words = ["".join(rng.choice(list(ascii_lowercase), rng.integers(3, 9))) for _ in range(TERMS)]
    texts = [" ".join(words[term] for term in row) for row in draws(truth, WORDS_A_TEXT, lift=20)]
    pd.DataFrame({"text": texts, "label": labels(truth)}).to_csv(path, index=False)
    return path


def write_cells(folder: Path, truth: Array) -> Path:
    import anndata

    genes, path = draws(truth, MOLECULES_A_CELL, lift=2).ravel(), folder / f"{len(truth)}.h5ad"
    starts = np.arange(len(truth) + 1, dtype=np.int32) * MOLECULES_A_CELL
    counts = sparse.csr_matrix(
        (np.ones(len(genes), np.float32), genes, starts), (len(truth), TERMS)
    )
    counts.sum_duplicates()
    with plain_strings():
        cells = anndata.AnnData(counts)
        cells.obs["label"] = pd.Categorical(labels(truth))
        cells.write_h5ad(path)
    return path


def classify(path: Path) -> Path:
    out = path.with_suffix(".out")
    with redirect_stdout(None):
        failed = gbflow(["classify", str(path), "--label", "label", "--out", str(out)])
    if failed:
        raise RuntimeError(f"{path} could not be classified.")
    return out


def measure(small: Path, path: Path) -> tuple[float, Path]:
    classify(small)  # so that loading code is not timed
    return timed(lambda: classify(path))


def main() -> None:
    for what, write in (("texts", write_texts), ("cells", write_cells)):
        times = []
        for rows in (10_000, 100_000):
            truth = np.arange(rows) % CLASSES
            with TemporaryDirectory() as name:
                files = [in_own_process(write, Path(name), t)[0] for t in (truth[:400], truth)]
                (seconds, out), gigabytes = in_own_process(measure, *files)
                found = pd.read_csv(out / "predictions.csv")["label"]
            right = (found == [f"class {code}" for code in truth]).mean()
            show(f"{rows:,} {what}", seconds, f"s, {gigabytes:.2f} GB, {right:.1%} right")
            times.append(seconds)
        target(f"gigabytes for 100,000 {what}", gigabytes, at_most=4)
        target(f"100,000 {what}, in runs of 10,000", times[1] / times[0], at_most=12)

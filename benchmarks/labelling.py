"""How soon `gbflow label` shows the next row, over 300 answers on 10,000 rows."""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.request import Request, urlopen

import numpy as np
import pandas as pd

from benchmarks.data import clusters, few_labels
from benchmarks.measure import show, target, timed
from gbflow import GBFClassifier

Send = Callable[..., dict[str, Any]]

ROWS, ANSWERS = 10_000, 300
READING = 0.3  # seconds between answers: faster than anyone reads, so refits overlap questions


def main() -> None:
    points, truth = clusters(ROWS)
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder) / "table.csv"
        pd.DataFrame(points).add_prefix("x").assign(kind="").to_csv(table, index=False)
        with page(table) as send:
            waits, refit = _sitting(send, truth)
    labels = few_labels(truth, 5)
    cold = timed(lambda: GBFClassifier().fit(points, labels), repeats=2)[0]
    show("a fit from the points with 50 labels, imports done", cold, "s")
    show(f"a refit behind the page, at {ANSWERS} answers", refit, "s")
    show("from an answer to the next row: median", np.median(waits), "s")
    target("from an answer to the next row: slowest, in seconds", max(waits), at_most=0.2)
    target("the slowest, as a share of the fit", max(waits) / cold, at_most=0.2)


@contextmanager
def page(table: Path, *flags: str) -> Iterator[Send]:
    """`gbflow label` on the column kind, and a function that calls its routes."""

    def send(path: str, **body: str) -> dict[str, Any]:
        data = json.dumps(body).encode() if body else None
        request = Request(address.replace("?", f"{path}?"), data)
        request.add_header("Content-Type", "application/json")
        with urlopen(request) as response:
            return json.load(response)

    command = [sys.executable, "-m", "gbflow", "label", table, "--label", "kind", *flags]
    command += ["--no-browser", "--out", table.parent / "out"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            address = process.stdout.readline().split()[-1]
            yield send
        finally:
            process.kill()


def _sitting(send: Send, truth: np.ndarray) -> tuple[list[float], float]:
    """The wait after each answer, and how long the last one takes to reach the model."""

    def until_fitted() -> None:
        while send("state")["fitting"]:
            time.sleep(0.02)

    state, waits = send("state"), []
    for count in range(1, ANSWERS + 1):
        time.sleep(READING)
        if count == ANSWERS:
            until_fitted()
        start = time.perf_counter()
        state = send("answer", turn=state["turn"], answer=str(truth[state["question"]["row"]]))
        waits.append(time.perf_counter() - start)
    return waits, waits[-1] + timed(until_fitted)[0]

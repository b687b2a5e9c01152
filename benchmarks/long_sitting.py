"""Whether `gbflow label` stays quick, and its model close behind, after 3,000 answers on texts."""

import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.labelling import Send, page
from benchmarks.measure import show, target

ROWS, ANSWERS, TIMED = 20_000, 3_000, 40
WORDS, TOPICS, LENGTH = 8_000, 8, 40
GOALS = {"label": [], "promise": ["--promise", "99.5"], "find": ["--find", "t0", "--promise", "99"]}
UNNOTICED = 0.02  # seconds: a wait that grows by less feels the same


def main() -> None:
    rng = np.random.default_rng(0)
    topics = rng.integers(TOPICS, size=ROWS)
    # A fifth of the words lean to the topic, and the rest are common to all.
    codes = (WORDS ** rng.random((ROWS, LENGTH))).astype(int)
    codes += (rng.random(codes.shape) < 0.2) * (topics[:, None] * 37)
    words = np.array(["".join(rng.choice(list("aeioubdgklmnprst"), 6)) for _ in range(2 * WORDS)])
    table = pd.DataFrame({"text": list(map(" ".join, words[codes])), "kind": ""})
    for goal, flags in GOALS.items():
        with tempfile.TemporaryDirectory() as folder:
            table.to_csv(path := Path(folder) / "table.csv", index=False)
            with page(path, *flags) as send:
                order: list[int] = []
                early, _ = _answer(send, topics, order, TIMED, pause=1)
                _answer(send, topics, order, ANSWERS - TIMED, pause=0)
                while send("state")["fitting"]:
                    time.sleep(0.1)
                late, behind = _answer(send, topics, order, TIMED, pause=1)
        show(f"{goal}: the median wait at the start", early, "s")
        target(f"{goal}: after {ANSWERS:,} answers, in seconds", late, at_most=early + UNNOTICED)
        target(f"{goal}: answers that the model is behind, at most", behind, at_most=10)


def _answer(
    send: Send, topics: np.ndarray, order: list[int], count: int, pause: float
) -> tuple[float, int]:
    """The median wait, and how far the model fell behind. `order` gains the rows."""
    state, waits, behind = send("state"), [], 0
    for _ in range(count):
        order.append(row := state["question"]["row"])
        start = time.perf_counter()
        state = send("answer", turn=state["turn"], answer=f"t{topics[row]}")
        waits.append(time.perf_counter() - start)
        newest = state["scene"]["labelled"][-1:]
        behind = max(behind, order[::-1].index(newest[0]) if newest else len(order))
        time.sleep(max(pause - waits[-1], 0))
    return float(np.median(waits)), behind

"""The page of a whole run, which sets each cell beside the published one."""

from collections.abc import Sequence
from pathlib import Path

from gbflow.runs.config.originals import SYNTHETIC
from gbflow.runs.config.types import RunRecord
from gbflow.runs.reports.pages import page
from gbflow.runs.steps.summary import Result

FRESH_DRAW = "This run drew the data afresh, so its graph is not the author's."
OTHER_COPY = (
    "The offline table is ordered differently, and Ionosphere is rounded to three decimals."
)
CHANCE = (
    "No cause is known beyond the settings of this run and chance: rare draws that hold one "
    "class only pull a mean far down, and 100 trials may have more or fewer than their share."
)


def run_page(
    folder: Path,
    record: RunRecord,
    results: Sequence[Result],
    images: Sequence[str],
    warnings: Sequence[str],
) -> str:
    compared = [cell for result in results for cell in result.cells if cell.published is not None]
    source = record["config"]["source"]
    return page(
        "run.html",
        record=record,
        experiments=record["config"]["experiments"],
        results={result.name: result for result in results},
        reasons={result.name: _reasons(result, source) for result in results},
        compared=len(compared),
        agreeing=sum(cell.agrees for cell in compared),
        images={
            Path(name).relative_to(folder / "figures").as_posix().removesuffix(".png"): (
                Path(name).read_bytes()
            )
            for name in images
        },
        warnings=warnings,
    )


def _reasons(result: Result, source: str) -> list[tuple[str, list[int], str]]:
    """For each method with cells that differ: its title, their budgets, and why."""
    dataset = result.experiment["data"].get("dataset")
    reasons = []
    for method, row in result.rows.items():
        if budgets := [cell.labels for cell in row if not cell.agrees]:
            causes = [result.experiment["methods"][method].get("note", "")]
            if source == "offline" and dataset in SYNTHETIC:
                causes.insert(0, FRESH_DRAW)
            elif source == "offline" and dataset and not causes[0]:
                causes = [OTHER_COPY, CHANCE]
            reasons.append((result.title_of(method), budgets, " ".join(causes).strip() or CHANCE))
    return reasons

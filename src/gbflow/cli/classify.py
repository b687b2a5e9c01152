"""`gbflow classify`: the workflow's steps, in one process."""

from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from gbflow.cli.experiment import config_from, plan_for
from gbflow.cli.terminal import Terminal
from gbflow.config.plan import PREDICTION_FILES, ExperimentPlan
from gbflow.datasets import loading
from gbflow.datasets.dataset import Dataset
from gbflow.errors import GBFlowError, InputError
from gbflow.machine import reproducible_blas
from gbflow.steps.job import collected_warnings
from gbflow.steps.prediction import Prediction, prediction
from gbflow.steps.preparation import prepare
from gbflow.store import atomic


def main(flags: Namespace) -> int:
    plan = plan_for(config_from(flags), flags)
    if plan.download:
        raise InputError("classify downloads nothing. Use `gbflow run` for source: original.")
    _check_folder(flags.out, plan)
    with (
        Terminal() as terminal,
        collected_warnings(terminal.say, plan.files) as warnings,
        reproducible_blas(),
    ):
        with terminal.stage("Reading"):
            dataset = loading.dataset(plan.dataset["settings"])
        if not dataset.classes and _holds_labels(flags.out / "predictions.csv"):
            raise InputError(
                f"{dataset.origin} has no labels, and {flags.out} holds earlier predictions. "
                "Check --label, or choose another --out for a first batch."
            )
        with _sole_use(flags.out):
            result = _predict(plan, dataset, terminal)
            with terminal.stage("Writing"):
                from gbflow.reports.prediction_files import prediction_files

                settings = plan.prediction_report["settings"]
                atomic.write_all(prediction_files(flags.out, settings, dataset, result, warnings))
    print(_summary(dataset, result))
    print(f"See {flags.out / 'report.html'}, with predictions.csv and next_labels.csv beside it.")
    return 0


def _predict(plan: ExperimentPlan, dataset: Dataset, terminal: Terminal) -> Prediction:
    with terminal.stage("Building the graph"):
        prepared = prepare(plan, dataset)
    with terminal.stage("Fitting"):
        return prediction(plan.prediction["settings"], dataset, *prepared)


def _check_folder(folder: Path, plan: ExperimentPlan) -> None:
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Give --out a folder.")
    for name in PREDICTION_FILES:
        if (folder / name).resolve() in [Path(file).resolve() for file in plan.files]:
            raise InputError(f"{folder / name} is an input and would be overwritten. Change --out.")


def _holds_labels(predictions: Path) -> bool:
    if not predictions.is_file():
        return False
    with predictions.open("rb") as stream:
        return b",p_" in stream.readline()


@contextmanager
def _sole_use(folder: Path) -> Iterator[None]:
    """The system drops the lock when its process dies, so none is ever stale."""
    lock = FileLock(folder / ".lock", timeout=0)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except Timeout:
        raise GBFlowError(f"Another run is writing to {folder}. Wait, or change --out.") from None
    except OSError as error:
        raise atomic.cannot_write(folder, error) from None
    try:
        for leftover in folder.glob(".*.partial"):
            leftover.unlink()
        yield
    finally:
        lock.release()


def _summary(dataset: Dataset, result: Prediction) -> str:
    given, unreached = int((dataset.codes >= 0).sum()), int((result.codes < 0).sum())
    predicted = len(result.codes) - given - unreached
    text = f"{given:,} given, {predicted:,} predicted, {unreached:,} unreached."
    check = result.validation
    if check and len(check.nodes):
        low, high = check.interval
        text += f" Leave-one-out accuracy {check.accuracy:.0%} ({low:.0%} to {high:.0%})."
    return text

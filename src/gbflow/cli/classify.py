"""`gbflow classify`: the workflow's steps, in one process."""

from argparse import Namespace
from contextlib import AbstractContextManager
from dataclasses import replace
from pathlib import Path

from gbflow.cli.experiment import config_from, plan_for
from gbflow.cli.folder import (
    gather,
    holds_predictions,
    keep_earlier_sheet,
    keep_typed_answers,
    keeping_edits,
    require_unchanged,
    require_usable,
    sole_use,
    was_started_in,
)
from gbflow.cli.terminal import Terminal
from gbflow.errors import InputError, warn
from gbflow.labelling.answers import ANSWERS, ledger
from gbflow.machine import reproducible_blas
from gbflow.runs.config.files import stamp
from gbflow.runs.config.plan import ExperimentPlan
from gbflow.runs.reports.outputs import labelled_name
from gbflow.runs.reports.run import Run
from gbflow.runs.reports.verdict import summary
from gbflow.runs.steps.answering import read_data, record_for, require_a_second_class
from gbflow.runs.steps.job import collected_warnings
from gbflow.runs.steps.prediction import prediction
from gbflow.runs.steps.preparation import prepare


def main(flags: Namespace) -> int:
    if was_started_in(flags.out, flags.label):
        flags.new_label = True
    plan = plan_for(config_from(flags), flags)
    require_usable(flags.out, plan)
    print(classify(plan, flags.out, sole_use(flags.out)))
    print(f"See {flags.out / 'report.html'}. The labels and the rows to label next are beside it.")
    return 0


def classify(plan: ExperimentPlan, folder: Path, lock: AbstractContextManager[None]) -> str:
    """Write the results into `folder`, under its `lock`, and return their summary."""
    options = plan.experiment["data"]
    before = stamp(options.get("table", ""))
    with (
        Terminal() as terminal,
        collected_warnings(terminal.say, plan.files) as warnings,
        reproducible_blas(),
    ):
        with terminal.stage("Reading"):
            data, table = read_data(plan.dataset["settings"])
            record = record_for(data, table, options, plan.said)
        with lock:
            gather(record, folder, plan.experiment)
            answered = record.answered
            plan = replace(plan, folder=folder)  # the record names its answers.csv too
            if not answered.answers and not answered.disputes and "find" not in plan.said:
                require_a_second_class(data)
            if not answered.data.classes and not answered.disputes and holds_predictions(folder):
                raise InputError(
                    f"{data.origin} has no labels, and {folder} holds earlier predictions. "
                    "Check --label, or choose another --out for a first batch."
                )
            with terminal.stage("Building the graph"):
                prepared = prepare(plan, data)
            with terminal.stage("Fitting"):
                result = prediction(plan.prediction["settings"], answered.data, *prepared, answered)
            with terminal.stage("Writing"):
                if keep_typed_answers(folder, plan.experiment):
                    warn(
                        "Answers were typed during this run. They are kept; run again to use them."
                    )
                if "table" in options:
                    require_unchanged(options["table"], before)
                keep_earlier_sheet(folder)
                ledger.append(folder / ANSWERS, result.pursuit.test)
                page = plan.prediction_report["settings"].copy()
                page["answers"] = {}  # answers.csv has it all by now
                run = Run(folder, page, answered, result, warnings)
                with keeping_edits(folder / (labelled_name(options) or "predictions.csv")):
                    run.write()
    return summary(run) + (f"\n{run.agreement}" if run.agreement else "")

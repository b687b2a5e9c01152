"""`gbflow label`: answer one row at a time on a local page, while the model learns."""

import gc
import signal
import sys
import threading
import warnings
import webbrowser
from argparse import Namespace
from contextlib import closing, nullcontext

from gbflow.cli.classify import classify
from gbflow.cli.experiment import config_from, plan_for
from gbflow.cli.folder import gather, person, require_usable, sole_use
from gbflow.cli.terminal import Terminal
from gbflow.errors import GBFlowWarning
from gbflow.labelling.answers import ANSWERS
from gbflow.labelling.page.controller import Controller
from gbflow.labelling.page.journal import Journal
from gbflow.labelling.page.server import listen
from gbflow.machine import reproducible_blas
from gbflow.runs.config.plan import ExperimentPlan
from gbflow.runs.reports.outputs import labelled_name
from gbflow.runs.steps.answering import read_data, record_for
from gbflow.runs.steps.job import collected_warnings
from gbflow.runs.steps.sitting import open_sitting

# Seconds. At Python's usual 5 ms, a request would queue behind the refit at each of its steps.
THREAD_TURN = 0.0005


def main(flags: Namespace) -> int:
    flags.new_label, audits_due, flags.audit = True, flags.audit or 0, None
    plan = plan_for(config_from(flags), flags)
    require_usable(flags.out, plan)
    with (
        sole_use(flags.out),
        reproducible_blas(),
        # A model of a few labels has much to warn of. What still holds is told on finishing.
        warnings.catch_warnings(action="ignore", category=GBFlowWarning),
        closing(_controller(plan, flags, audits_due)) as controller,
    ):
        results = ["report.html", labelled_name(plan.experiment["data"]) or "predictions.csv"]
        server, address = listen(controller, results, flags.port)
        print(f"Label at {address}\nEach answer is saved at once. Ctrl+C stops.", flush=True)
        if not flags.no_browser:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        sys.setswitchinterval(THREAD_TURN)
        gc.freeze()  # or a collection stalls the page while it walks all that was imported
        with closing(server):
            server.run()  # until it is interrupted
        controller.catch_up()
        if controller.journal.unwritten:
            print("\nWriting the results. Your answers are saved, so Ctrl+C can skip this.")
            controller.finish()
    return 0


def _controller(plan: ExperimentPlan, flags: Namespace, audits_due: int) -> Controller:
    def write() -> str:
        # From the files, as they may have been edited during the sitting.
        summary = classify(plan_for(config_from(flags), flags), flags.out, nullcontext())
        print(f"{summary}\nSee {flags.out / 'report.html'}.", flush=True)
        return summary

    options = plan.experiment["data"]
    with Terminal() as terminal:
        with collected_warnings(terminal.say, plan.files) as told, terminal.stage("Reading"):
            data, table = read_data(plan.dataset["settings"])
            record = record_for(data, table, options, plan.said)
            gather(record, flags.out, plan.experiment)
        with terminal.stage("Fitting"):
            sitting, view = open_sitting(plan, record, told)
    sitting.audits_due = audits_due
    flags.rename = None  # it is recorded now, and Finish must not undo a renaming on the page
    journal = Journal(record, flags.out / ANSWERS, person(plan.experiment))
    return Controller(sitting, view, journal, flags.out, write)

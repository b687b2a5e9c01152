from gbflow.data.store import atomic
from gbflow.runs.reports import style
from gbflow.runs.reports.suite_curves import suite_curves
from gbflow.runs.reports.suite_tables import gathered, suite_tables
from gbflow.runs.steps.job import job
from gbflow.runs.suite.records import Measurements

with job(snakemake) as this:
    rows = gathered(this.records(Measurements))
    atomic.write(snakemake.output.trials, rows.to_csv(index=False))
    atomic.write(snakemake.output.tables, suite_tables(rows, this.settings["missing"]))
    style.save(suite_curves(rows), snakemake.output.curves)

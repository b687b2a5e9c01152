from gbflow.reports import style
from gbflow.reports.suite_curves import suite_curves
from gbflow.reports.suite_tables import gathered, suite_tables
from gbflow.steps.job import job
from gbflow.store import atomic
from gbflow.suite.records import Measurements

with job(snakemake) as this:
    rows = gathered(this.records(Measurements))
    atomic.write(snakemake.output.trials, rows.to_csv(index=False))
    atomic.write(snakemake.output.tables, suite_tables(rows, this.settings["missing"]))
    style.save(suite_curves(rows), snakemake.output.curves)

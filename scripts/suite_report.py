from gbflow.reports import style
from gbflow.reports.suite import measurements, suite_curves, suite_tables
from gbflow.steps.job import job
from gbflow.store import atomic

with job(snakemake) as this:
    rows = measurements(this.records(dict))
    atomic.write(snakemake.output.trials, rows.to_csv(index=False))
    atomic.write(snakemake.output.tables, suite_tables(rows, this.settings["missing"]))
    style.save(suite_curves(rows), snakemake.output.curves)

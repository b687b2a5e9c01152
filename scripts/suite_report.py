from gbflow.experiments.job import job
from gbflow.files import atomic
from gbflow.reports import style
from gbflow.reports.suite import measurements, suite_curves, suite_tables

with job(snakemake) as this:
    rows = measurements(this.records())
    atomic.write(snakemake.output.trials, rows.to_csv(index=False))
    atomic.write(snakemake.output.tables, suite_tables(rows, this.settings["missing"]))
    style.save(suite_curves(rows), snakemake.output.curves)

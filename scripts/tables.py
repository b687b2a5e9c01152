from gbflow.data.store import atomic
from gbflow.runs.reports import tables
from gbflow.runs.steps.job import job
from gbflow.runs.steps.summary import Shard, gather

with job(snakemake) as this:
    results, output = gather(this.settings, this.records(Shard)), snakemake.output
    for result, markdown, latex in zip(results, output.markdown, output.latex, strict=True):
        atomic.write(markdown, tables.markdown(result))
        atomic.write(latex, tables.latex(result))
    atomic.write(output.trials, tables.trials_csv(results))
    atomic.write(output.accuracy, tables.accuracy_csv(results))

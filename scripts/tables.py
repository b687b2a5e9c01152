from gbflow.reports import tables
from gbflow.steps.job import job
from gbflow.steps.summary import Shard, gather
from gbflow.store import atomic

with job(snakemake) as this:
    results, output = gather(this.settings, this.records(Shard)), snakemake.output
    for result, markdown, latex in zip(results, output.markdown, output.latex, strict=True):
        atomic.write(markdown, tables.markdown(result))
        atomic.write(latex, tables.latex(result))
    atomic.write(output.trials, tables.trials_csv(results))
    atomic.write(output.accuracy, tables.accuracy_csv(results))

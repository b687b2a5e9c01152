from gbflow.experiments.job import job
from gbflow.experiments.summary import gather
from gbflow.files import atomic
from gbflow.reports import tables

with job(snakemake) as this:
    results, output = gather(this.settings, this.records()), snakemake.output
    for result, markdown, latex in zip(results, output.markdown, output.latex, strict=True):
        atomic.write(markdown, tables.markdown(result))
        atomic.write(latex, tables.latex(result))
    atomic.write(output.trials, tables.trials_csv(results))
    atomic.write(output.accuracy, tables.accuracy_csv(results))

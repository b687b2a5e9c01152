from gbflow.steps.job import job

with job(snakemake) as this:
    from gbflow.suite.comparison import compare  # inside, to report a missing extra plainly

    this.save(compare(this.settings))

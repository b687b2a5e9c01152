from gbflow.runs.steps.job import job

with job(snakemake) as this:
    from gbflow.runs.suite.peers.job import (
        measure_peers,  # inside, to report a missing extra plainly
    )

    this.run(measure_peers)

# One of the author's files, fetched on the submitting host.
rule download:
    output:
        "data/downloads/{file}.mat",
    log:
        "results/logs/download-{file}.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=small_memory,
        runtime=short_runtime,
    params:
        task={"settings": {}},
        mirror=PLAN.config["mirror"],
    script:
        "../../scripts/download.py"


# Read and prepare the data. The task holds each input file's checksum.
rule dataset:
    input:
        download=download_of,
    output:
        stored("dataset"),
    log:
        "results/logs/{experiment}/dataset.log",
    group:
        "experiment"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=sized_memory,
        runtime=sized_runtime,
    params:
        task=task_of("dataset"),
    script:
        "../../scripts/dataset.py"


# The similarity graph, or the given network.
rule graph:
    input:
        records=stored("dataset"),
    output:
        stored("graph"),
    log:
        "results/logs/{experiment}/graph.log",
    group:
        "experiment"
    conda:
        ENVIRONMENT
    threads: sized_threads
    resources:
        mem_mb=sized_memory,
        runtime=sized_runtime,
    params:
        task=task_of("graph"),
    script:
        "../../scripts/graph.py"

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


# Planning waits here for the files that another workflow's rules make.
checkpoint inputs:
    input:
        lambda wildcards: users(made_by_rules(wildcards.experiment)),
    output:
        touch("results/work/{experiment}/inputs.ready"),
    localrule: True


# A sentence encoder's vectors for the texts that its cache lacks.
rule encoding:
    input:
        users_files,
    output:
        ENCODING,
    log:
        "results/logs/{experiment}/encoding.log",
    wildcard_constraints:
        experiment=one_of(PLAN.in_one_file),
    conda:
        ENVIRONMENT
    threads: MOST_THREADS
    resources:
        mem_mb=encoder_memory,
        runtime=encoder_runtime,
    params:
        task=task_of("encoding"),
        vectors=vector_folders,
    script:
        "../../scripts/encoding.py"


# Read and prepare the data. The task holds each file's checksum, since an edit may keep the date.
rule dataset:
    input:
        files=users_files,
        download=download_of,
        encoded=if_encoded(ENCODING),
    output:
        stored("dataset"),
    log:
        "results/logs/{experiment}/dataset.log",
    wildcard_constraints:
        experiment=one_of(PLAN.in_one_file),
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
        vectors=vector_folders,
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

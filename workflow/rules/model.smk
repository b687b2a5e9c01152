# The Laplacian's eigendecomposition: full, partial or none, as later steps need it.
rule spectrum:
    input:
        records=stored("graph"),
    output:
        stored("spectrum"),
    log:
        "results/logs/{experiment}/spectrum.log",
    group:
        "experiment"
    conda:
        ENVIRONMENT
    threads: sized_threads
    resources:
        mem_mb=sized_memory,
        runtime=sized_runtime,
    params:
        task=task_of("spectrum"),
    script:
        "../../scripts/spectrum.py"


# Cuts, clusterings and the other feature maps.
rule priors:
    input:
        records=stored("dataset", "graph", "spectrum"),
    output:
        stored("priors"),
    log:
        "results/logs/{experiment}/priors.log",
    group:
        "experiment"
    conda:
        ENVIRONMENT
    threads: sized_threads
    resources:
        mem_mb=sized_memory,
        runtime=sized_runtime,
    params:
        task=task_of("priors"),
    script:
        "../../scripts/priors.py"


# The graph kernels, augmented by their features.
rule kernels:
    input:
        records=stored("graph", "spectrum", "priors"),
    output:
        stored("kernels"),
    log:
        "results/logs/{experiment}/kernels.log",
    group:
        "experiment"
    conda:
        ENVIRONMENT
    threads: sized_threads
    resources:
        mem_mb=sized_memory,
        runtime=sized_runtime,
    params:
        task=task_of("kernels"),
    script:
        "../../scripts/kernels.py"


# One shard of the repeated RLS trials.
rule trials:
    input:
        records=stored("dataset", "graph", "priors", "kernels"),
    output:
        stored("trials-{shard}"),
    log:
        "results/logs/{experiment}/trials-{shard}.log",
    group:
        trials_group
    conda:
        ENVIRONMENT
    threads: sized_threads
    resources:
        mem_mb=shard_memory,
        runtime=shard_runtime,
    params:
        task=shard_of,
    script:
        "../../scripts/trials.py"


# A label for every row, from all the known labels.
rule prediction:
    input:
        files=users_files,
        answers=answers_of,
        records=stored("dataset", "graph", "priors", "kernels"),
    output:
        stored("prediction"),
    log:
        "results/logs/{experiment}/prediction.log",
    group:
        prediction_group
    conda:
        ENVIRONMENT
    threads: sized_threads
    resources:
        mem_mb=prediction_memory,
        runtime=sized_runtime,
    params:
        task=task_of("prediction"),
    script:
        "../../scripts/prediction.py"

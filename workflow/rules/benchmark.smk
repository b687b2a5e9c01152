# The default model on one data set of the accuracy suite.
rule comparison:
    input:
        lambda wildcards: users(SUITE.files[wildcards.dataset]),
    output:
        "results/work/benchmark/gbflow/{dataset}.h5",
    log:
        "results/logs/benchmark/gbflow/{dataset}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=small_memory,
        runtime=long_runtime,
    params:
        task=lambda wildcards: SUITE.comparison(wildcards.dataset),
    script:
        "../../scripts/comparison.py"


# Its peers on the same draws, in a job of their own that a change to the model does not rerun.
rule peers:
    input:
        lambda wildcards: users(SUITE.files[wildcards.dataset]),
    output:
        "results/work/benchmark/peers/{dataset}.h5",
    log:
        "results/logs/benchmark/peers/{dataset}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=small_memory,
        runtime=long_runtime,
    params:
        task=lambda wildcards: SUITE.peers(wildcards.dataset),
    script:
        "../../scripts/peers.py"


rule benchmark:
    input:
        records=expand(
            "results/work/benchmark/{side}/{dataset}.h5",
            side=["gbflow", "peers"],
            dataset=SUITE.files,
        ),
    output:
        tables="results/benchmark/tables.md",
        trials="results/benchmark/trials.csv",
        curves=expand("results/benchmark/learning_curves.{form}", form=FORMS),
    log:
        "results/logs/benchmark.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=small_memory,
        runtime=short_runtime,
    params:
        task=lambda wildcards: SUITE.summary,
    script:
        "../../scripts/suite_report.py"

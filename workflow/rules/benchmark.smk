# The default model and its peers on one data set of the accuracy suite.
rule comparison:
    output:
        "results/work/benchmark/{dataset}.h5",
    log:
        "results/logs/benchmark/{dataset}.log",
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


rule benchmark:
    input:
        records=expand("results/work/benchmark/{dataset}.h5", dataset=SUITE.files),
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
        task=SUITE.summary,
    script:
        "../../scripts/suite_report.py"

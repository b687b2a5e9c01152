# A table in parts:  sample each part → pool → dataset … kernels → fit → label each part → report

from gbflow.runs.config.parts_plan import PARTS_FILES

PART_SAMPLE = "results/work/{experiment}/samples/{part}.h5"
PART_ENCODING = "results/work/{experiment}/encodings/{part}.h5"
PART_COUNTS = "results/work/{experiment}/counts/{part}.h5"
PART_LABELS = "results/{experiment}/predictions/{part}.csv"
MODEL = "results/{experiment}/model.h5"


# The part's labelled rows, and its candidates for the sample.
rule part_sample:
    input:
        part_file,
    output:
        PART_SAMPLE,
    log:
        "results/logs/{experiment}/sample-{part}.log",
    wildcard_constraints:
        experiment=one_of(PLAN.in_parts),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=streaming_memory,
        runtime=part_runtime,
    params:
        task=part_task("sample"),
    script:
        "../../scripts/part_sample.py"


# One sample of the whole table.
rule parts_pool:
    input:
        records=for_each_part(PART_SAMPLE),
    output:
        stored("pool"),
    log:
        "results/logs/{experiment}/pool.log",
    wildcard_constraints:
        experiment=one_of(PLAN.in_parts),
    group:
        "experiment"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=streaming_memory,
        runtime=all_parts_runtime,
    params:
        task=task_of("pool"),
    script:
        "../../scripts/parts_pool.py"


# A sentence encoder's vectors for the sample.
rule parts_encoding:
    input:
        records=stored("pool"),
    output:
        ENCODING,
    log:
        "results/logs/{experiment}/encoding.log",
    wildcard_constraints:
        experiment=one_of(PLAN.in_parts),
    group:
        "experiment"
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
        "../../scripts/parts_encoding.py"


# The sample as a data set, which the rules for the graph and the trials take as any other.
rule parts_dataset:
    input:
        records=stored("pool"),
        encoded=if_encoded(ENCODING),
    output:
        stored("dataset"),
    log:
        "results/logs/{experiment}/dataset.log",
    wildcard_constraints:
        experiment=one_of(PLAN.in_parts),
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
        "../../scripts/parts_dataset.py"


# The one fit.
rule parts_fit:
    input:
        records=stored("pool", "dataset", "graph", "priors", "kernels"),
    output:
        stored("fit"),
        model=MODEL,
    log:
        "results/logs/{experiment}/fit.log",
    wildcard_constraints:
        experiment=one_of(PLAN.in_parts),
    conda:
        ENVIRONMENT
    threads: sized_threads
    resources:
        mem_mb=prediction_memory,
        runtime=sized_runtime,
    params:
        task=task_of("fit"),
    script:
        "../../scripts/parts_fit.py"


# Those for the rest of the part. The fit says which passages are left out of its texts.
rule part_encoding:
    input:
        part_file,
        model=MODEL,
    output:
        PART_ENCODING,
    log:
        "results/logs/{experiment}/encoding-{part}.log",
    wildcard_constraints:
        experiment=one_of(PLAN.in_parts),
    conda:
        ENVIRONMENT
    threads: MOST_THREADS
    resources:
        mem_mb=encoder_memory,
        runtime=encoder_runtime,
    params:
        task=part_task("part_encoding"),
        vectors=vector_folders,
    script:
        "../../scripts/part_encoding.py"


# A label for every row of the part.
rule part_labels:
    input:
        part_file,
        records=stored("fit"),
        model=MODEL,
        encoded=if_encoded(PART_ENCODING),
    output:
        PART_COUNTS,
        labels=PART_LABELS,
    log:
        "results/logs/{experiment}/labels-{part}.log",
    wildcard_constraints:
        experiment=one_of(PLAN.in_parts),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=streaming_memory,
        runtime=part_runtime,
    params:
        task=part_task("labels"),
        vectors=vector_folders,
    script:
        "../../scripts/part_labels.py"


# The parts' labels in one file, and one report.
rule parts_report:
    input:
        prediction_record,
        records=lambda wildcards: [
            *expand(stored("fit"), **wildcards),
            *for_each_part(PART_COUNTS)(wildcards),
        ],
        labels=for_each_part(PART_LABELS),
    output:
        expand("results/{{experiment}}/{file}", file=PARTS_FILES),
    log:
        "results/logs/{experiment}/report.log",
    wildcard_constraints:
        experiment=one_of(PLAN.in_parts),
    group:
        "report"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=small_memory,
        runtime=all_parts_runtime,
    params:
        task=task_of("prediction_report"),
    script:
        "../../scripts/parts_report.py"

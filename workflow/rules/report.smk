# An empty file, named after all that a run or one prediction depends on. So the results below
# are rebuilt even where Snakemake has lost its own notes.
rule record:
    output:
        "results/work/{scope}-{identity}.json",
    log:
        "results/logs/{scope}-{identity}.log",
    wildcard_constraints:
        scope=r"([^/]+/)?run",
        identity="[0-9a-f]+",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=small_memory,
        runtime=short_runtime,
    params:
        task={"settings": {}},
    script:
        "../../scripts/record.py"


rule tables:
    input:
        run_record,
        records=all_shards,
    output:
        accuracy=report("results/accuracy.csv", caption="../report/accuracy.rst", category="Tables"),
        trials="results/trials.csv",
        markdown=expand("results/tables/{name}.md", name=PLAN.evaluated),
        latex=expand("results/tables/{name}.tex", name=PLAN.evaluated),
    log:
        "results/logs/tables.log",
    group:
        "report"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=small_memory,
        runtime=short_runtime,
    params:
        task=summary_task,
    script:
        "../../scripts/tables.py"


rule learning_curves:
    input:
        run_record,
        records=all_shards,
    output:
        [
            report(
                f"results/figures/learning_curves.{form}",
                caption="../report/curves.rst",
                category="Figures",
            )
            for form in FORMS
        ],
    log:
        "results/logs/learning_curves.log",
    group:
        "report"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=small_memory,
        runtime=short_runtime,
    params:
        task=summary_task,
    script:
        "../../scripts/learning_curves.py"


# The paper's opening illustration.
rule hadamard:
    output:
        [
            report(
                f"results/figures/hadamard.{form}",
                caption="../report/figure.rst",
                category="Figures",
            )
            for form in FORMS
        ],
    log:
        "results/logs/hadamard.log",
    group:
        "report"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=small_memory,
        runtime=short_runtime,
    params:
        task=PLAN.illustration,
    script:
        "../../scripts/hadamard.py"


# The outputs differ between experiments, so each has a rule of its own.
for name in filter(figures_of, PLAN.experiments):

    rule:
        name:
            f"figures_{name}"
        input:
            records=expand(stored("dataset", "graph", "spectrum", "priors"), experiment=name),
        output:
            [
                report(path, caption="../report/figure.rst", category="Figures")
                for path in figures_of(name)
            ],
        log:
            f"results/logs/{name}/figures.log",
        group:
            "experiment"
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            mem_mb=partial(experiment_memory, name),
            runtime=short_runtime,
        params:
            task=partial(figures_task, name),
        script:
            "../../scripts/figures.py"


# The labelled table keeps its format, so there is a rule for each format in use.
for index, (files, names) in enumerate(by_output_files().items()):

    rule:
        name:
            f"prediction_report_{index + 1}" if index else "prediction_report"
        input:
            prediction_record,
            files=users_files,
            records=stored("dataset", "prediction"),
        output:
            expand("results/{{experiment}}/{file}", file=files),
        log:
            "results/logs/{experiment}/report.log",
        wildcard_constraints:
            experiment=one_of(names),
        group:
            "report"
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            mem_mb=sized_memory,
            runtime=sized_runtime,
        params:
            task=task_of("prediction_report"),
        script:
            "../../scripts/prediction_report.py"


rule run_report:
    input:
        run_record,
        records=all_shards,
        images=all_figures(["png"]),
    output:
        page=report("results/report.html", caption="../report/page.rst", category="Report"),
        record="results/run.json",
    log:
        "results/logs/run_report.log",
    group:
        "report"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=small_memory,
        runtime=short_runtime,
    params:
        task=summary_task,
    script:
        "../../scripts/run_report.py"

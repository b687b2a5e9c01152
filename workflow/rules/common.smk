import os
import re
import sys
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from gbflow.runs.config.layout import PACKAGE
from gbflow.runs.config.resolving import resolve
from gbflow.runs.config.run import Plan
from gbflow.errors import GBFlowError
from gbflow.runs.reports.outputs import output_names
from gbflow.runs.suite.plan import SuitePlan

ENVIRONMENT = "../../envs/gbflow.yaml"
ENCODING = "results/work/{experiment}/encoding.h5"
FORMS = ["png", "pdf"]
QUERIES = re.compile(
    r"-[lDS]|--(dag|d3dag|rulegraph|filegraph|list.*|l[ctu]|l[ip]|lint|(detailed-)?summary"
    r"|print-compilation|report|archive|containerize|unlock)"
)
# Snakemake puts a module's prefix before a rule's paths, but not before those that we open here.
RESULTS = Path(workflow.modifier.path_modifier.replace_prefix("results/"))

# A conda environment imports the very code that made the plan: see envs/gbflow.post-deploy.sh.
os.environ.update(GBFLOW_IMPORT_FROM=str(PACKAGE.parent))


@contextmanager
def plain_errors():
    try:
        yield
    except GBFlowError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(1)


def resolved_config():
    """There is no `configfile:` directive: it would merge a user's experiments with the paper's."""
    if workflow.modifier.parent_modifier:  # a module is handed its config, from no file of its own
        return resolve(config)
    given = workflow.config_settings
    return resolve(config, [*map(Path, given.configfiles)], given.config, Path(workflow.rundir))


def only_looks():
    """Snakemake reads the workflow before it tells it anything but whether this is a dry run."""
    flags = [argument.partition("=")[0] for argument in sys.argv[1:]]
    is_query = any(map(QUERIES.fullmatch, flags)) and "--report-after-run" not in flags
    return is_query or workflow.output_settings.dryrun


def take_sheets():
    """Before any job starts, since Snakemake deletes next_labels.csv in order to remake it."""
    for name, experiment in PLAN.experiments.items():
        if not any((folder := RESULTS / name).glob("next_labels.*")):
            continue
        from gbflow.cli.folder import keep_earlier_sheet, keep_typed_answers, sole_use
        from gbflow.runs.steps.job import collected_warnings

        is_dry = only_looks()
        with collected_warnings(partial(print, file=sys.stderr)):
            count = keep_typed_answers(folder, experiment, dry_run=True)
            if count and not is_dry:
                with sole_use(folder):
                    keep_typed_answers(folder, experiment)
            if not is_dry:
                keep_earlier_sheet(folder)
        if count and is_dry:
            print(
                f"{folder} has {count} new answers in its sheet. A real run would take them, and "
                "repeat the prediction and its report.",
                file=sys.stderr,
            )


with plain_errors():
    PLAN = Plan(resolved_config(), RESULTS)
    SUITE = SuitePlan(PLAN.config)
    if workflow.is_main_process:
        take_sheets()


def one_of(names):
    return "|".join(name.replace(".", r"\.") for name in names) or "(?!)"


wildcard_constraints:
    experiment=one_of(PLAN.experiments),
    shard=r"\d+",
    part="[^/]+",


def stored(*steps):
    return [f"results/work/{{experiment}}/{step}.h5" for step in steps]


def users(paths):
    """A user's files as inputs. `local` keeps a module's prefix off them.

    Snakemake cannot name a path with a brace, so such a file is tracked by its checksum alone.
    """
    return [local(path) for path in paths if "{" not in path]


def users_files(wildcards):
    return users(PLAN[wildcards.experiment].sources)


def answers_of(wildcards):
    return users(PLAN[wildcards.experiment].answers)


def by_output_files():
    groups = {}
    for name in PLAN.in_one_file:
        groups.setdefault(tuple(output_names(PLAN.experiments[name]["data"])), []).append(name)
    return groups


def made_by_rules(name):
    paths = dict.fromkeys(PLAN[name].inputs + PLAN[name].files)
    return [path for path in paths if any(rule.is_producer(path) for rule in workflow.rules)]


def settled(name):
    """The experiment's plan, once its inputs exist: their size decides which jobs there are."""
    if made := made_by_rules(name):
        checkpoints.inputs.get(experiment=name)
    with plain_errors():
        PLAN[name].require_inputs(but=made)
    return PLAN[name]


def run_record(wildcards):
    for name in PLAN.experiments:
        settled(name)
    return f"results/work/run-{PLAN.summary['identity']}.json"


def record_of(name):
    return f"results/work/{name}/run-{settled(name).prediction_report['identity']}.json"


def prediction_record(wildcards):
    return record_of(wildcards.experiment)


def all_records(wildcards):
    """Asked for by name, since Snakemake remakes no missing file on the way to one that exists."""
    return [run_record(wildcards), *map(record_of, PLAN.predicted)]


def task_of(step):
    return lambda wildcards: getattr(PLAN[wildcards.experiment], step)


def figures_task(name, wildcards):
    return PLAN[name].figures


def summary_task(wildcards):
    return PLAN.summary


def shard_of(wildcards):
    return PLAN[wildcards.experiment].shards[int(wildcards.shard)]


def part_file(wildcards):
    return users([settled(wildcards.experiment).parts.paths[wildcards.part]])


def for_each_part(path):
    return lambda wildcards: [
        path.format(experiment=wildcards.experiment, part=part)
        for part in settled(wildcards.experiment).parts.paths
    ]


def part_task(step):
    return lambda wildcards: getattr(PLAN[wildcards.experiment], step)(wildcards.part)


def if_encoded(path):
    """The output of a rule that runs only for an experiment with an encoder."""
    return lambda wildcards: [path.format(**wildcards)] * (
        "encoder" in PLAN[wildcards.experiment].experiment["data"]
    )


def vector_folders(wildcards):
    """The encoder's cache is no rule's output, since Snakemake would clear it before each run."""
    shared, part = RESULTS / "work" / ".vectors", wildcards.get("part")
    own = [shared / wildcards.experiment / part] if part else []
    return [str(folder) for folder in (*own, shared)]


def download_of(wildcards):
    name = PLAN[wildcards.experiment].download
    return [f"data/downloads/{name}"] if name else []


def all_shards(wildcards):
    return [
        f"results/work/{name}/trials-{shard}.h5"
        for name in PLAN.evaluated
        for shard in range(len(settled(name).shards))
    ]


def figures_of(name, forms=FORMS):
    figures = PLAN.experiments[name]["figures"]
    return [f"results/figures/{name}/{figure}.{form}" for figure in figures for form in forms]


def all_figures(forms=FORMS):
    names = ["learning_curves"] * bool(PLAN.evaluated) + ["hadamard"] * PLAN.shows_paper
    shared = [f"results/figures/{name}.{form}" for name in names for form in forms]
    return shared + [path for name in PLAN.experiments for path in figures_of(name, forms)]


def final_results():
    tables = ["results/accuracy.csv"] * bool(PLAN.evaluated)
    predictions = [f"results/{name}/report.html" for name in PLAN.predicted]
    return ["results/report.html", *tables, *predictions, *all_figures()]

import sys
from functools import partial
from pathlib import Path

from gbflow.errors import GBFlowError
from gbflow.config.resolving import resolve
from gbflow.config.plan import PREDICTION_FILES, Plan, fits_in
from gbflow.suite.plan import SuitePlan

# There is no `configfile:` directive, as it would merge a user's experiments with the paper's.
try:
    sources = [Path(name) for name in workflow.config_settings.configfiles]
    PLAN = Plan(resolve(config, sources, Path(workflow.rundir)))
    SUITE = SuitePlan(PLAN.config)
except GBFlowError as error:
    print(f"Error: {error}", file=sys.stderr)
    sys.exit(1)

ENVIRONMENT = str(Path(workflow.basedir, "envs", "gbflow.yaml"))
FORMS = ["png", "pdf"]
RECORD = f"results/work/run-{PLAN.summary['identity']}.json"


wildcard_constraints:
    experiment="|".join(name.replace(".", r"\.") for name in PLAN.experiments),
    shard=r"\d+",


def stored(*steps):
    return [f"results/work/{{experiment}}/{step}.h5" for step in steps]


def task_of(step):
    """A job's settings, with a digest of its code and of all that lies upstream."""
    return lambda wildcards: getattr(PLAN[wildcards.experiment], step)


def shard_of(wildcards):
    return PLAN[wildcards.experiment].shards[int(wildcards.shard)]


def sized_threads(wildcards):
    return PLAN[wildcards.experiment].threads()


def sized_memory(wildcards, attempt):
    return PLAN[wildcards.experiment].memory_mb(attempt)


def experiment_memory(name, wildcards, attempt):
    return PLAN[name].memory_mb(attempt)


def sized_runtime(wildcards, attempt):
    return PLAN[wildcards.experiment].minutes(attempt)


def shard_runtime(wildcards, attempt):
    return PLAN[wildcards.experiment].minutes(attempt, fits_in(shard_of(wildcards)))


def small_memory(wildcards, attempt):
    return 1000 * 2 ** (attempt - 1)


def short_runtime(wildcards, attempt):
    return 5 * 2 ** (attempt - 1)


def long_runtime(wildcards, attempt):
    return 60 * 2 ** (attempt - 1)


def trials_group(wildcards):
    """A lone shard joins its experiment's other jobs; several are submitted side by side."""
    return "experiment" if len(PLAN[wildcards.experiment].shards) == 1 else None


def download_of(wildcards):
    name = PLAN[wildcards.experiment].download
    return [f"data/downloads/{name}"] if name else []


def all_shards():
    return [
        f"results/work/{name}/trials-{shard}.h5"
        for name in PLAN.evaluated
        for shard in range(len(PLAN[name].shards))
    ]


def figures_of(name, forms=FORMS):
    figures = PLAN[name].experiment["figures"]
    return [f"results/figures/{name}/{figure}.{form}" for figure in figures for form in forms]


def all_figures(forms=FORMS):
    names = ["learning_curves"] * bool(PLAN.evaluated) + ["hadamard"] * PLAN.shows_paper
    shared = [f"results/figures/{name}.{form}" for name in names for form in forms]
    return shared + [path for name in PLAN.experiments for path in figures_of(name, forms)]


def final_results():
    tables = ["results/accuracy.csv"] * bool(PLAN.evaluated)
    predictions = [f"results/{name}/predictions.csv" for name in PLAN.predicted]
    return [RECORD, "results/report.html", *tables, *predictions, *all_figures()]

"""`gbflow init`: a commented config for the user's files."""

import json
import shlex
import sys
from argparse import Namespace
from typing import Any

from gbflow.cli.experiment import config_from, plan_for
from gbflow.data.store import atomic
from gbflow.errors import InputError
from gbflow.runs.config.parts_plan import PartsPlan
from gbflow.runs.config.paths import labelling_keys, with_relative_paths
from gbflow.runs.config.plan import ExperimentPlan
from gbflow.runs.datasets import loading
from gbflow.runs.steps.job import collected_warnings

BUDGETS = (1, 3, 5, 10)
MANY_PER_CLASS = 20

TEMPLATE = """\
# Run with `gbflow run` and this file's name. Paths start from this file's folder.
# docs/configuration.md lists every key.
seed: {seed}
trials: 20  # draws of labels for each cell under `evaluate`

experiments:
  {name}:
    data:
{data}
      # Also: several, id, edges, features, ignore, numeric, categorical, unlabeled, header, sheet.

    # For a table, one of {{k: 12}}, {{radius: 0.5}} and {{gaussian: 1}}.
    graph: {graph}

    # auto chooses from the data. The paper's method is, for one, {{type: diffusion, t: 10}}.
    kernel: {kernel}
    gamma: {gamma}  # null chooses it from the data

    # What else is known of the rows. For example:
    #   site: {{type: column, column: site}}
    #   cut: {{type: spectral_cut, threshold: ncut}}
    priors: {priors}

    # Label the unlabelled rows, into results/{folder}/.
    predict: {predict}
    next_labels: {next_labels}
    audit: {audit}  # rows drawn at random, whose answers measure the accuracy
    class_shares: {class_shares}  # what you know of the sizes, as in {{fraud: 0.02}}

    # For labelling: classes (a file), by (who answers), answers (other people's files), rename.
    # For a goal: promise (a percentage), find (a class).
{labelling}
    # With many labels: show the model a few, and score it on the hidden rest.
    {evaluate}evaluate: {{labels: {budgets}, draw: per_class}}
    # Evaluate each combination of some settings.
    # sweep: {{gamma: [0.001, 0.01, 0.1]}}
"""


def main(flags: Namespace) -> int:
    if flags.out.exists() and not flags.force:
        raise InputError(f"{flags.out} exists. Choose another --out, or pass --force.")
    plan = plan_for(config_from(flags), flags)
    budgets, predict = (None, True) if isinstance(plan, PartsPlan) else _uses_of_labels(plan)
    experiment = plan.experiment
    predict = predict or "promise" in experiment or "find" in experiment
    entries = with_relative_paths(experiment["data"], flags.out.resolve().parent)
    labelling = labelling_keys(experiment, flags.out.resolve().parent)
    values = {"class_shares": {}, "audit": 0, **experiment}
    values |= {"seed": plan.config["seed"], "name": plan.name, "predict": predict}
    values["budgets"] = budgets or BUDGETS
    text = TEMPLATE.format(
        **{key: _inline(value) for key, value in values.items() if key not in ("data", "evaluate")},
        data="\n".join(f"      {key}: {_inline(value)}" for key, value in entries.items()),
        labelling="".join(f"    {key}: {_inline(value)}\n" for key, value in labelling.items()),
        evaluate="" if budgets else "# ",
        folder=plan.name,
    )
    atomic.write(flags.out, text)
    print(f"Wrote {flags.out}. Next: gbflow run {shlex.quote(str(flags.out))}")
    return 0


def _uses_of_labels(plan: ExperimentPlan) -> tuple[list[int] | None, bool]:
    """The budgets to evaluate, if the labels are many; and whether to predict."""
    with collected_warnings(lambda line: print(line, file=sys.stderr)):
        data = loading.dataset(plan.dataset["settings"])
    fewest = min(data.class_counts, default=0)
    complete = len(data.labelled) == len(data.codes)
    if len(data.classes) < 2 or fewest < (2 if complete else MANY_PER_CLASS):
        return None, True
    return [budget for budget in BUDGETS if budget < fewest], not complete


def _inline(value: Any) -> str:
    """JSON is YAML, and its quoting keeps any name plain text."""
    return json.dumps(value, ensure_ascii=False)

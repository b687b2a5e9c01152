"""The command line's grammar. It imports nothing heavy, so that --help answers at once."""

import re
from argparse import (
    Action,
    ArgumentParser,
    ArgumentTypeError,
    BooleanOptionalAction,
    RawDescriptionHelpFormatter,
)
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from gbflow import __version__
from gbflow.data.readers.options import OPTIONS, SHAPING_THE_MODEL
from gbflow.runs.config.kernel_types import KERNELS
from gbflow.runs.config.parameters import Schema
from gbflow.runs.config.prior_types import PRIORS

SETTLED_BY_THE_FIT = (
    "table",
    "label",
    "several",
    "new_label",
    "unlabeled",
    "exact_classes",
    "guess_id",
    *(key for key in SHAPING_THE_MODEL if key != "encoder"),  # its folder may have moved
)
OPTION_GRAMMAR: dict[str, dict[str, Any]] = {
    "columns": {"action": "append"},
    "texts": {"action": "append"},
    "switch": {"action": "store_true", "default": None},
    "boolean": {"action": BooleanOptionalAction},
}
EXAMPLES = """examples:
  gbflow classify data.csv --label species --out out
  gbflow classify nodes.csv --label topic --edges edges.csv --out out
  gbflow label data.csv --label species --out out
  gbflow predict out/model.h5 next_week.csv --out out2
  gbflow init data.csv --label species && gbflow run gbflow.yaml
  gbflow run --cores 2          (regenerates the paper)
"""
FITTING = "TABLE --label COLUMN [--out PATH] [further options]"
USES = {  # each command's usage, and then its examples
    "classify": (
        FITTING,
        "data.csv --label species --out out",
        "nodes.csv --label topic --edges edges.csv --out out",
    ),
    "label": (
        FITTING,
        "tickets.csv --label topic --new-label --promise 90",
        "papers.ris --label decision --find include",
    ),
    "predict": ("MODEL TABLE --out PATH [further options]", "out/model.h5 new.csv --out new"),
    "init": (FITTING, "data.csv --label species"),
    "run": ("[CONFIG] [--slurm] [snakemake's flags and targets]", "gbflow.yaml", "--cores 2"),
}


class _Label(Action):
    """The last one counts, unless a row may have several classes."""

    def __call__(self, _: Any, flags: Any, value: Any, option_string: Any = None) -> None:
        flags.label, flags.labels = value, [*getattr(flags, "labels", ()), value]


def parser() -> ArgumentParser:
    main = ArgumentParser(
        prog="gbflow",
        description="Classify a table or a network from a handful of labels.",
        epilog=EXAMPLES,
        formatter_class=RawDescriptionHelpFormatter,
    )
    main.add_argument("--version", action="version", version=f"gbflow {__version__}")
    commands = main.add_subparsers(dest="command", metavar="COMMAND", required=True)

    def command(name: str, summary: str) -> ArgumentParser:
        usage, *examples = USES[name]
        shown = "".join(f"\n  gbflow {name} {example}" for example in examples)
        return commands.add_parser(
            name,
            help=summary,
            usage=f"gbflow {name} {usage}",
            description=f"{summary.capitalize()}.\n\nexamples:{shown}",
            formatter_class=RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )

    classify = command("classify", "label the unlabelled rows, and report how far to trust them")
    label = command("label", "answer the most useful questions on a local page, and refit")
    for fitting in (classify, label):
        _add_experiment(fitting, "out", "the folder for the results")
        add = fitting.add_argument_group("further options").add_argument
        add("--config", type=Path, metavar="FILE", help="start from this config")
    add("--port", type=int, default=0, help="the page's port (default: a free one)")
    add("--no-browser", action="store_true", help="only print the page's address")

    _add_predict(command("predict", "label the rows of a new table with a saved model"))

    init = command("init", "write a commented config for your files")
    _add_experiment(init, "gbflow.yaml", "the config to write")
    init.add_argument("--force", action="store_true", help="overwrite an existing config")

    run = command("run", "run the workflow: the paper, or the experiments in a config")
    run.add_argument("config", nargs="?", metavar="CONFIG", help="a YAML file, named first")
    run.add_argument("--slurm", action="store_true", help="submit the jobs to Slurm")
    return main


def _add_predict(command: ArgumentParser) -> None:
    add = command.add_argument
    add("model", type=Path, metavar="MODEL", help="the model.h5 that classify wrote")
    add("table", metavar="TABLE", help="the new rows; columns are matched by name")
    add("--out", type=Path, required=True, metavar="PATH", help="the folder for the results")
    _add_data_options(command, [key for key in OPTIONS if key not in SETTLED_BY_THE_FIT])


def _add_experiment(command: ArgumentParser, out: str, meaning: str) -> None:
    _add_data_options(command, [key for key in OPTIONS if not OPTIONS[key].group])
    add = command.add_argument
    add("--out", type=Path, default=Path(out), metavar="PATH", help=f"{meaning} (default: {out})")
    add(
        "--promise",
        type=_percent,
        metavar="PERCENT",
        help="go on until this much of the table is right, or of the wanted rows found, "
        "with 95%% confidence",
    )
    add("--find", metavar="CLASS", help="ask about the likeliest rows of this class first")

    add = command.add_argument_group("answers and classes").add_argument
    add("--next-labels", type=int, metavar="COUNT", help="how many rows to suggest (default: 10)")
    add("--audit", type=int, metavar="N", help="ask for N random rows instead, to measure accuracy")
    add("--by", metavar="NAME", help="who is answering, on the page or in next_labels.csv")
    add(
        "--answers",
        action="append",
        metavar="FILE",
        help="also take the answers in this sheet or answers.csv (may be repeated)",
    )
    add("--classes", metavar="FILE", help="the classes in advance, one a line: name,description")
    add(
        "--rename",
        action="append",
        type=_renaming,
        metavar="OLD=NEW",
        help="rename a class, or merge it into the class NEW (may be repeated)",
    )

    _add_data_options(command, [key for key in OPTIONS if OPTIONS[key].group])

    add = command.add_argument_group("the model (default: chosen from the data)").add_argument
    add("--k", type=int, help="join each row to its k nearest (default: 12)")
    add("--radius", type=float, help="join rows within this distance")
    add("--gaussian", type=float, metavar="ALPHA", help="join all rows, weighted exp(-ALPHA d²)")
    add("--laplacian", choices=["normalized", "standard", "adjacency"])
    add("--kernel", choices=list(KERNELS))
    for kernel in KERNELS.values():
        for name, parameter in kernel.parameters.items():
            if parameter.flag:
                add(f"--{name}", help=parameter.flag, **_grammar(parameter.schema))
    add("--gamma", type=float, help="the regularization; 0 interpolates")
    add("--seed", type=int, help="for clusterings and the approximate graph (default: 0)")
    add(
        "--class-share",
        action="append",
        type=_share,
        metavar="NAME=SHARE",
        help="a class's known share of the rows, as fraud=0.02 (may be repeated)",
    )

    add = command.add_argument_group("priors").add_argument
    for prior in PRIORS.values():
        if flag := prior.flag:
            add(f"--{flag.name}", help=flag.help, **flag.grammar)


def _add_data_options(command: ArgumentParser, keys: Iterable[str] = OPTIONS) -> None:
    options = {key: OPTIONS[key] for key in keys}
    titles = dict.fromkeys(option.group for option in options.values() if option.group)
    groups = {title: command.add_argument_group(title) for title in titles}
    for key, option in options.items():
        name, grammar = f"--{key.replace('_', '-')}", {**OPTION_GRAMMAR.get(option.type, {})}
        if key == "table":
            name, grammar = key, {"nargs": "?"}
        if key == "label":
            grammar["action"] = _Label
        if option.metavar:
            grammar["metavar"] = option.metavar
        if option.choices:
            grammar["choices"] = option.choices
        add = groups[option.group].add_argument if option.group else command.add_argument
        add(name, help=option.help, **grammar)


def _grammar(schema: Schema) -> dict[str, Any]:
    """How argparse reads a value of this schema."""
    if "enum" in schema:
        return {"choices": schema["enum"]}
    if schema["type"] == "array":
        return {"nargs": "+", **_grammar(schema["items"])}
    return {"type": {"number": float, "integer": int}.get(schema["type"], str)}


def _renaming(text: str) -> tuple[str, str]:
    """The = of a class such as <=50K or >=65 is part of its name."""
    names = [name.strip() for name in re.split("(?<![<>])=", text)]
    if len(names) != 2 or not all(names):
        raise ArgumentTypeError(
            f"{text!r} is not OLD=NEW, such as oak=quercus. For a name with = in it, use the page"
        )
    return names[0], names[1]


def _percent(text: str) -> float:
    with suppress(ValueError):
        if 50 <= (value := float(text.removesuffix("%"))) <= 100:
            return int(value) if value.is_integer() else value
    raise ArgumentTypeError(f"{text!r} is not a percentage from 50 to 100, such as 95")


def _share(text: str) -> tuple[str, float]:
    name, _, share = text.rpartition("=")
    with suppress(ValueError):
        value = float(share.removesuffix("%")) / (100 if share.endswith("%") else 1)
        if name and 0 < value < 1:
            return name, value
    raise ArgumentTypeError(f"{text!r} is not a class and a share below 1, such as fraud=0.02")

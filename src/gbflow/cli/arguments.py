"""The command line's grammar. It imports nothing heavy, so that --help answers at once."""

from argparse import ArgumentParser, BooleanOptionalAction, RawDescriptionHelpFormatter
from pathlib import Path

from gbflow import __version__

EXAMPLES = """examples:
  gbflow classify data.csv --label species --out out
  gbflow classify nodes.csv --label topic --edges edges.csv --out out
  gbflow init data.csv --label species && gbflow run gbflow.yaml
  gbflow run --cores 2          (regenerates the paper)
"""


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
        return commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)

    classify = command("classify", "label the unlabelled rows, and report how far to trust them")
    _add_experiment(classify, "out", "the folder for the results")
    classify.add_argument("--config", type=Path, metavar="FILE", help="start from this config")

    init = command("init", "write a commented config for your files")
    _add_experiment(init, "gbflow.yaml", "the config to write")
    init.add_argument("--force", action="store_true", help="overwrite an existing config")

    run = command("run", "run the workflow: the paper, or the experiments in a config")
    run.usage = "gbflow run [CONFIG] [--slurm] [snakemake's flags and targets]"
    run.add_argument("config", nargs="?", metavar="CONFIG", help="a YAML file, named first")
    run.add_argument("--slurm", action="store_true", help="submit the jobs to Slurm")
    return main


def _add_experiment(command: ArgumentParser, out: str, meaning: str) -> None:
    add = command.add_argument
    add("table", nargs="?", metavar="TABLE", help="delimited text (also gzipped), xlsx or Parquet")
    add(
        "--label",
        metavar="COLUMN",
        help="the classes, blank where unknown; a name, or a number from 1",
    )
    add("--id", metavar="COLUMN", help="the ids (default: a column called id, or row numbers)")
    add("--edges", metavar="FILE", help="an edge list, GraphML, Matrix Market or npz file")
    add("--features", metavar="FILE", help="an npy, npz or mtx matrix with a row for each row")
    add("--out", type=Path, default=Path(out), metavar="PATH", help=f"{meaning} (default: {out})")

    add = command.add_argument_group("reading the table").add_argument
    for name, help_ in (
        ("--ignore", "leave this column out"),
        ("--numeric", "use this column as numbers"),
        ("--categorical", "use this column as categories"),
    ):
        add(name, action="append", metavar="COLUMN", help=f"{help_} (may be repeated)")
    add("--unlabeled", action="append", metavar="TEXT", help="a label that means unknown, as -1")
    add("--exact-classes", action="store_true", default=None, help="keep A and a, 1 and 1.0 apart")
    add("--header", action=BooleanOptionalAction, help="whether the table has a header row")
    add("--sheet", metavar="NAME", help="the sheet of a workbook")
    add("--separator", metavar="CHARACTER", help="also 'tab' or 'space'")
    add("--encoding", metavar="NAME", help="such as cp1250")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark: . or ,")
    add("--dates", choices=["dmy", "mdy"], help="how to read 01/02/2024")
    add("--scale", choices=["auto", "none"], help="none uses the numbers as they are")

    add = command.add_argument_group("the model (default: chosen from the data)").add_argument
    add("--k", type=int, help="join each row to its k nearest (default: 12)")
    add("--radius", type=float, help="join rows within this distance")
    add("--gaussian", type=float, metavar="ALPHA", help="join all rows, weighted exp(-ALPHA d²)")
    add("--laplacian", choices=["normalized", "standard", "adjacency"])
    add("--kernel", choices=["auto", "diffusion", "spline", "polynomial"])
    add("--t", type=float, help="the diffusion time (default: 10)")
    add("--epsilon", type=float, help="the spline's shift (default: 0.01)")
    add("--s", type=float, help="the spline's exponent (default: 1)")
    add("--coefficients", type=float, nargs="+", metavar="C", help="the polynomial's, from c0 up")
    add("--gamma", type=float, help="the regularization; 0 interpolates")
    add("--seed", type=int, help="for clusterings and the approximate graph (default: 0)")
    add("--next-labels", type=int, metavar="COUNT", help="how many rows to suggest (default: 10)")

    add = command.add_argument_group("priors").add_argument
    add("--prior", action="append", metavar="COLUMN", help="a column of known groups")
    add("--similarity", action="append", metavar="COLUMN", help="a numeric column as a feature")
    thresholds = ["median", "mean", "zero", "ncut"]
    add("--cut", nargs="?", const="ncut", choices=thresholds, help="a spectral cut (default: ncut)")
    add("--clusters", type=int, metavar="GROUPS", help="a k-means clustering")

"""`gbflow run`: Snakemake on the packaged workflow, in the current folder."""

import os
import sys
from importlib.util import find_spec
from pathlib import Path
from shutil import which
from typing import NoReturn

from gbflow.errors import InputError
from gbflow.runs.config.layout import PIPELINE
from gbflow.runs.config.resolving import resolve
from gbflow.runs.config.yaml_file import read_config


def main(arguments: list[str]) -> NoReturn:
    """Become Snakemake, so that signals and the exit status are its own."""
    command = [sys.executable, "-m", "snakemake", "--snakefile", str(PIPELINE / "Snakefile")]
    config = None
    if arguments and arguments[0].lower().endswith((".yaml", ".yml", ".json")):
        config, arguments = Path(arguments[0]), arguments[1:]
        resolve(read_config(config), [config])  # Snakemake's own reader would give a traceback
    if "--slurm" in arguments:
        if not find_spec("snakemake_executor_plugin_slurm"):
            raise InputError(
                "--slurm needs the slurm extra: pip install snakemake-executor-plugin-slurm."
            )
        if not which("sbatch"):
            raise InputError("--slurm needs sbatch, which is not here. Run this on a login node.")
        arguments = [argument for argument in arguments if argument != "--slurm"]
        command += ["--profile", str(PIPELINE / "workflow/profiles/slurm")]
    elif not any(
        argument.startswith(("-c", "--cores", "-j", "--jobs", "--profile"))
        for argument in arguments
    ):
        command += ["--cores=all"]
    # Left to itself, Snakemake takes anything called "default" here for a profile.
    if not any(argument.startswith("--workflow-profile") for argument in arguments):
        own = Path("profiles/default")
        profile = own if any(own.glob("*.yaml")) else PIPELINE / own
        command += [f"--workflow-profile={profile}"]
    # Last, because the flag would swallow any target that follows it.
    split = arguments.index("--") if "--" in arguments else len(arguments)
    arguments[split:split] = ["--configfile", str(config.resolve())] if config else []
    os.execv(sys.executable, command + arguments)

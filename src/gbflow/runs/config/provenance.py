"""The record that a run keeps of its code, inputs and settings."""

import json
from collections.abc import Iterable

from gbflow.runs.config.code import all_code
from gbflow.runs.config.types import Config, RunRecord

RECORD_VERSION = 1


def run_record(config: Config, checksums: Iterable[tuple[str, str]]) -> RunRecord:
    return {
        "format_version": RECORD_VERSION,
        "seed": config["seed"],
        "inputs": dict(checksums),
        "versions": all_code().versions,
        "code": all_code().digest,
        "config": config,
    }


def record_text(record: RunRecord) -> str:
    """The content of run.json."""
    return json.dumps(record, indent=1) + "\n"

"""model.yaml and run.json: how to get this result again."""

from typing import Any

from gbflow.labelling.answers import ANSWERS
from gbflow.runs.config.paths import labelling_keys, stored_in, with_relative_paths
from gbflow.runs.config.provenance import record_text
from gbflow.runs.reports.pages import to_yaml
from gbflow.runs.reports.run import Run


def record(run: Run) -> str:
    stored = stored_in(run.folder, run.settings["record"])
    stored["columns"] = run.data.column_notes
    return record_text(stored)


def rerun_config(run: Run) -> str:
    """A config that gives this very model again, with paths that start from its own folder."""
    config, experiment = run.settings["record"]["config"], run.experiment
    used = next((m["priors"] for m in experiment["methods"].values() if "kernel" in m), {})
    priors = {
        key: dict(experiment["priors"][key]) | {k: v for k, v in used[key].items() if v is not None}
        for key in used
    }
    explicit: dict[str, Any] = {
        "data": with_relative_paths(experiment["data"], run.folder),
        "graph": experiment["graph"],
        "priors": priors,
        **(run.result.model.settings if run.result.model else {}),
        "next_labels": experiment["next_labels"],
    }
    if experiment.get("class_shares"):
        explicit["class_shares"] = experiment["class_shares"]
    # The workflow applies other files and renamings afresh. The commands record them.
    explicit |= labelling_keys(experiment, run.folder)
    if not run.settings["answers"]:
        explicit = {key: explicit[key] for key in explicit if key not in ("answers", "rename")}
    if (run.folder / ANSWERS).is_file():
        others = [file for file in explicit.get("answers", ()) if file != ANSWERS]
        explicit["answers"] = [ANSWERS, *others] if others else ANSWERS
    shared = {"seed": config["seed"], "source": config["source"]}
    return to_yaml(shared | {"experiments": {run.settings["name"].replace(".", "_"): explicit}})

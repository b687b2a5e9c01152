"""The workflow as part of something else: a larger workflow, or a folder that gets passed on."""

import re
import shutil
import subprocess
import sys

import pytest
from conftest import IRIS, ROOT, read_rows, snakemake, write_config

OUTER = """
rule everything:
    input: "gb/results/report.html", "gb/results/flowers/predictions.csv"
    default_target: True

module gbflow:
    snakefile: {snakefile!r}
    config: {config!r}
    prefix: "gb"

use rule * from gbflow as gb_*

rule clean:
    input: "raw.csv"
    output: "made/flowers.csv"
    shell: "cp {{input}} {{output}}"
"""


def flowers(table, **changes):
    experiment = {"data": {"table": str(table), "label": "species"}, "predict": True}
    return {"trials": 2, "experiments": {"flowers": experiment | changes}}


def jobs_in(done):
    return set(re.findall(r"^ *(?:local)?(?:rule|checkpoint) (\w+):", done.stdout, re.MULTILINE))


def test_a_module_with_a_prefix_reads_what_another_rule_makes(tmp_path):
    evaluate = {"labels": [1], "draw": "per_class"}
    config = flowers("made/flowers.csv", evaluate=evaluate)
    shutil.copy(IRIS, tmp_path / "raw.csv")
    (tmp_path / "Snakefile").write_text(
        OUTER.format(snakefile=str(ROOT / "Snakefile"), config=config)
    )
    snakemake(tmp_path, root=tmp_path)
    predictions = tmp_path / "gb/results/flowers/predictions.csv"
    assert read_rows(predictions)[0]["label"] == "setosa"
    assert "data:image/png" in (tmp_path / "gb/results/report.html").read_text()
    assert not (tmp_path / "results").exists()
    assert not jobs_in(snakemake(tmp_path, "--dry-run", root=tmp_path))

    (tmp_path / "raw.csv").write_text(IRIS.read_text().replace("setosa", "bristly"))
    snakemake(tmp_path, root=tmp_path)
    assert read_rows(predictions)[0]["label"] == "bristly"
    assert not jobs_in(snakemake(tmp_path, "--dry-run", root=tmp_path))


def test_the_manuals_module_works_without_its_prefix_too(tmp_path):
    manual = (ROOT / "docs/workflow.md").read_text(encoding="utf-8")
    example = re.search(r"```snakemake\n(.*?)```", manual, re.DOTALL)[1]
    (tmp_path / "Snakefile").write_text(re.sub(r'prefix:\s+"labelling"|labelling/', "", example))
    (tmp_path / "data").mkdir()
    shutil.copy(IRIS, tmp_path / "data")
    snakemake(tmp_path, root=tmp_path)
    assert len(read_rows(tmp_path / "results/flowers/predictions.csv")) == 150


def test_a_missing_file_that_no_rule_makes_is_named(tmp_path):
    shutil.copy(IRIS, tmp_path / "flowers.csv")
    config = write_config(tmp_path / "c.yaml", flowers("flower.csv"))
    done = snakemake(tmp_path, "--configfile", config, check=False)
    assert done.returncode
    assert "Did you mean 'flowers.csv'" in done.stdout
    assert "Traceback" not in done.stdout


def test_a_repeated_key_is_refused_through_snakemake_too(tmp_path):
    (tmp_path / "c.yaml").write_text("seed: 1\ntrials: 2\nseed: 3\n")
    done = snakemake(tmp_path, "--configfile", tmp_path / "c.yaml", check=False)
    assert done.returncode
    assert re.search(r"c\.yaml, line 3: .*'seed' is repeated from line 1", done.stdout)


@pytest.fixture(scope="module")
def moved(tmp_path_factory):
    """A project that ran beside a folder called default, and was then moved.

    It has a table of its own, and names another elsewhere by absolute path.
    """
    base = tmp_path_factory.mktemp("reuse")
    project, outside = base / "project", base / "outside.csv"
    (project / "default").mkdir(parents=True)
    shutil.copy(IRIS, project / "default/flowers.csv")
    outside.write_text(IRIS.read_text().replace("setosa", "Setosa", 1))  # for a warning
    config = flowers("default/flowers.csv", predict=False, evaluate={"labels": [4]})
    config["experiments"]["other"] = {"data": {"table": str(outside), "label": "species"}}
    write_config(project / "c.yaml", config)
    assert "Warning" in gbflow_run(project).stdout
    (base / "deeper").mkdir()
    return project.rename(base / "deeper/renamed")


def gbflow_run(folder, *flags):
    command = [sys.executable, "-m", "gbflow", "run", "c.yaml", *flags]
    done = subprocess.run(
        command, cwd=folder, text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
    )
    assert done.returncode == 0, done.stdout[-4000:]
    return done


def test_moving_the_project_reruns_nothing(moved):
    assert "Nothing to be done" in gbflow_run(moved).stdout


def test_stored_files_hold_no_absolute_path(moved):
    stored = [p for p in (moved / "results").rglob("*") if p.is_file() and p.suffix != ".log"]
    assert len(stored) > 20
    for path in stored:
        for folder in (moved.parents[1], ROOT):
            assert str(folder).encode() not in path.read_bytes(), path

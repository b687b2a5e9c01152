"""What a job depends on, what it asks for, and what the tables of kernels and priors drive."""

import ast
import os
import re
import subprocess
import sys
import tomllib
from importlib import metadata
from importlib.util import find_spec
from itertools import chain

import numpy as np
import pytest
import yaml
from conftest import IRIS, ROOT, write_config

from gbflow import GBFlowWarning, InputError
from gbflow.cli.arguments import parser
from gbflow.cli.experiment import config_from, plan_for
from gbflow.data.store import hdf5
from gbflow.model.class_shares import shares_by_code
from gbflow.model.recipe import REVISION
from gbflow.runs.config import code, files, schema
from gbflow.runs.config.kernel_types import KERNELS, KernelType
from gbflow.runs.config.parameters import POSITIVE, Parameter
from gbflow.runs.config.resolving import resolve
from gbflow.runs.config.run import Plan
from gbflow.runs.config.yaml_file import read_config
from gbflow.runs.datasets import loading
from gbflow.runs.steps import methods
from gbflow.runs.steps.kernels import graph_kernel
from gbflow.runs.steps.preparation import prepare

STEPS = ("dataset", "graph", "prediction", "prediction_report")
COME_WITH_OTHERS = {"llvmlite", "werkzeug"}


def plan_of(table=IRIS, label="species", results=ROOT / "absent", **keys):
    experiment = {"data": {"table": str(table), "label": label}, **keys}
    return Plan(resolve({"experiments": {"e": experiment}}), results)["e"]


def planned(*flags):
    flags = parser().parse_args(["classify", *map(str, flags)])
    return plan_for(config_from(flags), flags)


@pytest.fixture
def rerun_after(monkeypatch):
    """The steps whose identity changes if `function` of config.code differs for one argument."""

    def identities():
        code.code_of.cache_clear()
        code.all_code.cache_clear()
        return {step: getattr(plan_of(), step)["identity"] for step in STEPS}

    def changed(function, argument):
        before, real = identities(), getattr(code, function)
        monkeypatch.setattr(code, function, lambda x: "new" if x == argument else real(x))
        return {step for step, identity in identities().items() if identity != before[step]}

    yield changed
    monkeypatch.undo()
    identities()


@pytest.mark.parametrize(
    ("library", "first"),
    [("pyarrow", 0), ("chardetng-py", 0), ("faiss-cpu", 1), ("matplotlib", 3)],
)
def test_a_new_library_reruns_from_the_first_step_that_uses_it(rerun_after, library, first):
    assert rerun_after("_version", library) == set(STEPS[first:])


@pytest.mark.parametrize(
    ("file", "first"),
    [
        ("data/readers/tables/delimited.py", 0),
        ("runs/datasets/uci/wbc.csv", 0),
        ("method/graphs/neighbours.py", 1),
        ("model/default/ingredients/density.py", 2),  # loaded by name
        ("method/kernels/spectral.py", 2),  # named in a table
        ("runs/reports/templates/base.html", 3),
    ],
)
def test_an_edit_reruns_from_the_first_step_that_uses_it(rerun_after, file, first):
    changed = rerun_after("_checksum", code.PACKAGE / file)
    assert set(STEPS[first:]) <= changed
    assert first == 0 or "dataset" not in changed


def test_reading_imports_as_text_misses_none():
    for path in [*code.PACKAGE.glob("*/**/*.py"), *ROOT.glob("scripts/*.py")]:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                start = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                assert {start + alias.name for alias in node.names} <= code._imports(path), path


def test_every_installed_library_has_its_version_found():
    for library in code.libraries_of(code.PACKAGE.rglob("*.py")):
        if find_spec(library.replace("-", "_")):
            assert metadata.version(library)


@pytest.mark.parametrize("noted", [False, True])
def test_an_edit_that_keeps_date_and_size_is_noticed(tmp_path, monkeypatch, noted):
    monkeypatch.setattr(files, "CLOCK_TICK_NS", 0)
    table, notes = tmp_path / "t.csv", tmp_path / "notes" if noted else None
    table.write_text("a,1\n")
    before, status = files.inspect(str(table), notes), table.stat()
    assert noted == bool(list(tmp_path.glob("notes/*")))
    while table.stat().st_ctime_ns == status.st_ctime_ns:
        table.write_text("a,2\n")
        os.utime(table, ns=(status.st_atime_ns, status.st_mtime_ns))
    assert files.inspect(str(table), notes).sha256 != before.sha256


@pytest.fixture
def large(tmp_path):
    (tmp_path / "large.csv").write_text("1,a\n" * 50_000)
    return tmp_path / "large.csv"


def test_threads_do_not_follow_the_submitting_host(large, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0}, raising=False)
    assert (plan_of().size.threads, plan_of(large, 2).size.threads) == (1, 8)


def test_memory_follows_the_labels(large, tmp_path):
    few, many = (plan_of(large, 2, evaluate={"labels": [count]}) for count in (10, 5000))
    assert many.size.memory_mb(1, many.labels_in_a_trial()) > 2000 + few.size.memory_mb(1, 10)
    codes = np.where(np.arange(50_000) < 3000, np.arange(50_000) % 30, -1)
    hdf5.save(tmp_path / "work/e/dataset.h5", "dataset", "", {"record": {"codes": codes}}, {})
    plan = plan_of(large, 2, tmp_path, evaluate={"labels": [5], "draw": "per_class"})
    assert (plan.labels_given(), plan.labels_in_a_trial()) == (3000, 150)


def test_one_entry_gives_a_kernel_its_flag_its_schema_and_its_class(monkeypatch):
    entry = KernelType("builtins:dict", {"width": Parameter(POSITIVE, True, "how wide")})
    monkeypatch.setitem(KERNELS, "new", entry)
    monkeypatch.setattr(schema, "_validator", schema._validator.__wrapped__)
    spec = planned(IRIS, "--label", "species", "--width", 3).experiment["kernel"]
    assert spec == {"type": "new", "width": 3}
    assert methods.instance_of(spec) == {"width": 3}
    with pytest.raises(InputError, match=r"kernel\.width"):
        plan_of(kernel={"type": "new", "width": -1})
    assert repr(graph_kernel({"type": "diffusion", "t": 2})) == "Diffusion(t=2)"


def test_help_imports_no_numpy():
    program = "import sys, gbflow.cli.main as m; m.parser(); sys.exit('numpy' in sys.modules)"
    subprocess.run([sys.executable, "-c", program], check=True)


def test_the_papers_jobs_import_no_reader():
    steps = "gbflow.runs.steps.trials, gbflow.runs.steps.graph"
    program = f"import sys, {steps}; sys.exit('pyarrow' in sys.modules)"
    subprocess.run([sys.executable, "-c", program], check=True)


def test_every_imported_library_is_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    lines = chain(project["dependencies"], *project["optional-dependencies"].values())
    declared = {re.match(r"[\w-]+", line)[0] for line in lines}
    assert code.libraries_of(code.PACKAGE.rglob("*.py")) - declared <= COME_WITH_OTHERS


def test_a_repeated_key_is_refused_but_a_merged_one_is_not(tmp_path):
    (tmp_path / "c.yaml").write_text("a: &a {k: 1}\nb:\n  <<: *a\n  k: 2\n")
    assert read_config(tmp_path / "c.yaml")["b"] == {"k": 2}
    (tmp_path / "c.yaml").write_text("a:\n  graph: {k: 3}\n  graph: {k: 9}\n")
    with pytest.raises(InputError, match=r"line 3.*'graph' is repeated from line 2"):
        read_config(tmp_path / "c.yaml")


def test_classify_takes_an_experiment_of_the_paper_by_name(tmp_path):
    config = write_config(tmp_path / "c.yaml", {"experiments": {"wbc": None}})
    plan = planned("--config", config, "--clusters", 3)
    assert plan.experiment["graph"] == {"gaussian": 0.05}
    assert list(plan.prediction["settings"]["method"]["priors"]) == ["clusters"]


def test_new_priors_are_not_lost_among_fixed_weights(tmp_path):
    experiment = {"data": {"table": str(IRIS), "label": "species"}}
    experiment["kernel"] = {"type": "auto", "weights": {"graph": 1}}
    config = write_config(tmp_path / "model.yaml", {"experiments": {"e": experiment}})
    with pytest.raises(InputError, match=r"leave out cut, clusters.*--kernel auto"):
        planned("--config", config, "--cut", "--clusters", 3)
    method = planned("--config", config, "--cut", "--kernel", "auto").prediction["settings"][
        "method"
    ]
    assert (method["kernel"], list(method["priors"])) == ({"type": "auto"}, ["cut"])


def learner_of(plan):
    data = loading.dataset(plan.dataset["settings"])
    graph, *rest = prepare(plan, data)
    return methods.Models(data, graph.restored(), *rest)(plan.prediction["settings"]["method"])


def test_weights_of_another_revision_draw_a_warning(recwarn):
    kernel = {"type": "auto", "weights": {"graph": 1}}
    learner_of(plan_of(kernel=kernel | {"revision": REVISION}))
    assert not [warning for warning in recwarn if warning.category is GBFlowWarning]
    with pytest.warns(GBFlowWarning, match="labels may now differ"):
        learner_of(plan_of(kernel=kernel))


def test_class_shares_reach_the_model():
    flags = [IRIS, "--label", "species", "--class-share"]
    given = learner_of(planned(*flags, "Virginica=20%", "--class-share", "setosa=0.5"))
    classes = ["setosa", "versicolor", "virginica"]
    assert shares_by_code(given.class_shares, classes) == {2: 0.2, 0: 0.5}
    with pytest.raises(InputError, match="Did you mean 'setosa'"):
        learner_of(planned(*flags, "setoza=0.5"))


def test_the_conda_file_stands_alone_and_follows_the_pins():
    pins = yaml.safe_load((ROOT / "envs/gbflow.yaml").read_text())["dependencies"][-1]["pip"]
    assert set(pins) <= set((ROOT / "envs/requirements.txt").read_text().split())
    names = {pin.partition("==")[0].lower() for pin in pins}
    names |= {"huggingface-hub", "sentence-transformers", "transformers"}  # the extra `encoder`
    assert code.libraries_of(code.reached_from(ROOT / "scripts/prediction_report.py")) <= names

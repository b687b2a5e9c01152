import ast
import re
from importlib.util import resolve_name

import pytest
from conftest import ROOT

import gbflow

PACKAGE = ROOT / "src/gbflow"
# A layer may import those before it. The package's own __init__ gathers the public names.
AREAS = {
    "method": ("solvers", "graphs", "kernels", "priors", "rls", "theory"),
    "data": ("store", "label_sets", "columns", "coordinates", "readers", "dataset"),
    "model": (
        *("recipe", "tuning", "class_shares", "neighbourhoods", "geometry", "solution"),
        *(
            "explicit",
            "default",
            "learners",
            "trust",
            "questions",
            "ranking",
            "remaining",
            "predictor",
        ),
        *("targets", "class_sets", "fit", "estimators"),
    ),
    "labelling": (
        "answers",
        "agreement",
        "audit",
        "advice",
        "finding",
        "promise",
        "claims",
        "goal",
        "sitting",
        "row_map",
        "page",
    ),
    "runs": ("config", "datasets", "steps", "suite", "reports"),
    "cli": (),
}
LAYERS = [
    *("errors", "arrays", "progress", "machine"),
    *(name for area, parts in AREAS.items() for name in (area, *(f"{area}.{p}" for p in parts))),
    *("priors", "theory", "config", "__main__", "__init__"),
]
NAMES_A_MODULE = re.compile(rf"gbflow\.({'|'.join(LAYERS)})([.:]\w+)*")
NOT_FOR_THE_METHOD_OR_MODEL = {"flask", "h5py", "jinja2", "matplotlib", "snakemake"}


def imported(source, package):
    """The dotted name of all that `source` imports, in any form. An unknown part is `?`."""
    nodes = list(ast.walk(ast.parse(source)))
    importers = {"import_module", "__import__"}
    importers |= {n.asname for n in nodes if isinstance(n, ast.alias) and n.name in importers}
    for node in nodes:
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Call) and ast.unparse(node.func).split(".")[-1] in importers:
            given = dict(zip(("name", "package"), node.args, strict=False))
            given |= {keyword.arg: keyword.value for keyword in node.keywords}
            anchor = spelt(given.get("package"))
            yield resolve_name(spelt(given["name"]), package if anchor == "?" else anchor)
        elif isinstance(node, ast.Constant) and NAMES_A_MODULE.fullmatch(str(node.value)):
            yield node.value.replace(":", ".")  # as in a table of entries that load on first use


def spelt(node):
    if isinstance(node, ast.JoinedStr):
        return "".join(map(spelt, node.values))
    if isinstance(node, ast.BinOp):
        return spelt(node.left) + spelt(node.right)
    return node.value if isinstance(node, ast.Constant) else "?"


def layer_of(parts):
    """The place in LAYERS of a dotted name's parts. What is not listed comes last."""
    if parts[:1] == ["__version__"]:
        return 0
    is_inner = AREAS.get(parts[0] if parts else "") and parts[1:] != ["__init__"]
    name = ".".join(parts[: 2 if is_inner else 1])
    return LAYERS.index(name if name in LAYERS else "__init__")


def breaches(source, path):
    """What the module at `path`, from the package's folder, imports and may not."""
    *folders, _ = parts = path.removesuffix(".py").split("/")
    found = set()
    for name in imported(source, ".".join(["gbflow", *folders])):
        top, *inner = name.split(".")
        if top == "gbflow" and layer_of(inner) > layer_of(parts):
            found.add(name)
        if top in NOT_FOR_THE_METHOD_OR_MODEL and parts[0] in ("method", "model"):
            found.add(name)
    return found


def test_imports_run_one_way():
    paths = [path.relative_to(PACKAGE).as_posix() for path in PACKAGE.rglob("*.py")]
    found = {path: breaches((PACKAGE / path).read_text(encoding="utf-8"), path) for path in paths}
    unlisted = [p for p in paths if LAYERS[layer_of(p[:-3].split("/"))] == "__init__"]
    assert len(found) > len(LAYERS) and unlisted == ["__init__.py"]
    assert {path: names for path, names in found.items() if names} == {}


@pytest.mark.parametrize(
    "planted",
    [
        "import gbflow.cli.main",
        "import numpy, gbflow.cli as command",
        "import gbflow",
        "from gbflow import cli",
        "from gbflow import GBFClassifier",
        "from gbflow import *",
        "from gbflow.cli.main import main",
        "from ... import cli",
        "from ...cli.main import main",
        "def late():\n    from gbflow.cli import main",
        "if TYPE_CHECKING:\n    from gbflow.cli import main",
        "import_module('gbflow.cli.main')",
        "importlib.import_module(name='gbflow.cli')",
        "import_module('...cli', __package__)",
        "import_module('.cli', package='gbflow')",
        "import_module(f'gbflow.cli.{name}')",
        "import_module(f'gbflow.{name}')",
        "import_module('gbflow.' + name)",
        "from importlib import import_module as load\nload('...cli', __package__)",
        "__import__('gbflow.cli')",
        "ENTRIES = {'main': 'gbflow.cli.main:main'}",
        "from gbflow.method.graphs.graph import Graph",
        "from matplotlib import pyplot",
    ],
)
def test_the_rule_sees_every_form_of_import(planted):
    assert breaches(planted, "method/solvers/eigen.py")


def test_the_rule_allows_imports_from_below():
    source = (
        "from gbflow import __version__, errors\nfrom . import operator\n"
        "from ...arrays import Array\nimport_module(f'gbflow.method.solvers.{name}')\n"
        "hint = 'gbflow.yaml'"
    )
    assert not breaches(source, "method/solvers/eigen.py")


def test_every_public_name_loads_and_is_documented():
    manual = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    for module in (gbflow, gbflow.priors, gbflow.theory):
        for name in module.__all__:
            assert getattr(module, name)
            assert f"`{name}" in manual, name

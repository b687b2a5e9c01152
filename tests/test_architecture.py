import ast

from conftest import ROOT

import gbflow

PACKAGE = ROOT / "src/gbflow"
LAYERS = [
    *("errors", "arrays", "progress", "machine", "solvers", "graphs", "kernels", "priors"),
    *("recipe", "rls", "theory", "columns", "coordinates", "automatic", "advice", "store"),
    *("predictor", "readers", "estimators", "config", "datasets", "answers", "steps", "suite"),
    *("reports", "labeller", "cli", "__main__"),
]


def test_imports_run_one_way():
    for path in PACKAGE.rglob("*.py"):
        own = path.relative_to(PACKAGE).with_suffix("").parts[0]
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if (
                own != "__init__"
                and isinstance(node, ast.ImportFrom)
                and node.module.startswith("gbflow.")
            ):
                assert LAYERS.index(node.module.split(".")[1]) <= LAYERS.index(own), (
                    path,
                    node.module,
                )


def test_every_public_name_loads_and_is_documented():
    manual = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    for module in (gbflow, gbflow.priors, gbflow.theory):
        for name in module.__all__:
            assert getattr(module, name)
            assert f"`{name}" in manual, name

"""What a program can rely on in the gbflow that is imported. Run it to record a release."""

import argparse
import inspect
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import yaml
from conftest import NETWORK, read_rows, write_rows
from page_client import labelling_page

import gbflow
from gbflow.cli.arguments import parser


def public_objects():
    """Each public class and function, by its dotted name."""
    return {
        f"{module.__name__}.{name}": getattr(module, name)
        for module in (gbflow, gbflow.priors, gbflow.theory)
        for name in module.__all__
        if not inspect.ismodule(getattr(module, name))
    }


def signatures():
    """The parameters of each public callable, and of the methods that gbflow gives a class."""
    found = {}
    for name, thing in public_objects().items():
        if inspect.isclass(thing) and issubclass(thing, Exception):
            continue
        found[name] = parameters(thing)
        for method, member in inspect.getmembers(thing, inspect.isroutine):
            if method[0] != "_" and (member.__module__ or "").startswith("gbflow"):
                found[f"{name}.{method}"] = parameters(member)
    return found


def parameters(function):
    listed = inspect.signature(function).parameters.values()
    spelt = [(p.kind, str(p.replace(annotation=p.empty))) for p in listed if p.name != "self"]
    return {
        "positional": [text for kind, text in spelt if kind < inspect.Parameter.KEYWORD_ONLY],
        "keyword": [text for kind, text in spelt if kind >= inspect.Parameter.KEYWORD_ONLY],
    }


def base_classes():
    """What `except` and `isinstance` may name."""
    public = public_objects()
    return {
        name: [base.__name__ for base in thing.__mro__[1:] if base in known]
        for known in [[*public.values(), ValueError, RuntimeError, UserWarning]]
        for name, thing in public.items()
        if inspect.isclass(thing)
    }


def results():
    """One of each kind of object that the public functions return."""
    points = np.random.default_rng(0).normal(size=(30, 2)) + 8 * (np.arange(30) % 2)[:, None]
    labels = np.where(np.arange(30) < 6, np.arange(30) % 2, -1)
    values = np.where(labels < 0, np.nan, labels)
    graph = gbflow.Graph.from_points(points, k=5)
    classifier = gbflow.GBFClassifier().fit(points, labels)
    return {
        "classifier": classifier,
        "regressor": gbflow.GBFRegressor().fit(points, values),
        "recipe": classifier.recipe_,
        "assessment": gbflow.assess(classifier),
        "validation": gbflow.cross_validate(points, labels),
        "graph": graph,
        "spectrum": graph.spectrum(3),
    }


def attributes():
    return {
        name: [attribute for attribute in dir(thing) if _is_own_value(thing, attribute)]
        for name, thing in results().items()
    }


def _is_own_value(thing, attribute):
    return attribute[0] != "_" and not inspect.ismethod(getattr(thing, attribute, None))


def flags():
    """For each command, each flag's number of values, its choices, and whether it repeats."""
    (commands,) = (a for a in parser()._actions if isinstance(a, argparse._SubParsersAction))
    return {
        command: {
            flag: {
                "values": action.nargs,
                "choices": " ".join(action.choices or ()),
                "repeats": isinstance(action, argparse._AppendAction),
            }
            for action in grammar._actions
            for flag in action.option_strings or [action.metavar]
        }
        for command, grammar in commands.choices.items()
    }


JSON_TYPES = {
    bool: "boolean",
    int: "number",
    float: "number",
    str: "text",
    list: "list",
    dict: "object",
}


def fields(value, path=""):
    """The path and type of all that a JSON value holds, with [] for the items of a list."""
    if path:
        yield path, JSON_TYPES.get(type(value))
    if isinstance(value, dict):
        for name, inner in value.items():
            yield from fields(inner, f"{path}.{name}" if path else name)
    elif isinstance(value, list):
        for inner in value:
            yield from fields(inner, f"{path}[]")


@contextmanager
def network_page():
    """Its nodes have a cell to show, and its first question is an audit."""
    with tempfile.TemporaryDirectory() as folder:
        nodes = [[*row.values(), n % 7] for n, row in enumerate(read_rows(NETWORK / "nodes.csv"))]
        table = write_rows(Path(folder, "nodes.csv"), [["id", "topic", "pages"], *nodes])
        flags = "--label", "topic", "--edges", NETWORK / "edges.csv", "--audit", 1
        with labelling_page(Path(folder, "out"), table, *flags) as client:
            yield client


def page():
    """Each route's status and type, and the fields of its replies, in a sitting on a network."""
    routes, found = {}, {}
    with network_page() as client:

        def visit(route, case="", **body):
            reply = client.send(*route.split(), **body)
            routes[route + case] = f"{reply.status} {reply.type}"
            if reply.type == "application/json":
                for path, kind in fields(reply.json):
                    found[path] = kind or found.get(path)

        name = client.state()["classes"][0]["name"]
        visit("GET /")
        visit("GET /state")
        visit("POST /answer", ", out of turn", turn="past", answer=name)
        visit("POST /answer", ", blank", turn=client.state()["turn"], answer="")
        for _ in range(5):  # until some row that is asked about has a labelled neighbour
            visit("POST /answer", turn=client.state()["turn"], answer=name)
        for action in ("skip", "undo", "measure", "finish"):
            visit(f"POST /{action}", turn=client.state()["turn"])
        for result in ("report.html", "labelled.csv"):
            visit(f"GET /results/{result}")
    return {"routes": routes, "fields": dict(sorted(found.items()))}


if __name__ == "__main__":
    parts = (signatures, base_classes, attributes, flags, page)
    recorded = {part.__name__: part() for part in parts}
    yaml.safe_dump(recorded, sys.stdout, default_flow_style=None, sort_keys=False, width=100)

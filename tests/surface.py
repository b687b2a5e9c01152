"""What a program can rely on in the gbflow that is imported. Run it to record a release."""

import argparse
import inspect
import sys

import numpy as np
import yaml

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


if __name__ == "__main__":
    parts = {part.__name__: part() for part in (signatures, base_classes, attributes, flags)}
    yaml.safe_dump(parts, sys.stdout, default_flow_style=None, sort_keys=False, width=100)

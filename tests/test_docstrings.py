"""Each public name explains its parameters, and has an example that gives what it shows."""

import doctest
import inspect
import re

import pytest
from surface import public_objects

pytestmark = pytest.mark.parametrize(
    ("name", "thing"), public_objects().items(), ids=public_objects()
)


def test_every_parameter_is_described(name, thing):
    is_error = inspect.isclass(thing) and issubclass(thing, Exception)
    parameters = () if is_error else inspect.signature(thing).parameters
    section = inspect.cleandoc(thing.__doc__).partition("Parameters\n----------\n")[2]
    section = re.split(r"\n\w+\n-{3,}\n", section)[0]
    entries = re.findall(r"^\**(\w+(?:, \w+)*) :", section, re.MULTILINE)
    assert set(", ".join(entries).split(", ")) - {""} == set(parameters), name


def test_the_example_runs(name, thing, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    own, *of_methods = doctest.DocTestFinder(exclude_empty=False).find(thing, name)
    assert any(example.want for example in own.examples), f"{name} shows no example's result"
    assert not sum(runner.run(test).failed for test in (own, *of_methods))

"""Filling the page templates. Everything is escaped, and nothing is loaded from elsewhere."""

import base64
from functools import cache
from pathlib import Path
from typing import Any

import yaml
from jinja2 import Environment, FileSystemLoader, StrictUndefined


def page(template: str, **values: Any) -> str:
    return _environment().get_template(template).render(**values)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "png": lambda image: "data:image/png;base64," + base64.b64encode(image).decode(),
        "count": lambda number: f"{number:,}",
        "percent": lambda share: f"{share:.0%}",
        "share": lambda share: f"{share:.1%}" if share < 0.1 else f"{share:.0%}",
        "yaml": to_yaml,
    }
    return environment


class _Unaliased(yaml.SafeDumper):
    def ignore_aliases(self, data: Any) -> bool:
        return True


def to_yaml(value: Any) -> str:
    options = {"sort_keys": False, "allow_unicode": True, "default_flow_style": None, "width": 100}
    return str(yaml.dump(value, Dumper=_Unaliased, **options))  # type: ignore[call-overload]

"""Reading a config file."""

from pathlib import Path
from typing import Any

import yaml

from gbflow.data.readers.files.raw import as_utf8, read_bytes
from gbflow.errors import InputError
from gbflow.runs.config.schema import plain
from gbflow.runs.config.types import Unchecked


class _Loader(yaml.SafeLoader):
    """Refuses a repeated key, of which PyYAML would silently keep the last."""

    def compose_mapping_node(self, anchor: Any) -> yaml.MappingNode:
        node: yaml.MappingNode = super().compose_mapping_node(anchor)
        lines: dict[str, int] = {}
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode):
                if key.value in lines:
                    problem = f"{key.value!r} is repeated from line {lines[key.value]}; keep one"
                    raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
                lines[key.value] = key.start_mark.line + 1
        return node


def read_config(path: Path) -> Unchecked:
    try:
        content = yaml.load(as_utf8(path, read_bytes(path)), _Loader)
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        place = f", line {mark.line + 1}" if mark else ""
        problem = getattr(error, "problem", error)
        raise InputError(f"{path}{place}: this is not valid YAML ({problem}).") from None
    if not isinstance(content, dict):
        raise InputError(f"{path} is not a config. `gbflow init` writes one.")
    return dict(plain(content))

"""A model's folder: finding or fetching it, and knowing it again. Nothing here runs the model."""

import hashlib
import json
import re
from collections.abc import Iterator
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from gbflow.errors import InputError, warn

INSTALL = "pip install 'gbflow[encoder]'"
HUB_NAME = re.compile(r"(\w[\w.-]*/)?\w[\w.-]*")
SETTINGS = ["*.json", "*.txt", "*.model"]
WEIGHTS = ("*.safetensors", "pytorch_model*.bin")  # in order of choice
OTHER_RUNTIMES = ("onnx", "openvino")
# Beside the weights, these decide the vectors.
DECIDING = re.compile(
    r"((sentence_\w+|adapter|router)_)?config.*\.json|(modules|tokenizer.*)\.json"
)
VOCABULARY = re.compile(r"vocab\..*|merges\.txt|.*\.model")  # unless tokenizer.json has it all


def require_extra() -> None:
    if not find_spec("sentence_transformers"):
        raise InputError(f"A sentence encoder needs the extra 'encoder'. Run: {INSTALL}")


def on_disk(name: str) -> Path | None:
    """The folder of that name, or that of the hub's model if it has been downloaded."""
    if (folder := Path(name).expanduser()).is_dir():
        return folder.resolve()
    if not _may_be_on_hub(name):
        return None
    from huggingface_hub import try_to_load_from_cache

    for file in ("modules.json", "config.json"):
        path = try_to_load_from_cache(_repository(name), file)
        if isinstance(path, str) and _weights(Path(path).parent):
            return Path(path).parent
    return None


def download(name: str) -> Path:
    """Only the settings and one form of the weights: no code."""
    if not _may_be_on_hub(name):
        raise InputError(f"{name}: there is no such folder. Name an encoder's folder or its name.")
    from huggingface_hub import snapshot_download

    repository = _repository(name)
    warn(f"The encoder {repository} is not on disk, so it is now downloaded from Hugging Face.")
    for pattern in WEIGHTS:
        try:
            folder = snapshot_download(
                repository,
                allow_patterns=[*SETTINGS, pattern, f"*/{pattern}"],
                ignore_patterns=[f"{runtime}/*" for runtime in OTHER_RUNTIMES],
            )
        except Exception as error:  # the hub and its HTTP client share no class of errors
            raise InputError(
                f"The encoder {name!r} is no folder, and could not be downloaded "
                f"({type(error).__name__}). Check its name, or copy it here and name its folder."
            ) from None
        if _weights(Path(folder)):
            break
    return Path(folder)


def digest_of(folder: Path) -> str:
    """Of all that decides the vectors. Refuses what is no model, or needs code of its own."""
    if not any((folder / name).is_file() for name in ("modules.json", "config.json")):
        raise InputError(f"{folder} is no sentence-transformers model: it has no modules.json.")
    try:
        files = _weights(folder) + list(filter(_decides, _files(folder, "*")))
        states = tuple((file, file.stat().st_size, file.stat().st_ctime_ns) for file in files)
        return _digest(folder, states)
    except (OSError, json.JSONDecodeError, UnicodeError) as error:
        raise InputError(f"The encoder {folder} cannot be read ({error}). Copy it again.") from None


@cache
def _digest(folder: Path, states: tuple[tuple[Path, int, int], ...]) -> str:
    whole = hashlib.sha256()
    for file, _, _ in states:
        if file.name.endswith(("config.json", "modules.json")):
            _require_no_code(file, json.loads(file.read_bytes()))
        with file.open("rb") as stream:
            whole.update(file.relative_to(folder).as_posix().encode())
            whole.update(hashlib.file_digest(stream, "sha256").digest())
    return whole.hexdigest()


def _require_no_code(file: Path, settings: Any) -> None:
    """The library would refuse most of these too, but run some as a similar model of its own."""
    for key, value in _entries(settings):
        is_module = file.name == "modules.json" and key == "type"
        if (
            (key == "auto_map" and value)
            or (is_module and not str(value).startswith("sentence_transformers."))
            or ("implementation" in key and "/" in str(value))  # a kernel from the hub
        ):
            raise InputError(
                f"{file} asks for code that comes with the model ({key}), which gbflow never runs. "
                "Choose an encoder that works without trust_remote_code."
            )


def _entries(settings: Any) -> Iterator[tuple[str, Any]]:
    if isinstance(settings, dict):
        yield from settings.items()
        settings = list(settings.values())
    for inner in settings if isinstance(settings, list) else ():
        yield from _entries(inner)


def _weights(folder: Path) -> list[Path]:
    safe, pickled = (_files(folder, pattern) for pattern in WEIGHTS)
    return safe + [file for file in pickled if file.parent not in {s.parent for s in safe}]


def _decides(file: Path) -> bool:
    if VOCABULARY.fullmatch(file.name):
        return not file.with_name("tokenizer.json").exists()
    return bool(DECIDING.fullmatch(file.name))


def _files(folder: Path, pattern: str) -> list[Path]:
    def is_own(file: Path) -> bool:
        top = file.relative_to(folder).parts[0]
        return file.is_file() and not top.startswith((".", "checkpoint", *OTHER_RUNTIMES))

    return sorted(filter(is_own, folder.rglob(pattern)))


def _may_be_on_hub(name: str) -> bool:
    """A mistyped path is not sent there."""
    return bool(HUB_NAME.fullmatch(name)) and not Path(name.partition("/")[0]).exists()


def _repository(name: str) -> str:
    return name if "/" in name else f"sentence-transformers/{name}"

"""Texts as sums of the pretrained token vectors that the package wordllama ships.

Its two files are read directly: its own loader would go to the network for them.
"""

import hashlib
import re
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np

from gbflow.arrays import Array
from gbflow.data.coordinates.ngrams import count_matrix, sublinear_tf
from gbflow.data.coordinates.part import Step
from gbflow.data.coordinates.scaling import unit_rows
from gbflow.data.coordinates.words import plain
from gbflow.errors import InputError

NAME = "wordllama's l2_supercat_256"
PACKAGES = ("wordllama", "tokenizers", "safetensors")
WEIGHTS = "weights/l2_supercat_256.safetensors"
TOKENS = "tokenizers/l2_supercat_tokenizer_config.json"
INSTALL = "pip install 'gbflow[text]'"
STRETCH = re.compile(r".{1,20000}")  # the tokenizer's time and memory grow faster than a text


class _Model(NamedTuple):
    tokenizer: Any
    vectors: Array
    digest: str


def is_installed() -> bool:
    return all(find_spec(package) for package in PACKAGES)


@dataclass(frozen=True)
class Pretrained(Step):
    """A saved model holds a digest of the vectors, and not the vectors."""

    digest: str

    @classmethod
    def fit(cls) -> Self:
        return cls(_model().digest)

    def __call__(self, rows: Array) -> Array:
        if not is_installed():
            raise InputError(
                f"This model reads text with pretrained vectors ({NAME}), which need the extra "
                f"'text'. Run: {INSTALL}"
            )
        model = _model()
        if model.digest != self.digest:
            raise InputError(
                "The installed wordllama has other vectors than this model was fitted with. "
                "Install the version that was used then, or fit again."
            )
        tokens = tokens_of(rows)
        codes = np.fromiter(chain.from_iterable(tokens), np.intp)
        counts = count_matrix(codes, [len(row) for row in tokens], len(model.vectors))
        return unit_rows(sublinear_tf(counts).astype(np.float32) @ model.vectors)


def tokens_of(texts: Array) -> list[list[int]]:
    encode = _model().tokenizer.encode
    # A lone surrogate, as from a cut emoji, cannot be passed on.
    readable = (plain(text).encode(errors="ignore").decode() for text in texts)
    return [
        [
            code
            for part in STRETCH.findall(text)
            for code in encode(part, add_special_tokens=False).ids
        ]
        for text in readable
    ]


@cache
def _model() -> _Model:
    from safetensors.numpy import load
    from tokenizers import Tokenizer

    spec = find_spec("wordllama")
    assert spec and spec.origin
    folder = Path(spec.origin).parent
    try:
        weights, tokens = (folder / WEIGHTS).read_bytes(), (folder / TOKENS).read_text("utf-8")
    except OSError as error:
        raise InputError(
            f"The package wordllama lacks {error.filename}. Install it again: {INSTALL}"
        ) from None
    tokenizer: Any = Tokenizer.from_str(tokens)
    if hasattr(tokenizer, "compile"):  # since tokenizers 1.0
        tokenizer = tokenizer.compile()
    (vectors,) = load(weights).values()
    return _Model(tokenizer, vectors.astype(np.float32), hashlib.sha256(weights).hexdigest())

"""Running the model, on each text that the cache does not have."""

from collections import Counter
from collections.abc import Generator
from dataclasses import dataclass
from functools import lru_cache
from itertools import compress, islice
from os import PathLike
from pathlib import Path
from typing import Any, Self

import numpy as np

from gbflow.arrays import Array
from gbflow.data.coordinates.part import Step
from gbflow.data.coordinates.sentences import cache, folder
from gbflow.errors import InputError
from gbflow.progress import track

MOST_CHARACTERS = 20_000  # that are passed on; most models read far fewer
UNKNOWN_TOKENS = 4  # what a word counts for that the encoder has no token for
TEXTS_A_STEP = 128  # of the progress bar
TEXTS_A_FILE = 16 * TEXTS_A_STEP  # of the cache; an interrupted run loses no more


@dataclass(frozen=True)
class Sentences(Step):
    """A saved model holds where the encoder was and a digest of it, and not its weights."""

    name: str
    digest: str

    @classmethod
    def named(cls, given: str | PathLike[str]) -> Self:
        """As a user names it, which is all that ever starts a download."""
        folder.require_extra()
        name = str(given)
        if not isinstance(given, str | PathLike) or not name.strip():
            raise InputError("The encoder must be a model's name or the path of its folder.")
        found = folder.on_disk(name) or folder.download(name)
        return cls(
            str(found) if Path(name).expanduser().is_dir() else name, folder.digest_of(found)
        )

    @property
    def title(self) -> str:
        """For reports, which name no folders."""
        return Path(self.name).name

    def __call__(self, rows: Array) -> Array:
        self._folder()  # other weights are refused even where the cache would do
        texts = list(map(_passed_on, rows))
        keys = cache.keys_of(texts)
        found = dict(cache.recalled(self.digest, keys))
        new = {
            key: text for key, text in zip(keys.tolist(), texts, strict=True) if key not in found
        }
        found.update(zip(new, self._encoded(list(new.values())), strict=True))
        return np.array([found[key] for key in keys.tolist()], float)

    def remember(self, rows: Array) -> None:
        """Put these texts' vectors into the cache. New rows stay out, as they may be any number."""
        # Texts of like length are encoded with little padding.
        texts = sorted(set(map(_passed_on, [*rows, ""])), key=lambda text: (len(text), text))
        keys = cache.keys_of(texts)
        is_new = ~np.isin(
            keys, np.fromiter((k for k, _ in cache.recalled(self.digest, keys)), "u8")
        )
        vectors, keys = self._encoded(list(compress(texts, is_new))), keys[is_new]
        for start in range(0, len(keys), TEXTS_A_FILE):
            some = np.array(list(islice(vectors, TEXTS_A_FILE)))
            if not cache.keep(self.digest, keys[start : start + TEXTS_A_FILE], some):
                break
        vectors.close()

    def tokens_in(self, words: list[str]) -> float:
        """It is kept too, so that a second run need not load the encoder at all."""
        key = cache.keys_of(["\n".join(["", *words])])
        for _, count in cache.recalled(self.digest, key):
            return float(count)
        tokenizer = _model(self._folder(), self.digest).tokenizer
        unknown, total = getattr(tokenizer, "unk_token_id", None), 0
        for word, uses in Counter(words).items():
            tokens = tokenizer.encode(f" {word}", add_special_tokens=False)
            codes = getattr(tokens, "ids", tokens)  # a static model has a bare tokenizer
            total += uses * sum(UNKNOWN_TOKENS if code == unknown else 1 for code in codes)
        cache.keep(self.digest, key, np.array([total]))
        return float(total)

    def _encoded(self, texts: list[str]) -> Generator[Array, None, None]:
        for start in track(range(0, len(texts), TEXTS_A_STEP), "Encoding texts"):
            model, some = _model(self._folder(), self.digest), texts[start : start + TEXTS_A_STEP]
            found = model.encode(some, normalize_embeddings=True, show_progress_bar=False)
            if not np.isfinite(found).all():
                raise InputError(f"The encoder {self.name} gives NaN. Choose another.")
            yield from found.astype(np.float16)  # as the cache has them

    def _folder(self) -> Path:
        folder.require_extra()
        remedy = "Name it with --encoder, or in Python with set_params(encoder=...)."
        if (found := folder.on_disk(self.name)) is None:
            raise InputError(
                f"This model needs the encoder {self.name}, which is not here. {remedy}"
            )
        if folder.digest_of(found) != self.digest:
            raise InputError(
                f"The encoder {self.name} has other weights or settings than this model was fitted "
                f"with ({self.digest[:12]}). Get that one, or fit again. {remedy}"
            )
        return found


def _passed_on(text: str) -> str:
    """Without a lone surrogate, as from a cut emoji, and never empty: models fail on both."""
    return " ".join(text[:MOST_CHARACTERS].encode(errors="ignore").decode().split()) or "."


@lru_cache(maxsize=1)
def _model(path: Path, _digest: str) -> Any:
    from sentence_transformers import SentenceTransformer
    from transformers.utils import logging

    logging.disable_progress_bar()
    try:
        return SentenceTransformer(
            str(path),
            trust_remote_code=False,
            local_files_only=True,
            model_kwargs={"weights_only": True},  # a pickle may hold tensors, and nothing that runs
        )
    except Exception as error:  # torch, transformers and safetensors share no class of errors
        cause = str(error).strip().partition("\n")[0].partition(". ")[0]
        raise InputError(
            f"The encoder {path} cannot be loaded ({cause}). Copy it again, or choose another."
        ) from None

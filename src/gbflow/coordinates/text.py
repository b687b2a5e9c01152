"""Free text."""

from collections import Counter

import numpy as np

from gbflow.arrays import Array

JUDGED_CELLS = 2_000
LEAST_DISTINCT = 20  # texts; fewer are the levels of a category, however long they are
LONG_WORDS = 4  # on average: sentences, which no category has so many of
DISTINCT_SHARE = 0.3  # of shorter texts; a category repeats its levels more
SHARED_WORDS = 0.5  # the share of texts that have a word of another; names and codes have fewer


def is_free_text(values: Array) -> bool:
    """Whether these strings, with "" for gaps, are sentences or titles rather than levels."""

    cells = [cell for cell in values[:: 1 + len(values) // JUDGED_CELLS].tolist() if cell]
    texts = [[word for word in cell.casefold().split() if word.isalpha()] for cell in set(cells)]
    if len(texts) < min(LEAST_DISTINCT, max(len(cells), 2)):
        return False
    length = np.mean([len(words) for words in texts])
    if length >= LONG_WORDS:
        return True
    uses = Counter(word for words in texts for word in set(words))
    shared = np.mean([any(uses[word] > 1 for word in words) for words in texts])
    return bool(length > 1.5 and len(texts) > DISTINCT_SHARE * len(cells) and shared > SHARED_WORDS)

"""How the predictions compared with the answers that came after them (prequential evidence)."""

from dataclasses import dataclass

import numpy as np

from gbflow.arrays import Array
from gbflow.model import tuning


@dataclass(frozen=True, eq=False)
class TrackRecord:
    """One entry for each question that gbflow chose, and had a prediction for."""

    predicted: Array  # class names, as are the answers
    answered: Array
    confidence: Array  # the model's own at the time; 0 if it was not kept
    is_random: Array
    labels: Array  # how many the model had at the time
    skipped: Array  # random rows passed over just before

    def weights(self, labels: int) -> Array:
        """How much each entry says of a model with so many labels.

        Only labels that were not drawn at random age it, or an audit would age itself.
        """
        audited = np.sort(self.labels[self.is_random])
        since = len(audited) - np.searchsorted(audited, self.labels)
        recency = np.minimum((self.labels + since) / labels, 1) ** tuning.RECENCY
        return recency * np.where(self.is_random, 1, tuning.SUGGESTED_WEIGHT)

    def share_of(self, labels: int) -> float:
        """The part of so many labels that gbflow asked for."""
        return min(len(self.labels) / labels, 1)

"""What a job asks a scheduler for. Nothing here depends on the machine that submits it."""

from dataclasses import dataclass
from math import ceil

SMALL_ROWS = 2_000  # up to here kernels are whole matrices
THREADED_ROWS = 20_000  # below, starting threads costs more than they save
MOST_THREADS = 8
BUILT_IN_ROWS = 700
SAMPLE_ROWS = 400_000  # of a table in parts; a class with a 10,000th of the rows gets 40

# From measured peaks, in megabytes.
PYTHON_MB = 600
STREAMING_MB = 1_500  # for a job that goes through a part in batches
ENCODER_MB = 4_000  # PyTorch, and a model of up to about 500 million weights
MB_PER_ROW = 3e-3
MB_PER_INPUT_MB = 8
MATRICES = 8  # of the default model; each explicit kernel adds two
COLUMNS_MB = 3 * 1024  # a fit holds three sets of columns, each within GBFLOW_COLUMN_MB

# So that a shard takes a minute or two.
TABULATED_FITS, SMALL_FITS, LARGE_FITS = 30_000, 2_000, 200
LARGE_ROWS = 50_000  # from here a shard's fits fall as the rows grow


@dataclass(frozen=True)
class Size:
    """An experiment's size, as guessed before anything is read."""

    rows: int
    megabytes: float
    explicit_kernels: int = 0

    @property
    def small(self) -> bool:
        return self.rows <= SMALL_ROWS

    @property
    def threads(self) -> int:
        return 1 if self.rows <= THREADED_ROWS else MOST_THREADS

    def memory_mb(self, attempt: int, labels: int = 0) -> int:
        rows = self.rows or BUILT_IN_ROWS
        labels = min(labels, rows)
        side = max(min(rows, SMALL_ROWS), labels)
        matrices = 8e-6 * side**2 * (MATRICES + 2 * self.explicit_kernels)
        columns = min(3 * 8e-6 * rows * labels, COLUMNS_MB)
        data = MB_PER_ROW * self.rows + MB_PER_INPUT_MB * self.megabytes
        return retried(PYTHON_MB + matrices + columns + data, attempt)

    def minutes(self, attempt: int, fits: int = 1) -> int:
        """Five to start, and twice the measured time of the fits."""
        seconds_each = self.rows * 5e-5 if self.small else 0.05 + 1e-4 * self.rows
        return retried(5 + 1e-5 * self.rows + fits * (seconds_each + 0.002) / 30, attempt)

    def encoding_minutes(self, attempt: int) -> int:
        """Ten to start, and 20 ms a row: four times what a small model takes on a short text."""
        return retried(10 + self.rows * 0.02 / 60, attempt)

    def fits_per_shard(self, tabulated: bool) -> int:
        if self.small:
            return TABULATED_FITS if tabulated else SMALL_FITS
        return max(1, LARGE_FITS * LARGE_ROWS // max(self.rows, LARGE_ROWS))


def retried(amount: float, attempt: int) -> int:
    """Doubled on each retry."""
    return ceil(amount) << (attempt - 1)

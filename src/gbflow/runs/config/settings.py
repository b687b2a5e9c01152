"""What each step is told. A step reruns when its settings change, so they hold nothing spare."""

from typing import Generic, NotRequired, TypedDict, TypeVar

from gbflow.runs.config.types import DataSpec, GraphSpec, ModelSpec, PriorSpec, RunRecord

Settings = TypeVar("Settings")


class Task(TypedDict, Generic[Settings]):
    """One job. These are plain dictionaries, because Snakemake tracks no other parameters."""

    kind: str
    settings: Settings
    needs: list[list[str]]  # the kind and identity of each record that it reads
    identity: str  # a digest of everything that its result depends on
    code: str
    versions: dict[str, str]


class DatasetSettings(TypedDict):
    data: DataSpec
    columns: dict[str, PriorSpec]  # the priors that are columns of the table
    checksums: NotRequired[dict[str, str]]
    encoder: NotRequired[str]  # changes with the files in its folder
    seed: NotRequired[int]  # of a synthetic data set


class GraphSettings(GraphSpec):
    seed: int
    whole: bool  # an explicit kernel or a prior needs every edge; the default model may not


class SpectrumSettings(TypedDict):
    count: int
    for_kernels: bool


class PriorSettings(TypedDict):
    priors: dict[str, PriorSpec]
    seed: int


class AnswerSettings(TypedDict, total=False):
    """What people said. It is empty if they said nothing."""

    record: str  # the answers.csv among the results
    brought: list[str]  # further sheets and files of answers
    classes: str
    rename: dict[str, str]
    find: str  # the class that is wanted


class PromiseSettings(TypedDict):
    percent: float
    model: str  # a digest of the settings, so that a change to them withdraws the promise


class PredictionSettings(TypedDict):
    data: DataSpec
    method: ModelSpec
    next_labels: int
    audit: int
    promise: NotRequired[PromiseSettings]
    answers: AnswerSettings
    checksums: list[str]  # of its files
    seed: int


class PageSettings(TypedDict):
    name: str  # of the experiment
    record: RunRecord
    answers: AnswerSettings
    left_out: NotRequired[list[str]]  # the files in a folder of parts that are no tables


class PartSettings(TypedDict):
    data: DataSpec  # with the part as its table
    name: str  # the part's path within its folder
    checksum: str
    seed: int


class PoolSettings(TypedDict):
    table: str
    decimal: str | None
    dates: str | None


class TrialSettings(TypedDict):
    methods: dict[str, ModelSpec | str]  # a text names a partition, which is scored without labels
    labels: list[int]
    draw: str
    score: str
    trials: list[int]  # the first, and one past the last
    seed: int


class SummarySettings(TypedDict):
    record: RunRecord
    owners: list[str]  # the experiment of each shard


class Panel(ModelSpec):
    show: str
    title: str


class FigureSettings(TypedDict):
    panels: list[Panel]
    labelled: list[int]
    subdivide: str | None

"""A resolved config, key by key. docs/configuration.md says what each key means."""

from typing import Any, NotRequired, Required, TypeAlias, TypedDict

from gbflow.data.readers.options import DataOptions

Unchecked: TypeAlias = dict[str, Any]  # YAML or flags as the user gave them


class DataSpec(DataOptions, total=False):
    dataset: str  # one of the paper's, in place of a table


class GraphSpec(TypedDict, total=False):
    k: int
    radius: float
    gaussian: float
    laplacian: str
    solver: str


class KernelSpec(TypedDict, total=False):
    """The keys that gbflow reads itself. A type's other parameters go straight to its class."""

    type: Required[str]
    normalize: bool
    constant: float
    weights: dict[str, float]
    without: list[str]
    revision: int


class PriorSpec(TypedDict, total=False):
    """The keys that gbflow reads itself. A type's other parameters go straight to its function."""

    type: Required[str]
    alpha: float
    column: str | int
    groups: int


class Feature(TypedDict):
    """What a kernel needs to know of a prior, beside its values."""

    type: str
    alpha: float | None


class Augmented(TypedDict):
    kernel: KernelSpec
    priors: dict[str, Feature]


class ModelSpec(Augmented):
    gamma: float | None
    class_shares: NotRequired[dict[str, float]]


class Method(TypedDict, total=False):
    """A row of a table: the keys of a `ModelSpec`, or the name of a partition in `unsupervised`."""

    title: Required[str]
    kernel: KernelSpec
    priors: dict[str, Feature]
    gamma: float | None
    unsupervised: str
    published: dict[str, float]
    note: str


class Evaluation(TypedDict):
    labels: list[int]
    draw: NotRequired[str]
    score: NotRequired[str]


class PanelSpec(TypedDict):
    show: str
    title: NotRequired[str]
    priors: NotRequired[list[str]]


class FigureSpec(TypedDict):
    panels: list[PanelSpec]
    caption: NotRequired[str]
    labelled: NotRequired[list[int]]
    subdivide: NotRequired[str]


class Experiment(TypedDict):
    title: str
    data: DataSpec
    graph: GraphSpec
    kernel: KernelSpec
    gamma: float | None
    priors: dict[str, PriorSpec]
    methods: dict[str, Method]
    figures: dict[str, FigureSpec]
    predict: bool
    next_labels: int
    answers: NotRequired[str | list[str]]
    by: NotRequired[str]
    classes: NotRequired[str]
    rename: NotRequired[dict[str, str]]
    audit: NotRequired[int]
    promise: NotRequired[float]
    find: NotRequired[str | int]
    class_shares: NotRequired[dict[str, float]]
    evaluate: NotRequired[Evaluation]


class Config(TypedDict):
    source: str
    seed: int
    experiments: dict[str, Experiment]
    # The record of a single prediction leaves these two out.
    mirror: NotRequired[str | None]
    trials: NotRequired[int]
    shard_size: NotRequired[int]
    suite_data: NotRequired[str | None]
    suite_trials: NotRequired[int]
    suite_only: NotRequired[list[str]]


class RunRecord(TypedDict):
    """The content of run.json."""

    format_version: int
    seed: int
    inputs: dict[str, str]  # each file's sha256
    versions: dict[str, str]
    code: str
    config: Config
    columns: NotRequired[dict[str, str]]  # of a prediction: what became of each, and its encoder

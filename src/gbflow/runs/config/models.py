"""The models that an experiment fits: for its prediction, its trials and its figures."""

from gbflow.runs.config.keys import kernel_key
from gbflow.runs.config.settings import FigureSettings, Panel, TrialSettings
from gbflow.runs.config.sweeps import features_of
from gbflow.runs.config.types import Augmented, Config, Experiment, FigureSpec, Method, ModelSpec


def models_of(experiment: Experiment) -> list[ModelSpec]:
    methods = experiment["methods"].values()
    return [_model(experiment, method) for method in methods if "unsupervised" not in method]


def predicting_model(experiment: Experiment) -> ModelSpec:
    default = Method(title="", kernel={"type": "auto"}, gamma=None, priors={})
    return next(iter(models_of(experiment)), _model(experiment, default))


def explicit_kernels(experiment: Experiment) -> dict[str, Augmented]:
    """The distinct kernels that are written out. Gamma is no part of them."""
    return {
        kernel_key(model): Augmented(kernel=model["kernel"], priors=model["priors"])
        for model in models_of(experiment)
        if model["kernel"]["type"] != "auto"
    }


def shards_of(config: Config, experiment: Experiment, most_fits: int) -> list[TrialSettings]:
    """The trials, cut into jobs: by trial, and by method if one trial is too much."""
    evaluate = experiment["evaluate"]
    methods = [
        (name, method.get("unsupervised") or _model(experiment, method))
        for name, method in experiment["methods"].items()
    ]
    models = max(1, most_fits // len(evaluate["labels"]))
    trials, step = config["trials"], max(1, models // len(methods))
    return [
        TrialSettings(
            methods=dict(methods[first : first + models]),
            labels=evaluate["labels"],
            draw=evaluate.get("draw", "uniform"),
            score=evaluate.get("score", "hidden"),
            trials=[start, min(start + step, trials)],
            seed=config["seed"],
        )
        for first in range(0, len(methods), models)
        for start in range(0, trials, step)
    ]


def fits_in(shard: TrialSettings) -> int:
    return len(shard["methods"]) * len(shard["labels"]) * len(range(*shard["trials"]))


def figure_of(experiment: Experiment, figure: FigureSpec) -> FigureSettings:
    panels = [
        Panel(
            show=panel["show"],
            title=panel.get("title", ""),
            kernel=experiment["kernel"],
            gamma=experiment["gamma"],
            priors=features_of(experiment["priors"], panel.get("priors", ())),
        )
        for panel in figure["panels"]
    ]
    return FigureSettings(
        panels=panels, labelled=figure.get("labelled", []), subdivide=figure.get("subdivide")
    )


def _model(experiment: Experiment, method: Method) -> ModelSpec:
    model = ModelSpec(kernel=method["kernel"], gamma=method["gamma"], priors=method["priors"])
    if shares := experiment.get("class_shares"):
        model["class_shares"] = shares
    return model

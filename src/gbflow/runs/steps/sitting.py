"""From an experiment and its answers so far to a sitting, and the page's view of it."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from gbflow.data.dataset import Dataset
from gbflow.labelling.answers.merging import Answered
from gbflow.labelling.page.view import View
from gbflow.labelling.row_map import own_places
from gbflow.labelling.sitting import Sitting
from gbflow.method.graphs.layout import layout
from gbflow.model.solution import Learner
from gbflow.runs.config.plan import ExperimentPlan
from gbflow.runs.steps.methods import Learners
from gbflow.runs.steps.preparation import prepare


def open_sitting(
    plan: ExperimentPlan, data: Dataset, answered: Answered, warnings: Sequence[str]
) -> tuple[Sitting, View]:
    """`data` has only the table's own labels."""
    settings = plan.prediction["settings"]
    stored, priors, kernels = prepare(plan, data)
    graph, method = stored.restored(), settings["method"]
    shares = method.get("class_shares", {})

    @lru_cache(maxsize=1)
    def learner(classes: tuple[str, ...]) -> Learner:
        met = {name.casefold() for name in classes}
        model = method.copy()
        model["class_shares"] = {name: s for name, s in shares.items() if name.casefold() in met}
        return Learners(replace(data, classes=list(classes)), graph, priors, kernels)(model)

    def learner_for(classes: Sequence[str]) -> Learner:
        """Only class shares tie a learner to the classes. Without them, one serves throughout."""
        return learner(tuple(classes) if shares else ())

    given = {row: data.classes[data.codes[row]] for row in data.labelled.tolist()}
    sitting = Sitting(learner_for, given, answered.answers, settings["seed"])
    own = own_places(data)
    places, _ = own or layout(graph, data.points, given=data.adjacency is not None)
    return sitting, View(data, answered.rows, places, own is not None, warnings)

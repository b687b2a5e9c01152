"""From an experiment and its answers so far to a sitting, and the page's view of it."""

from collections.abc import Sequence
from dataclasses import replace

from gbflow.data.dataset import Dataset
from gbflow.labelling.answers.merging import Answered
from gbflow.labelling.page.view import View
from gbflow.labelling.row_map import own_places
from gbflow.labelling.sitting import Sitting
from gbflow.method.graphs.layout import layout
from gbflow.runs.config.plan import ExperimentPlan
from gbflow.runs.steps.methods import Models
from gbflow.runs.steps.preparation import prepare


def open_sitting(
    plan: ExperimentPlan, data: Dataset, answered: Answered, warnings: Sequence[str]
) -> tuple[Sitting, View]:
    """`data` has only the table's own labels."""
    settings = plan.prediction["settings"]
    stored, priors, kernels = prepare(plan, data)
    graph = stored.restored()
    # Classes come to light during a sitting, so shares may name some that have no label yet.
    model = Models(replace(data, classes=[]), graph, priors, kernels)(settings["method"])
    given = {row: data.classes[data.codes[row]] for row in data.labelled.tolist()}
    sitting = Sitting(model, given, answered.answers, settings["seed"])
    own = own_places(data)
    places, _ = own or layout(graph, data.points, given=data.adjacency is not None)
    return sitting, View(data, answered.rows, places, own is not None, warnings)

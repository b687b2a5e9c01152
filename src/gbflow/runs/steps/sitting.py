"""From an experiment and its answers so far to a sitting, and the page's view of it."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from gbflow.labelling.answers.record import Record
from gbflow.labelling.page.images import Images
from gbflow.labelling.page.view import View
from gbflow.labelling.row_map import own_places
from gbflow.labelling.sitting import Sitting
from gbflow.method.graphs.layout import layout
from gbflow.runs.config.plan import ExperimentPlan
from gbflow.runs.steps.goals import goal_of
from gbflow.runs.steps.methods import Models
from gbflow.runs.steps.preparation import prepare


def open_sitting(
    plan: ExperimentPlan, record: Record, warnings: Sequence[str]
) -> tuple[Sitting, View]:
    data, answered, table = record.data, record.answered, plan.experiment["data"].get("table")
    settings = plan.prediction["settings"]
    stored, priors, kernels = prepare(plan, data)
    graph = stored.restored()
    # Classes come to light during a sitting, so shares may name some that have no label yet.
    models = Models(replace(data, classes=[]), graph, priors, kernels)
    model = models(settings["method"], answered.names)
    goal = goal_of(settings, model, answered)
    sitting = Sitting(
        model, record.given, answered.answers, settings["seed"], answered.disputes, goal
    )
    own = own_places(data)
    places, _ = own or layout(graph, data.points, given=data.adjacency is not None)
    images = Images(record.rows, Path(table) if table else None)
    return sitting, View(data, record.rows, images, places, own is not None, warnings)

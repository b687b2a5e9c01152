"""The steps between a data set and a fit, in one process. The workflow runs each as a job."""

from gbflow.data.dataset import Dataset
from gbflow.runs.config.plan import ExperimentPlan
from gbflow.runs.steps.graph import graph
from gbflow.runs.steps.kernels import kernels
from gbflow.runs.steps.priors import priors
from gbflow.runs.steps.records import KernelMatrices, PriorValues, StoredGraph
from gbflow.runs.steps.spectrum import spectrum


def prepare(plan: ExperimentPlan, data: Dataset) -> tuple[StoredGraph, PriorValues, KernelMatrices]:
    """What a prediction or a trial takes after the data set."""
    stored = graph(plan.graph["settings"], data)
    eigenpairs = spectrum(plan.spectrum["settings"], stored)
    values = priors(plan.priors["settings"], data, stored, eigenpairs)
    return stored, values, kernels(plan.kernels["settings"], stored, eigenpairs, values)

"""One prediction from all the known labels, with what a user needs to judge it."""

from dataclasses import asdict

import numpy as np

from gbflow.advice.active import suggest_labels
from gbflow.advice.labelling import label_all
from gbflow.advice.validation import validate
from gbflow.arrays import Array
from gbflow.config.keys import Record
from gbflow.datasets.dataset import Dataset
from gbflow.errors import listing, warn
from gbflow.graphs.graph import Graph
from gbflow.graphs.layout import layout
from gbflow.rls.solution import UNREACHED, Solution
from gbflow.steps.methods import Learners, explicit_kernel
from gbflow.steps.records import graph_from

PICTURED_NODES = 4_000


def prediction(
    settings: Record, dataset: Record, graph: Record, priors: Record, kernels: Record
) -> Record:
    data, network, method = Dataset(**dataset), graph_from(graph), settings["method"]
    learner = Learners(network, data.points, priors, kernels)(method)
    nodes, size = data.labelled, network.n_nodes
    record: Record = {"codes": np.full(size, UNREACHED), "probabilities": np.empty((size, 0))}
    solution, shares = None, None
    if len(nodes):
        labelling = label_all(learner, nodes, data.codes[nodes], len(data.classes))
        # The file keeps a user's labels, even where a given kernel would overrule them.
        labelling.keep_given(nodes, data.codes[nodes])
        solution, shares = labelling.solution, labelling.probabilities
        record["codes"], record["probabilities"] = labelling.codes, shares
        check = validate(learner, solution)
        record["validation"] = vars(check) | {"interval": check.interval}
        record["model"] = _chosen(method, priors, solution)
    else:
        warn("No labels were found, so nothing is classified. next_labels.csv has a first batch.")
    record["next"] = vars(suggest_labels(learner, nodes, solution, shares, settings["next_labels"]))
    record["graph"] = _diagnostics(network, data, record["codes"])
    sample = np.random.default_rng(0).permutation(size)[:PICTURED_NODES]
    pictured = np.union1d(sample, np.concatenate([nodes[:PICTURED_NODES], record["next"]["nodes"]]))
    places, axes = layout(network, data.points, given=data.adjacency is not None)
    record["picture"] = {"nodes": pictured, "places": places[pictured], "axes": axes}
    return record


def _chosen(method: Record, priors: Record, solution: Solution) -> Record:
    """The model with nothing left open, as config keys and as a formula."""
    if solution.recipe is None:
        settings = {"kernel": method["kernel"], "gamma": solution.system.gamma}
        return {"settings": settings, "formula": repr(explicit_kernel(method, priors))}
    kernel = {"type": "auto"} | asdict(solution.recipe)
    del kernel["without"]
    return {"settings": {"kernel": kernel, "gamma": None}, "formula": repr(solution.kernel)}


def _diagnostics(graph: Graph, data: Dataset, codes: Array) -> Record:
    sizes = np.bincount(graph.components)
    unlabelled = np.delete(sizes, graph.components[data.labelled])
    won = np.bincount(codes[(data.codes < 0) & (codes >= 0)], minlength=len(data.classes))
    stranded = [name for name, count in zip(data.classes, won, strict=True) if not count]
    if stranded and won.sum() > 5 * len(data.classes):
        warn(f"No unlabelled row was given the class {listing(map(repr, stranded))}.")
    return {
        "nodes": graph.n_nodes,
        "edges": graph.n_edges,
        "components": len(sizes),
        "component_sizes": listing(sizes),
        "isolated": int((graph.degrees == 0).sum()),
        "unlabelled_components": len(unlabelled),
        "nodes_in_unlabelled_components": int(unlabelled.sum()),
        "classes_without_reach": stranded if (data.codes < 0).any() else [],
        "recall": graph.recall,
    }

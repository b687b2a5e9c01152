"""How far the labels reach when the graph is all there is."""

import numpy as np

from gbflow.arrays import Array
from gbflow.method.graphs.graph import Graph
from gbflow.model.solution import Solution


def connected_to(graph: Graph, nodes: Array) -> Array:
    return np.isin(graph.components, graph.components[nodes])


def evened_out(graph: Graph, solution: Solution, mass: Array) -> tuple[Array, Array]:
    """Scores of like size near and far from the labels, and the nodes beyond the kernel.

    The kernel fades to nothing along a long path. Those nodes follow their nearest label.
    """
    reached = solution.reached
    within = solution.scores[reached]
    scores = np.zeros_like(solution.scores)
    scores[reached] = within / mass[reached, None] * mass[reached].mean()
    far = ~reached if reached.all() else ~reached & connected_to(graph, solution.nodes)
    if far.any():
        from scipy.sparse.csgraph import dijkstra

        options = {"unweighted": True, "min_only": True, "return_predecessors": True}
        nearest = dijkstra(graph.adjacency, indices=solution.nodes, **options)[2]
        order = np.argsort(solution.nodes)
        labels = order[np.searchsorted(solution.nodes[order], nearest[far])]
        scores[far] = solution.targets[labels] * np.abs(scores[reached]).max()
    return scores, far

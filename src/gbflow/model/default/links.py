"""What a network's links are worth: the ways to use them, and the choice among those."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from gbflow.arrays import Array
from gbflow.data.columns.column import Kind
from gbflow.data.coordinates.blocks import Block
from gbflow.data.coordinates.scaling import unit_spread
from gbflow.errors import InputError
from gbflow.method.graphs.graph import Graph
from gbflow.method.kernels.features import Similarity
from gbflow.model import neighbourhoods, tuning
from gbflow.model.default.evidence import explanatory_power
from gbflow.model.default.measures import edge_agreement
from gbflow.model.geometry import Geometry
from gbflow.model.recipe import Links, Setting
from gbflow.model.solution import Solution

FEWEST_NODES, LEAST_DEGREE = 50, 4
MOST_TWO_STEP_WALKS = 2e7  # the edges of the two-step graph, at most; about a gigabyte

WORTH: dict[Links, str] = {
    "smooth": "The links helped: linked nodes tend to share a class, so labels and attributes "
    "were spread along them.",
    "alone": "The links decided the labels: they explain the given ones better than the "
    "attributes do.",
    "ignored": "The links were not used: the attributes alone explain the given labels better.",
    "neighbours": "The links helped in another way than usual: linked nodes need not share a "
    "class, so what a node's neighbours are like was used beside its own attributes.",
    "only_neighbours": "The links mattered most: what a node's neighbours are like explains the "
    "given labels better than its own attributes do.",
    "two_steps": "Linked nodes tend to differ in class, so nodes were compared by the neighbours "
    "that they share.",
}

BARE: tuple[Links, ...] = ("alone", "two_steps")  # the uses that need no attributes

Solved = Callable[[Links], Solution]


class LinkUses:
    """The geometries that a graph and its attributes give, each built when it is first needed."""

    def __init__(self, graph: Graph, coordinates: Array | None, blocks: Sequence[Block]) -> None:
        self.graph = graph
        points = np.empty((graph.n_nodes, 0)) if coordinates is None else coordinates
        self.whole = Geometry(Setting.NETWORK, graph, points, blocks)

    @cached_property
    def is_table(self) -> bool:
        points = self.whole.coordinates
        if not points.size:
            return False
        return self.graph.built_from(points) or self._agreement > tuning.SIMILARITY_GRAPH

    @property
    def likeliest(self) -> Links:
        """The use of the links to go by before there are labels."""
        return "smooth" if self.is_table or self._agreement else "alone"

    def geometry(self, use: Links) -> Geometry:
        whole = self.whole
        if use in BARE:
            adjacency = self.graph.adjacency
            graph = self.graph if use == "alone" else Graph(adjacency @ adjacency)
            return Geometry(Setting.LINKS, graph, whole.coordinates[:, :0])
        if not whole.coordinates.size:
            raise InputError(f"links={use!r} needs attributes, and there are none. Use 'alone'.")
        if use == "smooth":
            table = Geometry.of_table(self.graph, whole.coordinates, whole.blocks)
            return table if self.is_table else whole
        points = whole.coordinates if use == "ignored" else self._space(use)
        graph = Graph.from_points(points, k=tuning.NEIGHBOURS)
        if use == "ignored":
            return Geometry.of_table(graph, points, whole.blocks)
        # The neighbours' directions are mixtures of columns, as an embedding's are.
        own = whole.space.shape[1] if use == "neighbours" else 0
        return Geometry(
            Setting.EMBEDDING, graph, points, [Block(use, Kind.VECTOR, own, points.shape[1])]
        )

    def choose(self, nodes: Array, targets: Array, solved: Solved, alone: bool) -> Links:
        """The use with the best odds, given the labels. `alone` says whether that one may be."""
        if self.is_table:
            return "smooth"
        if not self.whole.coordinates.size:
            return self._without_attributes(solved)
        odds: dict[Links, float] = {"ignored": 0}
        if self._neighbours is not None:
            odds |= {"neighbours": tuning.NEIGHBOUR_ODDS, "only_neighbours": tuning.NEIGHBOUR_ODDS}
        if self._agreement:
            odds["smooth"] = tuning.SMOOTHING_ODDS + tuning.ODDS_PER_AGREEMENT * self._agreement
            odds["smooth"] += tuning.TWO_STEP_LIKENESS * (self._neighbours is not None)
        elif alone and self.graph.n_edges:
            bare = self._without_attributes(solved)
            surplus = (
                edge_agreement(self.graph, _sides(solved("alone"))) - tuning.COMMUNITY_AGREEMENT
            )
            clean = tuning.ODDS_PER_CLEANNESS * surplus if bare == "alone" else np.inf
            odds[bare] = min(clean, tuning.MOST_COMMUNITY_ODDS)
        for use in odds:
            odds[use] += explanatory_power(self._probe(use, nodes, solved), targets)
        return max(odds, key=odds.__getitem__)

    def _without_attributes(self, solved: Solved) -> Links:
        graph, (labels, classes) = self.graph, solved("alone").targets.shape
        degrees = np.diff(graph.adjacency.indptr).astype(float)
        # Any small or tree-like graph can be coloured so that its classes avoid each other.
        telling = graph.n_nodes >= FEWEST_NODES and degrees.mean() >= LEAST_DEGREE
        if not telling or labels < 2 * classes or degrees @ degrees > MOST_TWO_STEP_WALKS:
            return "alone"
        if edge_agreement(graph, _sides(solved("alone"))) > tuning.NO_COMMUNITIES:
            return "alone"
        avoided = edge_agreement(graph, _sides(solved("two_steps"))) < tuning.AVOIDANCE
        return "two_steps" if avoided else "alone"

    def _probe(self, use: Links, nodes: Array, solved: Solved) -> Array:
        """A Gram matrix that stands for this use."""
        if use in BARE:
            return solved(use).system.gram
        return Similarity(self._space(use)[nodes], tuning.LINEAR_DECAY).between(
            slice(None), np.arange(len(nodes))
        )

    def _space(self, use: Links) -> Array:
        if use in ("smooth", "ignored"):
            return self.whole.context if use == "smooth" else self.whole.space
        if self._neighbours is None:
            raise InputError(
                f"links={use!r} has nothing to go by: a node's neighbours are no more alike "
                "than strangers. Leave links out, to have it chosen."
            )
        if use == "only_neighbours":
            return self._neighbours
        return unit_spread(np.hstack([self.whole.space, self._neighbours]))

    @cached_property
    def _agreement(self) -> float:
        return neighbourhoods.agreement(self.graph, self.whole.space)

    @cached_property
    def _neighbours(self) -> Array | None:
        return neighbourhoods.neighbours_mean(self.graph, self.whole.space)


def _sides(solution: Solution) -> Array:
    """Each node's class or, in a regression, whether it is above the mean."""
    scores = solution.scores
    return solution.codes if scores.shape[1] > 1 else (scores[:, 0] > 0).astype(int)

"""A map of the rows that separates what the model separates, and a colour for each class."""

import colorsys

import numpy as np
from scipy.optimize import linear_sum_assignment

from gbflow.arrays import Array
from gbflow.data.dataset import Dataset
from gbflow.data.label_sets import rarest_class

# Okabe and Ito's colours, which stay distinct under colour blindness, then Paul Tol's.
COLOURS = (
    *("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00"),
    *("#332288", "#999933", "#882255", "#44AA99", "#AA4499", "#117733"),
)
NO_CLASS = "#9AA3AD"
GOLDEN_TURN = 0.381966  # successive multiples never fall close together
RING = 6  # up to this many islands lie in a ring, and more in a spiral
ISLAND = 0.33  # an island's radius, as a share of the way to its neighbour
MARGIN = 0.04


def colour(code: int) -> str:
    if code < len(COLOURS):
        return COLOURS[code] if code >= 0 else NO_CLASS
    parts = colorsys.hls_to_rgb(code * GOLDEN_TURN % 1, (0.36, 0.48, 0.6)[code % 3], 0.62)
    return "#" + "".join(f"{round(255 * part):02X}" for part in parts)


def own_places(data: Dataset) -> tuple[Array, str] | None:
    """The picture that the data brings with it, if any, and what it shows."""
    if data.picture is not None:
        return data.picture, "the UMAP or t-SNE stored in the file"
    if data.points is not None and data.points.shape[1] == 2 and data.adjacency is None:
        return data.points, "the two attributes"
    return None


def islands(places: Array, probabilities: Array) -> Array:
    """Each class as an island, with a doubtful row on the way to its second class.

    A flat picture of the attributes overlaps classes that are apart in other directions, so
    `places` only decide which islands are neighbours, and where a row lies on its own.
    """
    rows, classes = np.arange(len(places)), probabilities.shape[1]
    first, second = np.argsort(-probabilities, axis=1, kind="stable")[:, :2].T
    centres, offsets = np.zeros((classes, 2)), np.zeros((len(places), 2))
    for code in np.unique(first):
        members = places[first == code]
        centres[code] = np.median(members, axis=0)
        offsets[first == code] = _in_disc(members - centres[code])
    slots = _slots(classes)
    gap = np.linalg.norm(slots[1:] - slots[0], axis=1).min()
    anchors = slots[linear_sum_assignment(-(centres - centres.mean(axis=0)) @ slots.T)[1]]
    sizes = np.bincount(first, minlength=classes)
    radii = ISLAND * gap * (0.45 + 0.55 * np.sqrt(sizes / sizes.max()))
    # A tie drifts half the way to the next island.
    doubt = probabilities[rows, second] / probabilities[rows, first]
    course = anchors[second] - anchors[first]
    course *= gap / 2 / np.linalg.norm(course, axis=1, keepdims=True)
    spread = radii[first] * (1 - doubt / 2)
    return anchors[first] + doubt[:, None] * course + spread[:, None] * offsets


def by_leading_class(marks: Array, probabilities: Array) -> tuple[Array, Array]:
    """For several classes a row: its rarest class, and chances in which that one leads.

    They have a last column for the island of the rows with no class.
    """
    codes, chances = rarest_class(marks), np.column_stack([probabilities, np.zeros(len(marks))])
    chances[np.arange(len(codes)), codes] += 1
    return codes, chances


def framed(places: Array) -> Array:
    """The places as fractions of a picture's width and height, from its top left corner."""
    span = np.ptp(places, axis=0)
    inside = np.where(span > 0, (places - places.min(axis=0)) / np.where(span > 0, span, 1), 0.5)
    inside[:, 1] = 1 - inside[:, 1]
    return MARGIN + (1 - 2 * MARGIN) * inside


def _in_disc(offsets: Array) -> Array:
    """Evened out over the unit disc, so that outliers do not shrink the rest to a dot."""
    scaled = offsets / np.maximum(offsets.std(axis=0), 1e-12)
    lengths = np.linalg.norm(scaled, axis=1)
    order = np.argsort(np.argsort(lengths, kind="stable"))
    angles = np.where(lengths > 1e-9, np.arctan2(*scaled.T[::-1]), 2 * np.pi * GOLDEN_TURN * order)
    return np.sqrt(order / len(order))[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])


def _slots(count: int) -> Array:
    index = np.arange(count)
    radii = np.ones(count) if count <= RING else np.sqrt(index + 0.5)
    angles = 2 * np.pi * index * (1 / count if count <= RING else GOLDEN_TURN)
    return radii[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])

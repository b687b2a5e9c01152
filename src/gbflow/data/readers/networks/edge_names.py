"""What the names of an edge file's columns say."""

from gbflow.data.columns.names import is_named_as_id, is_named_as_index
from gbflow.data.columns.strings import words_of

# The two ends, in order of preference.
ENDS = [
    tuple(pair.split("-"))
    for pair in """source-target from-to src-dst src-dest src-tgt src-trg source-destination
    origin-destination start-end u-v head-tail sender-receiver sender-recipient citing-cited
    follower-followee follower-followed parent-child ego-alter caller-callee user-friend
    quelle-ziel von-nach origen-destino source-cible 1-2 a-b i-j x-y""".split()  # noqa: SIM905
]
FILLERS = {"id", "node", "vertex", "name"}
WEIGHTS = (
    *("weight", "weights", "gewicht", "poids", "peso"),
    *("w", "value", "strength", "count", "similarity", "combined score"),
)
NEIGHBOURS = {"neighbour", "neighbor", "friend", "contact", "link", "partner", "nomination"}
TIMES = {"time", "timestamp", "ts", "date", "datetime", "year", "day", "created", "unix", "epoch"}


def end_pairs(names: list[str]) -> list[tuple[int, int]]:
    """Pairs of columns that are named as two ends, such as from and to, or gene_a and gene_b."""
    words = [_meaning(name) for name in names]
    pairs = []
    for one, other in ENDS:
        for source, found in enumerate(words):
            twin = [other if word == one else word for word in found]
            if one in found and twin in words and not names[source].isdigit():
                pairs.append((source, words.index(twin)))
    if not pairs:  # such as source and to
        sources, targets = ([[end[side]] for end in ENDS if len(end[0]) > 1] for side in (0, 1))
        starts = [column for column, found in enumerate(words) if found in sources]
        pairs = [(a, b) for a in starts for b, found in enumerate(words) if found in targets]
    return [pair for pair in pairs if not is_time(names[pair[0]]) and pair[0] != pair[1]]


def lists_neighbours(names: list[str]) -> bool:
    """As student,friend_1,friend_2 and node,neighbours do, but id,gene1,gene2 does not."""
    stems = {kind_of_node(name) for name in names[1:]}
    if len(stems) != 1 or (len(names) == 2 and not names[1].casefold().endswith("s")):
        return False
    stem = stems.pop().removesuffix("s")
    numbers_edges = is_id(names[0]) or numbers_the_edges(names[0]) or stem in ("", "v", "x")
    return stem in NEIGHBOURS or (len(names) > 2 and not numbers_edges)


def weight_column(names: list[str]) -> int | None:
    keys = [" ".join(words_of(name)) for name in names]
    found = [keys.index(name) for name in WEIGHTS if name in keys]
    found += [column for column, key in enumerate(keys) if key.endswith(" weight")]
    return next(iter(found), None)


def is_time(name: str) -> bool:
    return bool(TIMES.intersection(words_of(name)))


def is_id(name: str) -> bool:
    return is_named_as_id(name) or is_named_as_index(name) or words_of(name) == ["key"]


def numbers_the_edges(name: str) -> bool:
    return (
        not name
        or is_named_as_index(name)
        or words_of(name) in (["edge"], ["edge", "id"], ["link", "id"])
    )


def kind_of_node(name: str) -> str:
    """user, for the column user_id."""
    return " ".join(word for word in _meaning(name) if not word.isdigit()).removesuffix("id")


def _meaning(name: str) -> list[str]:
    """Also for a name such as FromNodeId or fromnodeid."""
    words = [word.removesuffix("nodeid") or word for word in words_of(name)]
    return [word for word in words if word not in FILLERS] or words

"""Which columns of an edge file are used, and what the user is told."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from saving import BY_POSITION, csv, loaded, quietly, written
from scipy.spatial.distance import pdist, squareform

from gbflow import GBFlowWarning, InputError

SIZE = 12
NODES = "id,kind\n" + "".join(f"{node},{'ab '[min(node - 1, 2)]}\n" for node in range(1, SIZE + 1))
PATH = [(node, node + 1) for node in range(1, SIZE)]


def path(header, third):
    rows = [f"{u},{v},{third(u)}" for u, v in PATH]
    return "\n".join(filter(None, [header, *rows]))


def weights(data):
    return data.adjacency.diagonal(1)[: SIZE - 1].tolist()


@pytest.mark.parametrize(
    ("third", "held"),
    [
        (lambda u: 1_700_000_000 + 86_400 * u, "times"),
        (lambda u: 1.7e12 + u, "times"),
        (lambda u: f"2024-03-{u:02}", "times"),
        (lambda u: 20240300 + u, "times"),
        (lambda u: 2000 + u % 3, "times"),
        (lambda u: 100 + u, "ids"),
        (lambda u: 4_403_589 + 37 * u, "ids"),
        (lambda u: "friend", "words"),
    ],
)
def test_a_time_or_an_id_is_never_a_weight(third, held, tmp_path):
    with pytest.warns(GBFlowWarning, match=f"seems to hold {held}.*--weight 3"):
        assert set(weights(loaded(tmp_path, NODES, edges=path("", third)))) == {1}


def test_flags_name_the_columns_and_the_notes_say_which(tmp_path):
    edges = path("one,two,calls", lambda u: u / 2)
    with pytest.warns(GBFlowWarning, match="'calls' was not used.*--weight"):
        assert set(weights(loaded(tmp_path, NODES, edges=edges, bipartite=False))) == {1}
    options = {"edges": edges, "source": "two", "target": 1, "bipartite": False}
    with quietly():
        assert set(weights(loaded(tmp_path, NODES, weight="none", **options))) == {1}
        data = loaded(tmp_path, NODES, weight="calls", **options)
    assert weights(data) == [u / 2 for u, _ in PATH]
    assert (
        "from column 'two' to column 'one', and have the weights in column 'calls'" in data.notes[1]
    )
    with pytest.raises(InputError, match="Did you mean 'calls'"):
        loaded(tmp_path, NODES, weight="call", **options)


def test_repeated_edges_count_once_with_a_word_or_add_up(tmp_path):
    edges = "1,2\n1,2\n2,1\n2,3\n"
    with pytest.warns(GBFlowWarning, match="repeats 1 of its 4 edges.*--repeated-edges sum"):
        assert weights(loaded(tmp_path, NODES, edges=edges))[:2] == [1, 1]
    with quietly():
        assert weights(loaded(tmp_path, NODES, edges=edges, repeated_edges="once"))[:2] == [1, 1]
        assert weights(loaded(tmp_path, NODES, edges=edges, repeated_edges="sum"))[:2] == [3, 1]


def test_two_kinds_of_node(tmp_path):
    edges = "user_id,item_id\n1,1\n2,1\n3,2\n"
    with pytest.warns(GBFlowWarning, match="user_id 1 and item_id 1.*--bipartite"):
        loaded(tmp_path, NODES, edges=edges)
    with quietly():
        users = loaded(tmp_path, NODES, edges=edges, bipartite=True)
        items = loaded(tmp_path, NODES.replace("id", "item_id"), edges=edges, bipartite=True)
        loaded(tmp_path, NODES, edges=edges.replace("item", "friend"))
    assert users.ids[SIZE:] == ["item:1", "item:2"]
    assert users.adjacency[[SIZE]].indices.tolist() == [0, 1]
    assert items.ids[SIZE:] == ["user:1", "user:2", "user:3"]


def test_an_id_may_start_like_a_comment(tmp_path):
    edges = "# invented\nsource,target\n#a,#b\n#b,#new\n#new,#c\n"
    data = loaded(tmp_path, "id,kind\n#a,x\n#b,y\n#c,\n", edges=edges)
    assert (data.ids[3:], data.adjacency.nnz) == (["#new"], 6)


def test_small_whole_weights_are_not_neighbours(tmp_path):
    with quietly():
        data = loaded(tmp_path, NODES, edges=path("", lambda u: 1 + u % 3))
    assert weights(data) == [1 + u % 3 for u, _ in PATH]


def test_a_third_column_that_could_be_either_is_told_and_can_be_settled(tmp_path):
    edges = path("", lambda u: (u + 4) % SIZE + 1)
    with pytest.warns(GBFlowWarning, match="--edge-layout neighbours"):
        loaded(tmp_path, NODES, edges=edges)
    with quietly():
        assert loaded(tmp_path, NODES, edges=edges, edge_layout="neighbours").adjacency.nnz == 44


def test_a_sheet_of_edges_beside_a_sheet_of_nodes(tmp_path):
    def write(stream):
        with pd.ExcelWriter(stream) as book:
            pd.DataFrame({"column": ["id", "kind"], "is": "a column"}).to_excel(
                book, sheet_name="About"
            )
            pd.DataFrame(PATH, columns=["from", "to"]).to_excel(book, sheet_name="Who", index=False)
            pd.DataFrame(PATH[:2]).to_excel(book, sheet_name="Old", index=False, header=False)
            nodes = {"id": range(1, SIZE + 1), "kind": ["a", "b"] + [None] * (SIZE - 2)}
            pd.DataFrame(nodes).to_excel(book, sheet_name="People", index=False)

    book = written(write)
    with quietly():
        assert loaded(tmp_path, book, edges=book).adjacency.nnz == 2 * len(PATH)
        assert loaded(tmp_path, book, edges=book, edge_sheet="old").adjacency.nnz == 4


def test_a_rectangle_joins_its_rows_to_its_columns(tmp_path):
    edges = ",choir,chess,band\nann,1,0,1\nbob,0,1,0\ncy,1,,0\ndi,0,1,1\n"
    data = loaded(tmp_path, "id,kind\nann,x\nbob,y\ncy,\ndi,\n", edges=edges)
    assert (data.ids[4:], data.adjacency.nnz) == (["choir", "chess", "band"], 12)


@pytest.mark.parametrize("key", ["edges", "features"])
def test_a_join_by_position_is_told_when_the_ids_say_otherwise(key, tmp_path):
    header, *rows = NODES.splitlines()
    matrix = {key: BY_POSITION["npy"](nx.to_numpy_array(nx.path_graph(SIZE)))}
    with pytest.warns(GBFlowWarning, match="ids 1…12 are out of order"):
        loaded(tmp_path, "\n".join([header, *rows[::-1]]), **matrix)


def test_distances_are_told_from_similarities(tmp_path):
    distances = squareform(pdist(np.random.default_rng(0).normal(size=(SIZE, 3))))
    with pytest.warns(GBFlowWarning, match="matrix of distances"):
        loaded(tmp_path, NODES, edges=BY_POSITION["csv"](distances))
    with quietly():
        for width in (0.3, 1, 30):
            loaded(tmp_path, NODES, edges=BY_POSITION["csv"](np.exp(-distances / width)))


def test_a_graph_file_is_read_in_its_declared_encoding(tmp_path):
    xml = '<?xml version="1.0" encoding="GBK"?><graphml><edge source="猫" target="犬"/></graphml>'
    with quietly():
        assert loaded(tmp_path, "id,kind\n猫,a\n犬,b\n", edges=xml.encode("gbk")).adjacency.nnz == 2


@pytest.mark.parametrize(
    "edges",
    [
        "*Vertices 3\n*Edgeslist\n2 1 3\n",
        '% invented\n*Network n\n*Vertices 3\n1 "a b"\n2 c\n3 d\n*Arcs\n1 2 1 c Red\n*Edges\n2 3\n',
        "*Vertices 3\n*Matrix\n0 1 0\n1 0 1\n0 1.0 0\n",
        'Creator "x"\ngraph\n[\n'
        + "".join(f"node [ id {n} ]\n" for n in (1, 2, 3))
        + "edge [ source 1 target 2 ] edge [ source 2 target 1 ] edge [ source 2 target 3 ] ]",
        ",0,1\n0,1,2\n1,2,3\n",
        "id,friend_id,since\n1,2,2020-01-01\n2,3,2021-01-01\n",
        "id,who,whom\n5,1,2\n6,2,3\n",
        "12 2\n1 2\n2 3\n",
        written(lambda stream: np.savetxt(stream, PATH[:2])),
        "X,V1,V2\n3,1,2\n4,2,3\n",
        "%MatrixMarket matrix coordinate pattern symmetric\n12 12 2\n2 1\n3 2\n",
        "Contacts, spring 2024\n\nedge_id,Sender,Receiver\n7,1,2\n8,2,3\nSource: invented,,\n",
    ],
)
def test_dialects(edges, tmp_path):
    data = loaded(tmp_path, NODES, edges=edges)
    assert (weights(data)[:2], data.adjacency.nnz, len(data.ids)) == ([1, 1], 4, SIZE)


def test_an_edge_list_without_targets_is_refused(tmp_path):
    with pytest.raises(InputError, match="only one end"):
        loaded(tmp_path, NODES, edges=csv(pd.DataFrame(PATH, columns=["source", "weight"])))


def test_a_matrix_that_names_other_nodes_is_not_joined_by_position(tmp_path):
    matrix = nx.to_pandas_adjacency(nx.path_graph("abcdefghijkl"))
    with pytest.raises(InputError, match="none of its ids"):
        loaded(tmp_path, NODES, edges=csv(matrix, index=True))


def test_ids_from_one_are_told_from_an_index_from_zero_in_a_long_table(tmp_path):
    size = 3000
    nodes = pd.DataFrame({"paper": np.arange(size) + 1, "kind": ["a", "b"] * (size // 2)})
    edges = "".join(f"{node} {node + 1}\n" for node in range(1, size))
    assert loaded(tmp_path, csv(nodes, index=True), edges=edges).ids[::2999] == ["1", "3000"]

import gzip
import io

import networkx as nx
import numpy as np
import pytest
from scipy import sparse
from scipy.io import mmwrite

from gbflow import GBFlowWarning, InputError
from gbflow.runs.datasets.user_data import load_user_data

NODES = "id,kind\nc,x\na,y\nb,\n"
WEIGHTS = np.array([[0, 0, 2.5], [0, 0, 1], [2.5, 1, 0]])


def saved(write, *arguments, **options):
    stream = io.BytesIO()
    write(stream, *arguments, **options)
    return stream.getvalue()


GRAPH = nx.Graph([("a", "b", {"weight": 1}), ("b", "c", {"weight": 2.5})])
FORMS = {
    "csv": "source,target,weight\na,b,1\nb,c,2.5\n",
    "reordered": "Weight;Target;Source\n1;b;a\n2,5;c;b\n",
    "both ways": "source,target,weight\na,b,1\nb,a,1\nb,c,2.5\nc,b,2.5\n",
    "twice, and a loop": "a,b,1\na,b,1\nb,c,2\nb,c,2.5\nc,c,4\n",
    "whitespace": '# a comment, with "a quote\n% another\na  b 1\n\nb\tc 2.5 # heavy\n',
    "other header": "citing,cited,weight\na,b,1\nb,c,2.5\n",
    "other case": "a,B,1\nb,c,2.5\n",
    "utf-16": "a b 1\r\nb c 2.5".encode("utf-16"),
    "gzip": gzip.compress(b"a b 1\nb c 2.5\n"),
    "graphml": saved(lambda stream: nx.write_graphml(GRAPH, stream)),
    "graphml, saved again": "\n".join(nx.generate_graphml(GRAPH)).encode("utf-16"),
    "mtx": saved(mmwrite, sparse.coo_array(WEIGHTS)),
    "npz": saved(sparse.save_npz, sparse.csr_array(np.triu(WEIGHTS))),
    "npy": saved(np.save, WEIGHTS),
}


@pytest.fixture
def read(tmp_path):
    def read(table=NODES, **files):
        data = {"label": "kind"}
        for key, content in {"table": table, **files}.items():
            (tmp_path / key).write_bytes(content.encode() if isinstance(content, str) else content)
            data[key] = str(tmp_path / key)
        return load_user_data({"data": data, "columns": {}})

    return read


@pytest.mark.parametrize("name", FORMS)
def test_every_form_gives_the_same_graph_joined_by_id(read, name):
    data = read(edges=FORMS[name])
    assert data.ids == ["c", "a", "b"]
    assert np.array_equal(data.adjacency.toarray(), WEIGHTS)


def test_numeric_ids_are_names_not_positions(read):
    data = read("id,kind\n2,x\n0,y\n1,\n", edges="0 1\n")
    assert data.adjacency.toarray().tolist() == [[0, 0, 0], [0, 0, 1], [0, 1, 0]]


def test_an_id_only_in_the_edges_becomes_a_node(read):
    with pytest.warns(GBFlowWarning, match="not in the table: z"):
        data = read(
            "id,size,kind\na,1,x\nb,5,y\n", edges="a,b\nb,z\n", features=saved(np.save, np.eye(2))
        )
    assert (data.ids, data.codes.tolist()) == (["a", "b", "z"], [0, 1, -1])
    assert np.isfinite(data.points).all()
    assert len(data.points) == 3


@pytest.mark.parametrize("weight", ["-1", "nan", "inf", "heavy", ""])
def test_a_bad_weight_is_refused_with_its_edge_and_line(read, weight):
    with pytest.raises(InputError, match="edges, line 4: the edge from 'b' to 'c'"):
        read(edges=f"source,target,weight\na,b,1\n\nb,c,{weight}\n")


MARKET = "%%MatrixMarket matrix coordinate real general\n"


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"edges": "a,b\nc,\n"}, "line 2: an edge needs two ids"),
        ({"edges": "1,2\n2,3\n"}, "none of its ids"),
        ({"edges": "a,b\n", "table": "id,kind\na,x\na,y\n"}, "line 3.*repeated"),
        ({"edges": "a,b\n", "table": "size,kind\n1.5,x\n2,y\n"}, "--id"),
        ({"edges": MARKET + "3 3 1\n1 2 -4\n"}, "line 3: the edge from row 1 to row 2"),
        ({"edges": MARKET + "3 3 2\n1 2 4\n"}, "cannot be read"),
        ({"edges": MARKET + "4 4 1\n1 2 4\n"}, "4 × 4, but the table has 3"),
        ({"edges": MARKET + "9999999999 9999999999 1\n1 2 4\n"}, "limit"),
        ({"edges": "<graphml><graph><node id='a'>"}, "not valid GraphML"),
        ({"edges": '<!DOCTYPE g [<!ENTITY e "a">]><graphml>&e;</graphml>'}, "not valid GraphML"),
        ({"features": saved(np.save, np.ones((4, 2)))}, "4 rows, but the table has 3"),
        ({"features": saved(np.save, np.ones((3, 2)))[:-9]}, "cannot be read"),
        ({"features": saved(np.save, np.full((3, 2), np.inf))}, "infinity"),
        ({"features": saved(np.save, np.array([{}, {}, {}]))}, "never loaded"),
        ({"features": saved(np.savez, a=np.ones(3), b=np.ones(3))}, "Save just one"),
        ({"features": "1,2\n3,4\n5,6\n"}, "not an npy"),
    ],
)
def test_a_bad_network_is_refused(read, files, message):
    with pytest.raises(InputError, match=message):
        read(**files)


def test_features_are_the_same_sparse_or_dense(read):
    words = (np.random.default_rng(0).random((80, 300)) < 0.05).astype(float)
    table = "kind\nx\ny\n" + "?\n" * 78
    forms = [saved(np.save, words), saved(np.savez, words), saved(mmwrite, words)]
    forms += [saved(write, sparse.csr_array(words)) for write in (sparse.save_npz, mmwrite)]
    first, *others = (read(table, features=form).points for form in forms)
    assert first.shape == (80, 64)
    assert all(np.allclose(first, other, atol=1e-5) for other in others)

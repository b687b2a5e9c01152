"""Invented tables and networks, saved in every supported way."""

import bz2
import gzip
import io
import json
import lzma
import tarfile
import tempfile
import warnings
import zipfile
from contextlib import contextmanager
from pathlib import Path
from xml.sax.saxutils import escape

import networkx as nx
import numpy as np
import pandas as pd
import pyreadstat
from scipy import sparse
from scipy.io import mmwrite

from gbflow import GBFlowWarning
from gbflow.data.readers.tables.table import read_table
from gbflow.runs.datasets.user_data import load_user_data


@contextmanager
def quietly():
    """Fails if anything is warned of."""
    with warnings.catch_warnings():
        warnings.simplefilter("error", GBFlowWarning)
        yield


def loaded(folder, table, label="kind", **options):
    """The data set, where `table`, `edges` and `features` are the files' contents."""
    data = {"table": table, "label": label} | options
    for key in {"table", "edges", "features"} & data.keys():
        content = data[key]
        (folder / key).write_bytes(content.encode() if isinstance(content, str) else content)
        data[key] = str(folder / key)
    return load_user_data({"data": data, "columns": {}})


def table_in(folder, content, **options):
    (folder / "table").write_bytes(content.encode() if isinstance(content, str) else content)
    return read_table(folder / "table", {"label": "kind"} | options)


def trees(seed, size=40):
    """Ids, numbers, gaps, categories, truth values and dates, and a label in every fifth row."""
    random = np.random.default_rng(seed)
    truth = np.arange(size) % 2
    days = pd.to_timedelta(random.integers(0, 400, size) + 99 * truth, "D")
    frame = pd.DataFrame(
        {
            "id": [f"t{number:03}" for number in random.permutation(size)],
            "height": (random.normal(10, 2, size) + 3 * truth).round(2),
            "price": random.integers(100_000, 900_000, size),
            "town": random.choice(["Zürich", "São Paulo", "Köln, Nord", "l'Aquila"], size),
            "tall": random.random(size) < 0.3 + 0.4 * truth,
            "seen": pd.Timestamp("2023-01-01") + days,
            "kind": np.where(np.arange(size) % 5, None, np.array(["oak", "elm"])[truth]),
        }
    )
    frame.loc[random.choice(size, 3), "height"] = np.nan
    frame.loc[random.choice(size, 3), "town"] = None
    return frame


def written(write):
    stream = io.BytesIO()
    write(stream)
    return stream.getvalue()


def zipped(files):
    def write(stream):
        with zipfile.ZipFile(stream, "w") as archive:
            for name, content in files.items():
                archive.writestr(name, content)

    return written(write)


def tarred(content):
    def write(stream):
        with tarfile.open(fileobj=stream, mode="w:gz") as archive:
            member = tarfile.TarInfo("trees.csv")
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))

    return written(write)


def csv(frame, **options):
    return frame.to_csv(**{"index": False} | options).encode()


def arff(frame):
    def cell(value):
        return "?" if pd.isna(value) else "'" + str(value).replace("'", r"\'") + "'"

    header = [f"@attribute '{name}' string" for name in frame]
    rows = [", ".join(map(cell, row)) for row in frame.itertuples(index=False)]
    return "\n".join(["% invented", "@RELATION trees", *header, "@data", *rows]).encode()


def ods(frame):
    def cell(value):
        if pd.isna(value):
            return "<table:table-cell/>"
        if isinstance(value, float | int) and not isinstance(value, bool):
            return f'<table:table-cell office:value-type="float" office:value="{value}"/>'
        text = f"<text:p>{escape(str(value))}</text:p>"
        return f'<table:table-cell office:value-type="string">{text}</table:table-cell>'

    rows = [list(frame), *frame.itertuples(index=False)]
    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    sheet = f'<office:spreadsheet><table:table table:name="Trees">{body}</table:table>'
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f"<office:document-content>{sheet}</office:spreadsheet>"
            "</office:document-content>",
        }
    )


def statistical(kind, frame, **options):
    with tempfile.TemporaryDirectory() as folder:
        getattr(pyreadstat, f"write_{kind}")(frame, f"{folder}/table", **options)
        return Path(folder, "table").read_bytes()


def as_json(frame, **options):
    return frame.to_json(date_format="iso", **options).encode()


def r_table(frame, separator):
    """As write.table does: the ids are the row names, and the header has none for them."""
    named = frame.set_index("id")
    return csv(named, sep=separator, index=True, index_label=False, quoting=2)


TABLES = {
    "csv": csv,
    "tsv": lambda frame: csv(frame, sep="\t", lineterminator="\r\n"),
    "german": lambda frame: csv(frame, sep=";", decimal=",", date_format="%d.%m.%Y"),
    "american": lambda frame: csv(frame, na_rep="", date_format="%b %d, %Y %I:%M %p UTC"),
    "quoted": lambda frame: csv(frame, quoting=1),
    "utf-16": lambda frame: csv(frame).decode().encode("utf-16"),
    "with the index": lambda frame: csv(frame.set_index("id").rename_axis(None), index=True),
    "write.table": lambda frame: r_table(frame, " "),
    "write.table with tabs": lambda frame: r_table(frame, "\t"),
    "copied from Markdown": lambda frame: b"```csv\n" + csv(frame) + b"```\n",
    "gzip": lambda frame: gzip.compress(csv(frame)),
    "bz2": lambda frame: bz2.compress(csv(frame)),
    "xz": lambda frame: lzma.compress(csv(frame)),
    "zip": lambda frame: zipped({"a/t.csv": csv(frame), "__MACOSX/._t.csv": "", "README": "x"}),
    "tar": lambda frame: tarred(csv(frame)),
    "xlsx": lambda frame: written(lambda s: frame.to_excel(s, index=False)),
    "xlsx from C4": lambda f: written(lambda s: f.to_excel(s, index=False, startrow=3, startcol=2)),
    "ods": ods,
    "parquet": lambda frame: written(frame.to_parquet),
    "parquet with the index": lambda frame: written(frame.set_index("id").to_parquet),
    "json lines": lambda frame: as_json(frame, orient="records", lines=True),
    "json records": lambda frame: as_json(frame, orient="records", indent=1),
    "json columns": as_json,
    "json split": lambda frame: as_json(frame, orient="split"),
    "arff": arff,
}


def network(seed, name, size=14):
    """A weighted ring with chords. `name` turns a node's number into its id."""
    random = np.random.default_rng(seed)
    graph = nx.compose(nx.cycle_graph(size), nx.gnm_random_graph(size, size, seed))
    edges = [(name(u), name(v), round(random.uniform(0.5, 3), 2)) for u, v in graph.edges]
    shuffled = nx.Graph()
    shuffled.add_weighted_edges_from(edges[i] for i in random.permutation(len(edges)))
    return shuffled


def edge_frame(graph, *names):
    return nx.to_pandas_edgelist(graph).set_axis(names or ["source", "target", "weight"], axis=1)


def named_within(graph):
    """As igraph writes it: the ids are made up, and the names are an attribute."""
    return nx.relabel_nodes(
        nx.convert_node_labels_to_integers(graph, label_attribute="name"), "n{}".format
    )


def by_networkx(write):
    return lambda graph: written(lambda stream: write(graph, stream))


NETWORKS = {
    "csv": lambda graph: csv(edge_frame(graph)),
    "columns in another order": lambda graph: csv(edge_frame(graph).iloc[:, ::-1]),
    "with the index": lambda graph: csv(edge_frame(graph, "V1", "V2", "weight"), index=True),
    "with more columns": lambda graph: csv(
        edge_frame(graph, "From Node", "To Node", "Edge Weight")
        .assign(source="survey", timestamp=lambda f: 1_700_000_000 + f.index)
        .iloc[:, [4, 3, 0, 1, 2]]
    ),
    "header in a comment": lambda graph: (
        b"# invented\n#"
        + csv(edge_frame(graph, "gene_a", "gene_b", "count").iloc[:, ::-1], sep="\t")
    ),
    "spaces": by_networkx(nx.write_weighted_edgelist),
    "dictionaries": by_networkx(nx.write_edgelist),
    "xlsx": lambda graph: written(lambda s: edge_frame(graph).to_excel(s, index=False)),
    "parquet": lambda graph: written(edge_frame(graph).to_parquet),
    "json lines": lambda graph: as_json(edge_frame(graph), orient="records", lines=True),
    "named matrix": lambda graph: csv(nx.to_pandas_adjacency(graph), index=True),
    "named matrix, as in R": lambda g: csv(
        nx.to_pandas_adjacency(g), index=True, index_label=False
    ),
    "matrix in Parquet": lambda graph: written(
        nx.to_pandas_adjacency(graph).rename(columns=str, index=str).to_parquet
    ),
    "matrix below its names": lambda graph: csv(nx.to_pandas_adjacency(graph)),
    "graphml": by_networkx(nx.write_graphml),
    "graphml with names": lambda graph: by_networkx(nx.write_graphml)(named_within(graph)),
    "gexf": by_networkx(nx.write_gexf),
    "gml": by_networkx(nx.write_gml),
    "pajek": by_networkx(nx.write_pajek),
    "node-link": lambda graph: json.dumps(nx.node_link_data(graph)).encode(),
    "adjacency data": lambda graph: json.dumps(nx.adjacency_data(graph)).encode(),
    "cytoscape": lambda graph: json.dumps(nx.cytoscape_data(graph)).encode(),
}
UNWEIGHTED = {
    "pairs": lambda graph: csv(edge_frame(graph).iloc[:, :2], header=False),
    "adjlist": by_networkx(nx.write_adjlist),
    "colons": lambda g: "".join(f"{u}: {' '.join(map(str, g[u]))}\n" for u in g).encode(),
    "all neighbours": lambda g: "".join(",".join(map(str, [u, *g[u]])) + "\n" for u in g).encode(),
    "neighbours in a cell": lambda graph: csv(
        pd.DataFrame({"node": list(graph), "neighbours": [list(graph[node]) for node in graph]})
    ),
    "friend_1, friend_2": lambda graph: csv(
        pd.DataFrame([dict(enumerate(map(str, graph[u]))) for u in graph], list(graph)).add_prefix(
            "friend_"
        ),
        index=True,
        index_label="id",
    ),
    "json pairs": lambda graph: json.dumps(list(graph.edges)).encode(),
    "json neighbours": lambda graph: json.dumps(nx.to_dict_of_lists(graph)).encode(),
    "time first": lambda g: "".join(
        f"17000000{i:02} {u} {v}\n" for i, (u, v) in enumerate(g.edges)
    ).encode(),
    "sif": lambda graph: "".join(f"{u}\tpp\t{v}\n" for u, v in graph.edges).encode(),
}
BY_POSITION = {
    "text": lambda matrix: written(lambda stream: np.savetxt(stream, matrix)),
    "csv": lambda matrix: csv(pd.DataFrame(matrix), header=False),
    "csv with V1": lambda matrix: csv(pd.DataFrame(matrix).rename(columns="V{}".format)),
    "mtx": lambda matrix: written(lambda stream: mmwrite(stream, sparse.coo_array(matrix))),
    "npz": lambda matrix: written(lambda s: sparse.save_npz(s, sparse.csr_array(matrix))),
    "npy": lambda matrix: written(lambda stream: np.save(stream, matrix)),
}

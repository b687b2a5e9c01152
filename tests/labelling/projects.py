"""A small table with its output folder, and its page without a browser."""

import numpy as np
from conftest import read_rows, write_rows
from openpyxl import Workbook

from gbflow.cli import label
from gbflow.cli.arguments import parser
from gbflow.cli.experiment import config_from, plan_for
from gbflow.labelling.page.server import application

CLASSES = ("ant", "bée", "cow")


class Project:
    """A table of three clusters whose column x names each row, and its output folder."""

    def __init__(self, folder, classify, ids=None, given=3):
        self.path, self.out, self.classify = folder / "table.csv", folder / "out", classify
        points = np.random.default_rng(0).normal(size=(60, 3)) + 6 * (np.arange(60) % 3)[:, None]
        self.rows, self.truth = [], {}
        for row, (x, y, z) in enumerate(points.round(5).tolist()):
            self.truth[str(x)] = name = CLASSES[row % 3]
            cells = {"x": str(x), "y": y, "z": z, "site": "Köln" if row % 2 else "Bonn"}
            self.rows.append(({"id": ids(row)} if ids else {}) | cells)
            self.rows[-1]["kind"] = name if row < given else ""
        self.given = {row["x"]: row["kind"] for row in self.rows if row["kind"]}

    def run(self, *flags):
        save(self.path, self.rows)
        return self.classify(self.path, "--label", "kind", *flags, out=self.out)

    def answer(self, count=4, saver=None):
        """Answer the first rows of the sheet, and return the labels that there should now be."""
        sheet = read_rows(self.out / "next_labels.csv")
        for line in sheet[:count]:
            line["answer"] = self.given[line["x"]] = self.truth[line["x"]]
        (saver or save)(self.out / "next_labels.csv", sheet)
        return [line["x"] for line in sheet[:count]]

    def labels_after(self, outcome):
        pairs = zip(self.rows, outcome.rows, strict=True)
        return {own["x"]: row["label"] for own, row in pairs if row["status"] == "given"}

    def row(self, x):
        return next(row for row in self.rows if row["x"] == x)


def save(path, rows, **dialect):
    write_rows(path, [list(rows[0]), *(row.values() for row in rows)], **dialect)


def as_workbook(path, rows):
    book = Workbook()
    for cells in (["My answers"], list(rows[0]), *(list(row.values()) for row in rows)):
        book.active.append(cells)
    book.save(path.with_suffix(".xlsx"))


class Page:
    """`gbflow label` in this process. Dropping it is a kill: it writes nothing on the way out."""

    def __init__(self, project, *more):
        save(project.path, project.rows)
        arguments = ["label", project.path, "--label", "kind", "--out", project.out, *more]
        flags = parser().parse_args(list(map(str, arguments)))
        self.controller = label._controller(plan_for(config_from(flags), flags), flags, 0)
        self._client = application(self.controller, [], "t").test_client()

    def get(self, path="state", **query):
        return self._client.get(path, query_string=query | {"token": "t"}).json

    def post(self, path, **body):
        reply = self._client.post(f"{path}?token=t", json=body | {"turn": self.get()["turn"]})
        self.controller._refitter.wait()
        return reply.json

    @property
    def row(self):
        return self.get()["question"]["row"]

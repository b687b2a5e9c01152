"""Whatever people do, in whatever order, the labels are what they said."""

import random
import shutil
from copy import deepcopy

import pytest
from conftest import read_rows
from projects import Page, Project, as_workbook, save

from gbflow.cli.folder import gather
from gbflow.runs.config.settings import DatasetSettings
from gbflow.runs.steps.answering import read_data, record_for

QUICK = ("--kernel", "diffusion", "--t", 5, "--gamma", 0.001, "--next-labels", 4)


class History:
    """The product, beside a simple model: the names said of each row, and what each now means."""

    def __init__(self, folder, classify, seed):
        self.random = random.Random(seed)
        ids = (lambda row: f"s{row * 37 % 61}") if seed % 2 else None
        self.project = Project(folder, classify, ids)
        self.said, self.meaning = {}, {name: name for name in ("ant", "bée", "cow", "dog")}
        self.page, self.past, self.undone, self.brought = None, [], [], []
        self.rerun()

    def labels(self):
        said = {x: [name] for x, name in self.project.given.items()} | self.said
        classes = {x: {self.meaning[name] for name in names} for x, names in said.items()}
        return {x: min(names) for x, names in classes.items() if len(names) == 1}

    def stored_labels(self):
        """What a run would find, from a copy of the folder."""
        project = self.project
        copy = shutil.copytree(project.out, project.out.with_name("copy"))
        options = {"table": str(project.path), "label": "kind"}
        record = record_for(*read_data(DatasetSettings(data=options, columns={})), options, {})
        gather(record, copy, {})
        shutil.rmtree(copy)
        data = record.answered.data
        return {project.rows[row]["x"]: data.classes[data.codes[row]] for row in data.labelled}

    def name(self):
        return self.random.choice(list(self.meaning))

    def opened(self):
        self.page = self.page or Page(self.project, *QUICK, "--by", "ann")
        return self.page

    def act(self, path, **body):
        self.past.append(deepcopy((self.said, self.meaning)))
        self.undone = []
        assert "error" not in self.opened().post(path, **body)

    def answer(self):
        x, name = self.project.rows[self.opened().row]["x"], self.name()
        self.act("answer", answer=name)
        self.said[x] = [self.meaning[name]]

    def change(self):
        if self.said:
            row = self.project.rows.index(self.project.row(self.random.choice(list(self.said))))
            self.opened().post("pick", row=row)
            self.answer()

    def undo(self, path="undo"):
        source, target = (self.past, self.undone)[:: 1 if path == "undo" else -1]
        if source:
            target.append((self.said, self.meaning))
            self.said, self.meaning = source.pop()
            assert "error" not in self.page.post(path)

    def redo(self):
        self.undo()
        self.undo()
        self.undo("redo")

    def rename(self):
        classes = sorted(set(self.labels().values()))
        old = self.random.choice(classes)
        merged = [name for name in classes if name != old and len(classes) > 3]
        freed = [name for name, now in self.meaning.items() if now == old != name]
        new = self.random.choice([*merged, *freed, f"class {len(self.meaning)}"])
        if on_page := self.random.random() < 0.5:
            self.act("rename", old=old, new=new)
        self.meaning = {n: new if now == old else now for n, now in self.meaning.items()}
        self.meaning[new] = new
        if not on_page:
            self.rerun("--rename", f"{old}={new}")

    def filled(self):
        """The open sheet, which may be older than the page's answers, with some answers."""
        sheet = read_rows(self.project.out / "next_labels.csv")
        for line in self.random.sample(sheet, 2):
            if not line.get("gbflow_disputed"):
                line["answer"] = self.name()
                self.said.setdefault(line["x"], []).append(line["answer"])
        return sheet

    def sheet(self):
        saver = self.random.choice([save, as_workbook])
        saver(self.project.out / "next_labels.csv", self.filled())
        if self.random.random() < 0.3:
            (self.project.out / ".next_labels.json").unlink()
        self.rerun("--by", f"person {self.random.random()}")

    def second_person(self):
        self.brought.append(self.project.path.with_name(f"helper {len(self.brought)}.csv"))
        save(self.brought[-1], self.filled())
        self.rerun(*(f"--answers={p}" for p in self.random.sample(self.brought, len(self.brought))))

    def second_folder(self):
        own, name = self.project.out, self.name()
        self.kill()
        self.project.out = own.with_name(f"laptop {len(self.brought)}")
        page = Page(self.project, *QUICK, "--by", "bob")
        self.said.setdefault(self.project.rows[page.row]["x"], []).append(self.meaning[name])
        page.post("answer", answer=self.meaning[name])
        self.brought.append(self.project.out / "answers.csv")
        self.project.out = own
        self.rerun("--answers", self.brought[-1])

    def edit_table(self):
        self.kill()
        rows = self.project.rows
        self.random.shuffle(rows)
        rows.append(rows[0] | {"x": f"0.{len(rows)}1", "y": 1 / len(rows), "z": 0.1, "kind": ""})
        rows[-1].update({"id": f"n{len(rows)}"} if "id" in rows[0] else {})
        save(self.project.path, rows)

    def kill(self):
        self.page, self.past, self.undone = None, [], []

    def rerun(self, *flags):
        self.kill()
        assert self.project.labels_after(self.project.run(*QUICK, *flags)) == self.labels()


ON_THE_PAGE = ["answer", "answer", "change", "undo", "redo"]
OTHERS = ["rename", "sheet", "second_person", "second_folder", "edit_table", "kill", "rerun"]


@pytest.mark.parametrize("seed", range(2))
def test_the_labels_are_what_people_said(tmp_path, classify, seed):
    history = History(tmp_path, classify, seed)
    steps = (3 * ON_THE_PAGE + OTHERS) * 2
    history.random.shuffle(steps)
    for step in steps:
        getattr(history, step)()
        assert history.stored_labels() == history.labels(), step
        if history.page:
            shown = history.page.controller.sitting.labels.items()
            assert {history.project.rows[row]["x"]: name for row, name in shown} == history.labels()
    history.rerun()

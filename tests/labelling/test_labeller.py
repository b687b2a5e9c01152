"""`gbflow label`, as a process of its own, with its page in a real Chromium."""

import http.client
import json
import shutil
import signal
import subprocess
import sys
from urllib.parse import urlsplit

import numpy as np
import pytest
from conftest import NETWORK, read_rows, write_rows

playwright = pytest.importorskip("playwright.sync_api")
expect = playwright.expect

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
MARKUP = "<img src=x onerror=\"document.title='run'\"><b>bold</b>"
PLACE_OF_DOT = """dot => {
    const { left, top } = getComputedStyle(dot, "::before");
    return { x: parseFloat(left), y: parseFloat(top) };
}"""
ANIMALS = ("ant", "bee", "cow")


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("needs chromium on the PATH")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=chromium, args=[*QUIET, "--no-first-run"])


class Labeller:
    def __init__(self, out, *arguments):
        command = [
            sys.executable,
            "-m",
            "gbflow",
            "label",
            "--no-browser",
            "--out",
            out,
            *arguments,
        ]
        self.out, self.process = out, subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
        self.address = self.process.stdout.readline().split()[-1]

    def answers(self):
        return [(int(line["id"]), line["answer"]) for line in read_rows(self.out / "answers.csv")]

    def request(self, path, body=None, token=True, **headers):
        address = urlsplit(self.address)
        connection = http.client.HTTPConnection(address.netloc)
        target = f"{path}?{address.query}" if token else path
        headers["Content-Type"] = "application/json"
        connection.request("POST" if body else "GET", target, body and json.dumps(body), headers)
        response = connection.getresponse()
        return response.status, response.read()


@pytest.fixture
def start(tmp_path):
    started = []

    def run(*arguments):
        started.append(Labeller(tmp_path / "out", *arguments))
        return started[-1]

    yield run
    for labeller in started:
        labeller.process.kill()
        labeller.process.communicate()


@pytest.fixture
def visit(browser):
    """Open a page, which must raise no error and fetch nothing from elsewhere."""
    context, faults = browser.new_context(), []

    def open_page(labeller, width=1200):
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": 800})
        own = labeller.address.partition("?")[0]
        page.on("pageerror", faults.append)
        page.on("request", lambda sent: sent.url.startswith(own) or faults.append(sent.url))
        page.goto(labeller.address)
        expect(page.locator("#title")).to_contain_text("Row")
        return page

    yield open_page
    context.close()
    assert not faults


def clusters(folder, names, rows, labelled=0):
    """Row i, from 0, is of the class i modulo their number."""
    truth, random = np.arange(rows) % len(names), np.random.default_rng(0)
    points = random.normal(size=(rows, 4)) + 12 * random.normal(size=(len(names), 4))[truth]
    lines = [
        [*point, MARKUP, names[truth[row]] if row < labelled else ""]
        for row, point in enumerate(points.round(3))
    ]
    table = write_rows(folder / "table.csv", [[*"abcd", "<i>note</i>", "kind"], *lines])
    return table, "--label", "kind"


def shown_row(page):
    return int(page.locator("#title").inner_text().split()[1]) - 2


def press(page, key):
    """Press a key that leads to another row, and wait for that."""
    title = page.locator("#title").inner_text()
    page.keyboard.press(key)
    expect(page.locator("#title")).not_to_have_text(title)


def answer(page, name):
    """By the keyboard alone: the class's own key, or else its name."""
    keyed = page.locator(".choice", has=page.get_by_text(name, exact=True))
    if keyed.count():
        return press(page, keyed.locator("kbd").inner_text())
    if page.locator(".choice").count():
        page.keyboard.press("n")
    page.keyboard.insert_text(name)
    return press(page, "Enter")


def test_a_whole_sitting_from_no_labels(tmp_path, start, visit, classify):
    table = clusters(tmp_path, ANIMALS, 120)
    labeller, audits = start(*table), 0
    page = visit(labeller)
    for count in range(30):
        # A person reads for longer than a refit takes; the test would outrun the first, slow one.
        expect(page.locator("#fitting")).to_be_hidden(timeout=60_000)
        if "Random" in page.locator("#kind").inner_text():
            audits += 1
            assert not page.locator(".chance, .likeliest").count()
        elif count > 10:
            expect(page.locator(".likeliest")).to_contain_text(ANIMALS[shown_row(page) % 3])
        answer(page, ANIMALS[shown_row(page) % 3])
    assert audits >= 3
    expect(page.locator("#count")).to_have_text("30 of 120 rows labelled")
    expect(page.locator("#accuracy")).to_contain_text("100% measured")
    page.keyboard.press("f")
    expect(page.locator("#summary")).to_contain_text("Measured accuracy 100%", timeout=60_000)
    with page.expect_popup() as report:
        page.keyboard.press("Enter")
    expect(report.value.locator(".headline")).to_contain_text("right")
    dot = report.value.locator(".map > div").last
    report.value.locator(".map").hover(position=dot.evaluate(PLACE_OF_DOT))
    expect(report.value.locator(".map > div > span:visible")).to_contain_text(MARKUP)
    labels = [row["gbflow_label"] for row in read_rows(labeller.out / "labelled.csv")]
    assert labels == list(ANIMALS) * 40

    (tmp_path / "same").mkdir()
    shutil.copy(labeller.out / "answers.csv", tmp_path / "same")
    same = classify(*table, out=tmp_path / "same").folder
    assert {path.name for path in same.iterdir()} == {path.name for path in labeller.out.iterdir()}
    assert read_rows(same / "predictions.csv") == read_rows(labeller.out / "predictions.csv")


def test_undo_a_second_tab_and_a_kill_lose_nothing_and_count_nothing_twice(tmp_path, start, visit):
    table = clusters(tmp_path, ANIMALS, 60, labelled=3)
    labeller = start(*table)
    page, other = visit(labeller), visit(labeller)
    first = shown_row(page)
    press(page, "s")
    press(page, "u")
    answer(page, "mistake")
    press(page, "u")
    assert shown_row(page) == first
    expect(page.locator("#classes")).not_to_contain_text("mistake")
    answer(page, "bee")
    other.keyboard.press("1")
    expect(other.locator("#error")).to_contain_text("another tab")
    second = shown_row(other)
    page.reload()
    expect(page.locator("#title")).to_have_text(f"Row {second + 2}")
    answer(page, "cow")

    labeller.process.kill()
    page.keyboard.press("1")
    expect(page.locator("#error")).to_contain_text("not answering")
    saved = [(first + 1, "mistake"), (first + 1, ""), (first + 1, "bee"), (second + 1, "cow")]
    assert labeller.answers() == saved
    labeller = start(*table)
    page = visit(labeller)
    expect(page.locator("#count")).to_have_text("5 of 60 rows labelled")
    press(page, "u")
    assert shown_row(page) == second
    labeller.process.send_signal(signal.SIGINT)
    assert labeller.process.wait() == 0
    rows = read_rows(labeller.out / "predictions.csv")
    given = {index: row["label"] for index, row in enumerate(rows) if row["status"] == "given"}
    assert given == dict(enumerate(ANIMALS)) | {first: "bee"}


def test_77_classes_and_markup_on_a_phone(tmp_path, start, visit):
    names = [f"<u>class</u> {'long_' * 9}{number}!" for number in range(77)]
    labeller = start(*clusters(tmp_path, names, 308, labelled=77))
    page = visit(labeller, width=360)
    assert page.locator(".choice").count() == 10
    expect(page.locator("#cells")).to_contain_text(MARKUP)
    page.keyboard.press("/")
    page.keyboard.type("CLASS _41")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    press(page, "Enter")
    answer(page, MARKUP)
    assert [name for _, name in labeller.answers()] == [names[41], MARKUP]
    expect(page.locator("#classes")).to_contain_text(MARKUP)
    assert not page.locator("main img, main u, #cells i").count()


def test_a_node_is_shown_with_its_neighbours(start, visit):
    page = visit(start(NETWORK / "nodes.csv", "--label", "topic", "--edges", NETWORK / "edges.csv"))
    node = read_rows(NETWORK / "nodes.csv")[shown_row(page)]["id"]
    edges = [list(edge.values())[:2] for edge in read_rows(NETWORK / "edges.csv")]
    linked = {end for edge in edges if node in edge for end in edge} - {node}
    shown = page.locator("#neighbours li b").all_inner_texts()
    assert len(shown) == min(len(linked), 12)
    assert set(shown) <= linked


def test_only_its_own_page_is_served(tmp_path, start):
    labeller = start(*clusters(tmp_path, ANIMALS, 30, labelled=3))
    assert urlsplit(labeller.address).hostname == "127.0.0.1"
    body = {"turn": json.loads(labeller.request("/state")[1])["turn"], "answer": "ant"}
    for path, sent in (("/", None), ("/static/page.js", None), ("/answer", body)):
        assert labeller.request(path, sent, token=False)[0] == 403
        assert labeller.request(f"{path}?token=wrong", sent, token=False)[0] == 403
        for host in ("example.org", "localhost.example.org"):
            assert labeller.request(path, sent, Host=host)[0] == 403
        for origin in ("http://example.org", "http://127.0.0.1:1", "null"):
            assert labeller.request(path, sent, Origin=origin)[0] == 403
    assert labeller.request("/answer", body | {"answer": " "})[0] == 400
    assert labeller.request("/answer", ["turn"])[0] == 400
    assert not (labeller.out / "answers.csv").exists()
    tunnel = {"Host": "localhost:9000", "Origin": "http://localhost:9000"}
    assert [labeller.request("/answer", body, **tunnel)[0] for _ in range(2)] == [200, 409]
    assert len(labeller.answers()) == 1
    assert labeller.request("/results/answers.csv")[0] == 404

"""`gbflow label`, as a process of its own, with its page in a real Chromium."""

import http.client
import json
import re
import shutil
import signal
import subprocess
import sys
from urllib.parse import urlsplit

import numpy as np
import pytest
from conftest import NETWORK, read_rows, write_rows
from matplotlib.image import imsave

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
    page.keyboard.type(name)
    return press(page, "Enter")


def test_keys_toggle_several_classes_and_enter_saves_them(tmp_path, start, visit):
    labeller = start(*clusters(tmp_path, ("ant;bee", "bee", "none"), 60, labelled=9), "--several")
    page = visit(labeller)
    for key in "121":
        page.keyboard.press(key)
    expect(page.locator("#choices [aria-pressed=true]")).to_have_count(1)
    page.keyboard.type("Cows, calves")
    page.keyboard.press("Enter")
    expect(page.locator("#save")).to_contain_text("Save: bee; Cows, calves")
    assert not (labeller.out / "answers.csv").exists()
    press(page, "Enter")
    expect(page.locator("#save")).to_contain_text("no class")
    page.wait_for_timeout(600)
    press(page, "Enter")
    assert [answer for _, answer in labeller.answers()] == ['["bee", "Cows, calves"]', "none"]
    expect(page.locator("#classes tbody tr")).to_have_count(3)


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
    expect(page.locator("#accuracy")).to_contain_text("It includes the random rows")
    page.locator("#finish").press("Enter")
    expect(page.locator("#summary")).to_contain_text("includes the audit", timeout=60_000)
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
    press(page, "ArrowRight")
    press(page, "Control+z")
    answer(page, "mistake")
    press(page, "Control+z")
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
    press(page, "Control+z")
    assert shown_row(page) == second
    labeller.process.send_signal(signal.SIGINT)
    assert labeller.process.wait(120) == 0
    rows = read_rows(labeller.out / "predictions.csv")
    given = {index: row["label"] for index, row in enumerate(rows) if row["status"] == "given"}
    assert given == dict(enumerate(ANIMALS)) | {first: "bee"}


def test_77_classes_and_markup_on_a_phone(tmp_path, start, visit):
    names = [f"<u>class</u> {'long_' * 9}{number}!" for number in range(77)]
    labeller = start(*clusters(tmp_path, names, 308, labelled=77))
    page = visit(labeller, width=360)
    assert page.locator("#choices .choice").count() == 77
    expect(page.locator("#cells")).to_contain_text(MARKUP)
    page.keyboard.type("CLASS _41")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.keyboard.press("ArrowDown")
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


def saved(page, text):
    expect(page.locator("#last")).to_have_text(re.compile(text))


def activate(page, name, role="button"):
    """Reach a control with the Tab key, and press it."""
    control = page.get_by_role(role, name=name).first
    control.wait_for()
    for _ in range(200):
        if control.evaluate("control => control === document.activeElement"):
            assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
            return page.keyboard.press("Enter" if role == "button" else "Space")
        page.keyboard.press("Tab")
    raise AssertionError(f"Tab does not reach {name}")


def test_words_typed_at_full_speed_are_answers_and_nothing_else(tmp_path, start, visit):
    labeller = start(*clusters(tmp_path, ANIMALS, 40))
    page, words = visit(labeller), ["war", "economy", "education", "housing", "budget", "Fridges"]
    page.keyboard.type("\n".join(words) + "\n")
    saved(page, "Fridges")
    assert [name for _, name in labeller.answers()] == words
    assert len(dict(labeller.answers())) == len(words)

    page.keyboard.type("Frigdes\n")
    expect(page.locator("#unsure")).to_contain_text("Did you mean “Fridges”")
    assert len(labeller.answers()) == len(words)
    press(page, "Enter")
    page.keyboard.type("hou\nsoftware\n/2020 vote\n")
    saved(page, "2020 vote")
    page.keyboard.type("2020 vote\n")
    expect(page.locator("#count")).to_contain_text("11 of")
    later = [name for _, name in labeller.answers()[len(words) :]]
    assert later == ["Fridges", "housing", "software", "2020 vote", "2020 vote"]

    expect(page.locator("#fitting")).to_be_hidden(timeout=60_000)
    for _ in range(2):
        page.locator("#undo").click()
        expect(page.locator("body")).to_have_attribute("aria-busy", "false")
    saved(page, "Undone")
    press(page, "Control+y")
    expect(page.locator("#count")).to_contain_text("10 of")
    page.locator("#undo").click()
    expect(page.locator("#count")).to_contain_text("9 of")
    press(page, "Enter")
    expect(page.locator("#count")).to_contain_text("10 of")


def test_every_control_by_keyboard_on_a_phone(tmp_path, start, visit):
    table = clusters(tmp_path, ANIMALS, 90, labelled=24)
    classes = write_rows(tmp_path / "classes.csv", [["cow", "It moos"], ["dog", MARKUP]])
    ann = write_rows(
        tmp_path / "ann.csv", [["id", "answer"], [31, "ant"], [32, "cow"], [33, "cow"]]
    )
    bob = write_rows(tmp_path / "bob.csv", [["id", "answer"], [31, "bee"]])
    labeller = start(*table, "--classes", classes, "--answers", ann, "--answers", bob, "--by", "me")
    page = visit(labeller, width=360)
    keys = ["1cowIt moos", f"2dog{MARKUP}", "3ant", "4bee"]
    expect(page.locator(".choice")).to_contain_text(keys)
    asked = shown_row(page)

    activate(page, "1 to decide")
    expect(page.locator("#rows li")).to_contain_text(
        ["ant (ann) or bee (bob)", "looks like bee", ""]
    )
    activate(page, "Decide Row 32")
    page.locator("#sides").wait_for()
    page.keyboard.press("Enter")  # a stray one, which must decide nothing
    page.keyboard.type("ant\n")
    expect(page.locator("#disputed")).to_be_hidden()
    activate(page, "Change Row 33")
    page.locator("#sides").wait_for()
    page.keyboard.press("4")
    saved(page, "Row 33: bee")

    activate(page, "Search")
    page.keyboard.type(read_rows(table[0])[60]["a"] + " BOLD")
    expect(page.locator("#about")).to_have_text("1 row found.")
    held = []
    page.route("**/pick?*", lambda route: held.append(route), times=1)
    activate(page, "Label Row 62")
    page.keyboard.type("an")  # before the row has come
    while not held:
        page.wait_for_timeout(10)
    held[0].continue_()
    page.locator("#card").wait_for()
    page.keyboard.type("t\n")
    expect(page.locator("#rows")).to_contain_text("ant (me)")

    activate(page, "Confirm")
    expect(page.locator("#confirm")).to_contain_text("as cow")
    shown = [int(title.split()[1]) - 1 for title in page.locator("#rows p").all_inner_texts()]
    activate(page, "Row", "checkbox")
    activate(page, f"Confirm {len(shown) - 1} rows")
    expect(page.locator("#about")).to_contain_text("No more rows")
    lines = read_rows(labeller.out / "answers.csv")
    assert [int(line["id"]) for line in lines if line["asked"] == "confirmed"] == shown[1:]
    assert [line["id"] for line in lines if line["asked"] == "picked"] == ["61"]

    activate(page, "Label")
    assert shown_row(page) == asked
    dot = page.locator(".choice .dot").nth(2)
    colour = dot.get_attribute("style")
    for old, new in (("ant", "emmet"), ("dog", "bee")):
        activate(page, f"Rename {old}")
        page.keyboard.type(f"{new}\n")
        saved(page, new)
    expect(page.locator(".choice")).to_contain_text(["1cow", "3emmet", "4bee"])
    assert page.locator(".choice .dot").nth(1).get_attribute("style") == colour
    activate(page, "Undo")
    expect(page.locator(".choice")).to_have_count(4)
    activate(page, "Redo")
    expect(page.locator(".choice")).to_have_count(3)


def test_images_and_long_texts_are_shown_and_no_other_file_is(tmp_path, start, visit):
    folder = tmp_path / "table"
    (folder / "pictures").mkdir(parents=True)
    for path in (folder / "pictures/a.png", tmp_path / "outside.png"):
        imsave(path, np.eye(8))
    (folder / "link.png").symlink_to(tmp_path / "outside.png")
    (folder / "text.png").write_text("no image")
    others = ["../outside.png", str(tmp_path / "outside.png"), "link.png", "text.png", "table.csv"]
    paths = [*others, *(f"pictures/{'./' * row}a.png" for row in range(25))]
    lines = [
        [path, "word " * 2000 + "THE END", "ab"[row % 2] * (row < 5)]
        for row, path in enumerate(paths)
    ]
    write_rows(folder / "table.csv", [["file", "text", "kind"], *lines])
    np.save(folder / "x.npy", np.random.default_rng(0).normal(size=(30, 3)))
    labeller = start(folder / "table.csv", "--label", "kind", "--features", folder / "x.npy")
    assert [labeller.request(f"/image/{row}/0")[0] for row in range(6)] == [404] * 5 + [200]
    assert labeller.request("/image/99/0")[0] == labeller.request("/image/5/9")[0] == 404
    page = visit(labeller, width=360)
    expect(page.locator("#images img")).to_have_js_property("naturalWidth", 8)
    activate(page, "There is more")
    assert page.locator("#row").evaluate("row => row.scrollHeight <= row.clientHeight + 1")
    expect(page.locator("#cells")).to_contain_text("THE END")


def test_only_its_own_page_is_served(tmp_path, start):
    labeller = start(*clusters(tmp_path, ANIMALS, 30, labelled=3))
    assert urlsplit(labeller.address).hostname == "127.0.0.1"
    body = {"turn": json.loads(labeller.request("/state")[1])["turn"], "answer": "ant"}
    read = ("/", "/static/page.js", "/rows/answers", "/rows/search", "/image/0/0")
    posted = ("/answer", "/redo", "/pick", "/confirm", "/rename")
    for path, sent in (dict.fromkeys(read) | dict.fromkeys(posted, body)).items():
        assert labeller.request(path, sent, token=False)[0] == 403
        assert labeller.request(f"{path}?token=wrong", sent, token=False)[0] == 403
        for host in ("example.org", "localhost.example.org"):
            assert labeller.request(path, sent, Host=host)[0] == 403
        for origin in ("http://example.org", "http://127.0.0.1:1", "null"):
            assert labeller.request(path, sent, Origin=origin)[0] == 403
    assert labeller.request("/answer", body | {"answer": " "})[0] == 400
    assert labeller.request("/answer", ["turn"])[0] == 400
    for row in (-1, 30, 0, "5", True):  # the table itself labels row 0
        assert labeller.request("/pick", body | {"row": row})[0] == 400
        assert labeller.request("/confirm", body | {"rows": [row], "left": []})[0] == 400
    for old, new in (("ant", " "), ("dog", "cat")):
        assert labeller.request("/rename", body | {"old": old, "new": new})[0] == 400
    stale = {"turn": "old", "row": 5, "rows": [5], "left": [], "old": "ant", "new": "emmet"}
    assert {labeller.request(path, body | stale)[0] for path in posted} == {409}
    assert not (labeller.out / "answers.csv").exists()
    tunnel = {"Host": "localhost:9000", "Origin": "http://localhost:9000"}
    assert [labeller.request("/answer", body, **tunnel)[0] for _ in range(2)] == [200, 409]
    assert len(labeller.answers()) == 1
    assert labeller.request("/results/answers.csv")[0] == 404

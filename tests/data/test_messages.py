"""Texts as people have them: in markup, between signatures, very long, or made of emoji."""

import warnings
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from conftest import ROOT, read_rows

import gbflow
from gbflow import GBFClassifier, GBFlowWarning
from gbflow.data.columns.column import Column, Kind
from gbflow.data.coordinates import messages
from gbflow.data.coordinates.encoder import Encoder
from gbflow.data.coordinates.markup import readable
from gbflow.data.coordinates.passages import Passages
from gbflow.data.coordinates.words import digests, words_of
from gbflow.model.estimators import inputs
from gbflow.model.ranking import texts_of

ROWS = read_rows(ROOT / "data/tickets.csv")
TICKETS = list(dict.fromkeys(row["message"] for row in ROWS))[:90]
SIGNATURES = [
    "Kind regards, Marlow Joinery. This note is meant only for the person to whom it was sent.",
    "our kennels are open on every day of the year and we collect your dog for free",
    "Yours, the Quayside Choir. Rehearsals are on Tuesdays at seven, and new voices are welcome.",
]
WRAPPERS = {
    "after": [f"{{0}} {signature}" for signature in SIGNATURES],
    "before": [f"{signature} {{0}}" for signature in SIGNATURES],
    "short lines": ["Dear all,\n{0}\nSent from my tablet", "Good day,\n{0}\nBest,\nthe front desk"],
    "templates": [
        "Case {1} was opened on 2024-05-{1} through the portal: {0} Reply within 2 working days.",
        "Call {1} reached the night line at 3:{1} and was put into writing: {0}",
    ],
    "Chinese": ["{0} 本邮件及其附件含有保密信息，仅限于发送给上面地址中列出的个人。", "{0}"],
}


def wrapped(texts, wrappers):
    return [wrappers[n % len(wrappers)].format(text, n) for n, text in enumerate(texts)]


def own(texts):
    return Passages.fit(list(dict.fromkeys(texts))).part(texts).own


def column(texts):
    return [Column("text", Kind.TEXT, np.array(texts, dtype=object))]


@pytest.mark.parametrize(
    ("typed", "seen"),
    [
        ("<html><style>p {color: red}</style><p class=a>Caf&eacute; &amp; bar</p>", "Café & bar"),
        ("<SCRIPT>if (a<b) go()</SCRIPT>one<BR>two<!-- <p>old</p> -->", "one two"),
        ("&lt;p&gt;It&amp;#39;s late&lt;/p&gt;", "It's late"),
        ('<b>cut</b> off <a href="https://example.org/a', "cut off"),
        ("Yes.\r\nOn 3 May 2024, Ann <a@example.org> wrote:\r\n> > Late?", "Yes. Late?"),
        ("---Original Message---\nFrom: Ann\nSent: Monday\nTo: Bo\nSubject: Late", "Late"),
        ("Late again\n-- \nAnn Lee\nMarlow Joinery", "Late again"),
        ("see https://example.org/bills?utm_source=mail&id=7", "see https://example.org/bills"),
        ("ok👍🏽", "ok 👍 thumbs up sign"),
    ],
)
def test_markup_is_not_read(typed, seen):
    assert " ".join(readable(typed).split()) == seen


@pytest.mark.parametrize(
    "text",
    [
        "my <div> and my <script> tag are too wide",
        "a <b and c> d, i <3 R&D, this&nothing",
        "write to <ann@example.org>",
        ">5 days",
        "From: Leeds\nTo: York",
    ],
)
def test_what_only_resembles_markup_stays(text):
    assert readable(text) == text


@pytest.mark.parametrize("kind", WRAPPERS)
def test_repeated_passages_are_parted_from_the_messages(kind):
    assert own(wrapped(TICKETS, WRAPPERS[kind])) == TICKETS


def test_a_stock_answer_or_phrase_that_is_the_message_stays():
    answers = ["No comment.", SIGNATURES[0], "Too dear."] * 9
    assert own(wrapped(TICKETS + answers[::3], WRAPPERS["after"]))[90:] == answers[::3]
    assert own(wrapped(TICKETS, WRAPPERS["after"]) + answers)[90:] == answers
    for texts in (
        [f"Too dear. {text}" for text in TICKETS],
        [f"Password reset\n{text}" for text in TICKETS],
        [f"{SIGNATURES[n % 3]} Ann Lee, order {n}" for n in range(90)],
    ):
        assert own(texts) == texts


def test_a_templates_codes_stay():
    template = "{} The machine stopped with error E{} and would not start again."
    texts = [template.format(text, n % 2) for n, text in enumerate(TICKETS)]
    assert own(texts) == [f"{text} E{n % 2}" for n, text in enumerate(TICKETS)]


def test_signatures_change_no_label_at_the_fit_or_later_and_are_told(tmp_path):
    texts, topics = ([row[name] or None for row in ROWS] for name in ("message", "topic"))
    clean = GBFClassifier().fit(texts, topics)
    signed = wrapped(texts, [f"<p>{wrapper}</p>" for wrapper in WRAPPERS["after"]])
    with pytest.warns(GBFlowWarning, match="passages that many rows repeat, such as '(Ki|our|Yo)"):
        GBFClassifier().fit(signed, topics).save(tmp_path / "model.h5")
    model = gbflow.load(tmp_path / "model.h5")
    assert np.mean(model.transduction_ == clean.transduction_) > 0.9
    new = ["I was billed twice for one invoice", "I cannot reset my password"] * 3
    assert (model.predict(wrapped(new, WRAPPERS["after"])) == clean.predict(new)).all()


def test_labels_that_follow_the_passages_are_heeded():
    truth = np.arange(90) % 3
    model = GBFClassifier().fit(wrapped(TICKETS, WRAPPERS["after"]), [*truth[:15], *[-1] * 75])
    assert np.mean(model.transduction_ == truth) > 0.95


def test_the_passages_can_be_kept():
    with warnings.catch_warnings(action="error", category=GBFlowWarning):
        model = GBFClassifier(keep_passages=True)
        model.fit(wrapped(TICKETS, WRAPPERS["after"]), [0, 1, 2, *[-1] * 87])
    assert np.mean(model.transduction_ == np.arange(90) % 3) > 0.95


def test_a_search_gets_the_messages_alone():
    table = pd.DataFrame({"text": wrapped(TICKETS, ["<p>{0}</p>" + s for s in SIGNATURES])})
    given = inputs.read(GBFClassifier(), table, None, None)
    assert texts_of(given.table, given.preparation)[0].tolist() == TICKETS


def test_a_long_text_is_read_to_its_end_or_the_user_is_told(monkeypatch):
    filler = " ".join(np.random.default_rng(0).choice(["ab", "cd", "ef", "gh"], 8_000))
    encoder = Encoder.fit(column(TICKETS))
    with warnings.catch_warnings(action="error"):
        points = encoder.transform(column([f"{filler} password", f"{filler} parcel"]))
    assert np.linalg.norm(points[0] - points[1]) > 0.1
    monkeypatch.setattr(messages, "BATCH_CHARACTERS", 10_000)
    with pytest.warns(GBFlowWarning, match="more than 10,000 characters"):
        points = encoder.transform(column([f"{filler} password", f"{filler} parcel"]))
    assert np.linalg.norm(points[0] - points[1]) > 0.1


def test_emoji_of_like_meaning_are_neighbours():
    texts = column(["😀", "😃", "🚗", *TICKETS])
    points = Encoder.fit(texts).transform(texts)
    assert points[0] @ points[1] > points[0] @ points[2] + 0.1


def test_a_saved_model_holds_no_words_and_no_pair_of_a_single_text(tmp_path):
    secret = "Zelda Quimby owes seventeen doubloons"
    texts = wrapped([*TICKETS, secret], WRAPPERS["after"])
    model = GBFClassifier().fit(texts, ["a", "b", *[None] * 89])
    model.save(tmp_path / "model.h5")
    stored = (tmp_path / "model.h5").read_bytes().lower()
    assert not [word for word in (b"quimby", b"password", b"kennels") if word in stored]
    encoder = gbflow.load(tmp_path / "model.h5")._result.predictor.preparation.encoder
    _, pairs, _ = encoder.parts[0].steps[0].views[0][0].vocabularies
    guesses = digests(map(" ".join, [*pairwise(words_of(secret)), ("my", "password")]))
    assert np.isin(guesses, pairs.terms).tolist() == [False] * 4 + [True]
    assert (np.diff(pairs.terms.astype(int)) > 0).all()

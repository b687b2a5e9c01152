"""Free text: knowing it, and encoding it with and without the pretrained vectors."""

import socket
import sys
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from conftest import ROOT, read_rows
from sklearn.feature_extraction.text import TfidfVectorizer

from gbflow.data.columns.column import Column, Kind
from gbflow.data.coordinates import pretrained
from gbflow.data.coordinates.encoder import Encoder
from gbflow.data.coordinates.ngrams import Vocabulary, tally
from gbflow.data.coordinates.text import is_free_text
from gbflow.data.coordinates.words import words_of
from gbflow.data.store.records import from_tree, to_tree
from gbflow.errors import InputError

TICKETS = [row["message"] for row in read_rows(ROOT / "data/tickets.csv")]
needs_extra = pytest.mark.skipif(not pretrained.is_installed(), reason="needs the extra 'text'")

# Invented: in each language, three texts on a parcel, then three on a password.
LANGUAGES = {
    "German": "Mein Paket fehlt|Paketzustellung verspätet|Wo sind die Pakete|"
    "Passwort vergessen|Passwortänderung klappt nicht|Neue Passwörter bitte",
    "Russian": "Посылка не пришла|Где посылки|Потеряли посылку|"
    "Забыл пароль|Сброс пароля|Проблема с паролем",
    "Chinese": "我的包裹还没到|包裹丢了|请查询包裹位置|忘记密码了|密码无法重置|怎么修改密码",
    "Japanese": "荷物が届かない|荷物はどこですか|荷物の再配達|"
    "パスワードを忘れた|パスワード変更|パスワードが違う",
    "Thai": "พัสดุยังไม่มา|พัสดุหาย|ติดตามพัสดุ|ลืมรหัสผ่าน|เปลี่ยนรหัสผ่าน|รหัสผ่านผิด",
    "Hindi": "पार्सल नहीं आया|मेरा पार्सल कहाँ|पार्सल खो गया|पासवर्ड भूल गया|नया पासवर्ड चाहिए|पासवर्ड गलत है",
}


@pytest.fixture
def without_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "wordllama", None)


@pytest.fixture(params=[pytest.param("with", marks=needs_extra), "without"])
def either_way(request):
    if request.param == "without":
        request.getfixturevalue("without_extra")


def column(texts):
    return [Column("text", Kind.TEXT, np.array(list(texts), dtype=object))]


def encoded(texts):
    return Encoder.fit(column(texts)).transform(column(texts))


def joined(*choices, by=" "):
    return [by.join(words) for words in product(*(choice.split() for choice in choices))]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (TICKETS, True),
        (TICKETS[:8], True),
        (TICKETS[:30] * 100, True),
        (TICKETS[:40] + [""] * 5000, True),
        (joined("red blue small oak soft old", "chair table lamp rug shelf"), True),
        (joined("红色 蓝色 小型 木制 柔软", "椅子 桌子 台灯 地毯 书架", by=""), True),
        (joined("พัสดุยังไม่ ลืมรหัสผ่าน ติดตามพัสดุ", "ก ข ค ง จ ฉ ช", "ครับผม", by=""), True),
        (TICKETS[:5] * 60, False),  # the answers to a multiple-choice question
        (joined("north south east west upper", "bay hill lake port field") * 40, False),
        (joined("ash bel cor dun elm", "ton by ford ham wick", by=""), False),
        ([f"INV-{n:05}" for n in range(100)], False),
        ([f"sample {n}" for n in range(100)], False),
        (joined("ann bo cy di ed", "@", "a b c d e", ".example.org", by=""), False),
        (joined("https://example.org/shop/", "red blue old new big", "/", "a b c d", by=""), False),
        ([""] * 30, False),
    ],
)
def test_free_text_is_told_from_levels_and_codes(cells, expected):
    assert is_free_text(np.array(cells, dtype=object)) is expected


def test_words_in_any_script():
    assert words_of("Don't PAY\u00a0５€, co\u00adoperate!") == [
        *("don", "t", "pay", "5", "€", "cooperate")
    ]
    assert words_of("नहीं आया") == ["नहीं", "आया"]
    assert words_of("用iPhone付款👍") == ["用", "iphone", "付", "款", "👍"]


def test_the_weights_are_sublinear_tfidf():
    words = [words_of(text) for text in TICKETS]
    ours = Vocabulary.fit(tally(words)).weigh(tally(words))
    theirs = TfidfVectorizer(analyzer=words_of, sublinear_tf=True).fit_transform(TICKETS)
    assert np.allclose((ours @ ours.T).toarray(), (theirs @ theirs.T).toarray())


@pytest.mark.parametrize("language", LANGUAGES)
def test_texts_on_one_subject_are_neighbours(language, either_way):
    points = encoded(LANGUAGES[language].split("|"))
    nearest = (points @ points.T).argsort(axis=1)[:, -2]
    assert (nearest // 3).tolist() == [0, 0, 0, 1, 1, 1]


@needs_extra
def test_pretrained_vectors_join_texts_that_share_no_word(monkeypatch):
    monkeypatch.setattr(socket, "socket", None)  # nothing is downloaded
    pretrained._model.cache_clear()
    points = encoded(["puppy barks", "dog howling", "bank loan", "mortgage credit"])
    assert (points @ points.T).argsort(axis=1)[:, -2].tolist() == [1, 0, 3, 2]


def test_empty_texts_are_far_from_all_and_copies_coincide(either_way):
    points = encoded([*TICKETS[:50], "", "", TICKETS[0].upper()])
    assert np.allclose(np.linalg.norm(points, axis=1), 1, atol=1e-4)
    assert np.allclose(points[50] @ points.T, np.isin(np.arange(53), [50, 51]), atol=1e-4)
    assert np.allclose(points[0], points[-1], atol=1e-4)


def test_neither_the_order_nor_a_stock_answer_moves_the_other_texts(either_way):
    texts = TICKETS[:50]
    assert np.allclose(encoded(texts[::-1] + texts[:1] * 200)[:50], encoded(texts)[::-1], atol=1e-4)


@pytest.mark.parametrize("texts", [["a"], ["", ""], ["x y", "x y"], ["?", "!"], ["\ud83d a", "b"]])
def test_the_least_of_texts_have_coordinates(texts, either_way):
    points = encoded(texts)
    assert len(points) == len(texts) and np.isfinite(points).all()


def test_without_the_extra_the_note_hints_at_it(without_extra):
    assert "gbflow[text]" in Encoder.fit(column(TICKETS[:9])).notes["text"]


@needs_extra
def test_a_model_says_which_vectors_it_needs(monkeypatch):
    texts = column(TICKETS[:9])
    encoder = from_tree(Encoder, to_tree(Encoder.fit(texts)))
    assert "wordllama" in encoder.notes["text"]
    with pytest.raises(InputError, match="other vectors"):
        replace(pretrained.Pretrained.fit(), digest="another")(texts[0].values)
    monkeypatch.setitem(sys.modules, "wordllama", None)
    with pytest.raises(InputError, match=r"need the extra 'text'.*gbflow\[text\]"):
        encoder.transform(texts)

"""A sentence encoder: the real loading code, on a tiny model that is made here."""

import json
import os
import re
import shlex
import shutil
import sys
import warnings
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest
import yaml
from conftest import ROOT, read_rows, snakemake, write_config, write_rows

import gbflow
from gbflow import GBFClassifier, GBFlowWarning, InputError, progress
from gbflow.cli.main import main
from gbflow.data.coordinates.sentences import vectors
from gbflow.data.coordinates.sentences.beside import LocallyCentred
from gbflow.data.coordinates.sentences.vectors import Sentences

needs_extra = pytest.mark.skipif(
    not find_spec("sentence_transformers"), reason="needs the extra 'encoder': make test-encoder"
)
TICKETS = ROOT / "data/tickets.csv"
# Only the encoder knows which of these invented words belong together.
WORDS = ["".join(letters) for letters in np.random.default_rng(0).choice([*"abcdefgh"], (80, 7))]
TRUTH = np.arange(80) % 2
LABELS = np.where(np.arange(80) < 4, TRUTH, -1)


def make_encoder(folder, seed=0):
    import torch
    from sentence_transformers import SentenceTransformer
    from transformers import BertConfig, BertModel, BertTokenizer

    torch.manual_seed(seed)
    english = sorted(set(re.findall("[a-z]+", TICKETS.read_text(encoding="utf-8").lower())))
    tokens = [*WORDS, "[PAD]", "[UNK]", "[CLS]", "[SEP]", "[MASK]", *english]
    sizes = {"hidden_size": 32, "num_attention_heads": 2, "intermediate_size": 32}
    model = BertModel(
        BertConfig(vocab_size=len(tokens), num_hidden_layers=1, pad_token_id=80, **sizes)
    )
    model.embeddings.word_embeddings.weight.data[:80, 0] += torch.tensor(TRUTH - 0.5)
    model.save_pretrained(bare := folder.with_name("bare"))
    BertTokenizer(vocab={token: n for n, token in enumerate(tokens)}).save_pretrained(bare)
    SentenceTransformer(str(bare), local_files_only=True).save(str(folder), create_model_card=False)
    return folder


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    return make_encoder(tmp_path_factory.mktemp("made") / "tiny")


@pytest.fixture(autouse=True)
def offline(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HF_HUB_OFFLINE", "1")
    monkeypatch.setenv("GBFLOW_CACHE", str(tmp_path / "cache"))
    vectors._model.cache_clear()


@pytest.fixture
def tiny(made, tmp_path):
    return shutil.copytree(made, tmp_path / "tiny")


@pytest.fixture
def encoded(monkeypatch):
    """The texts that reach the model."""
    from sentence_transformers import SentenceTransformer

    texts, encode = [], SentenceTransformer.encode
    monkeypatch.setattr(
        SentenceTransformer, "encode", lambda m, new, **k: texts.extend(new) or encode(m, new, **k)
    )
    return texts


@pytest.fixture
def downloads(made, monkeypatch):
    """A stand-in for the hub, which has the one model `org/tiny`."""
    calls = []

    def download(name, allow_patterns, **_):
        calls.append(allow_patterns)
        if name != "org/tiny":
            raise ConnectionError
        return str(made)

    def cached(name, file):
        return str(made / file) if calls and name == "org/tiny" else None

    monkeypatch.setattr("huggingface_hub.snapshot_download", download)
    monkeypatch.setattr("huggingface_hub.try_to_load_from_cache", cached)
    return calls


def edit(path, change):
    change(settings := json.loads(path.read_text()))
    path.write_text(json.dumps(settings))


def test_without_the_extra_the_message_names_it(classify, monkeypatch):
    monkeypatch.setitem(sys.modules, "sentence_transformers", None)
    assert classify(TICKETS, "--label", "topic", "--encoder", "x").fails_with("gbflow[encoder]")


def test_a_broad_subject_counts_for_less_than_what_varies_within_it():
    random = np.random.default_rng(0)
    rows = np.column_stack([np.eye(3)[np.arange(300) % 3], random.normal(0, 0.05, (300, 5))])
    assert LocallyCentred.fit(rows)(rows)[:, :3] == pytest.approx(0.75 * rows[:, :3])


@needs_extra
def test_the_encoders_knowledge_labels_old_and_new_rows(tiny):
    model = GBFClassifier(encoder=tiny).fit(WORDS[:60], LABELS[:60])
    assert np.mean(model.transduction_ == TRUTH[:60]) > 0.95
    assert np.mean(model.predict(WORDS[60:]) == TRUTH[60:]) > 0.9
    assert np.mean(GBFClassifier().fit(WORDS, LABELS).transduction_ == TRUTH) < 0.75
    assert model.predict_proba(["", "\ud83d"]) == pytest.approx(0.5, abs=0.1)
    with pytest.raises(InputError, match="no column is"):
        GBFClassifier(encoder=tiny).fit(np.eye(80), LABELS)


@needs_extra
def test_an_encoder_that_does_not_know_the_language_counts_for_little(tiny):
    with pytest.warns(GBFlowWarning, match="hardly knows their language"):
        model = GBFClassifier(encoder=tiny).fit([f"{word}ы {word}ю" for word in WORDS], LABELS)
    assert "encoder tiny at 4%" in next(iter(model.columns_.values()))


@needs_extra
def test_each_text_is_encoded_once_for_each_model_with_progress(tiny, encoded, tmp_path):
    shown = []
    token = progress.display.set(lambda items, what: shown.append((what, len(items))) or items)
    first = GBFClassifier(encoder=tiny).fit(WORDS, LABELS).label_distributions_
    progress.display.reset(token)
    assert sorted(encoded) == sorted([*WORDS, "."]) and ("Encoding texts", 1) in shown
    vectors._model.cache_clear()
    assert (GBFClassifier(encoder=tiny).fit(WORDS, LABELS).label_distributions_ == first).all()
    assert not vectors._model.cache_info().currsize
    GBFClassifier(encoder=tiny).fit([*WORDS[:-1], "my order"], LABELS)
    assert encoded[81:] == ["my order"]
    GBFClassifier(encoder=make_encoder(tmp_path / "other", seed=1)).fit(WORDS, LABELS)
    assert len(encoded) == 82 + 81


@needs_extra
def test_a_damaged_or_unwritable_cache_only_costs_time(tiny, tmp_path, monkeypatch):
    first = GBFClassifier(encoder=tiny).fit(WORDS, LABELS).transduction_
    for file in (tmp_path / "cache").rglob("*.npz"):
        file.write_bytes(file.read_bytes()[:200])
    assert (GBFClassifier(encoder=tiny).fit(WORDS, LABELS).transduction_ == first).all()
    monkeypatch.setenv("GBFLOW_CACHE", str(file))
    with pytest.warns(GBFlowWarning, match="cache cannot be written"):
        assert (GBFClassifier(encoder=tiny).fit(WORDS, LABELS).transduction_ == first).all()


@needs_extra
def test_a_saved_model_takes_its_own_weights_anywhere_and_no_others(tiny, tmp_path, capsys):
    GBFClassifier(encoder="tiny").fit(WORDS, LABELS).save("model.h5")
    assert (gbflow.load("model.h5").predict(WORDS) == TRUTH).all()
    write_rows("new.csv", [[word] for word in WORDS])
    predict = ["predict", "model.h5", "new.csv", "--no-header", "--out", "new"]
    tiny.rename("moved")
    assert main(predict) == 1 and "not here. Name it with --encoder" in capsys.readouterr().err
    assert main([*predict, "--encoder", "moved"]) == 0
    assert [int(row["label"]) for row in read_rows("new/predictions.csv")] == list(TRUTH)
    assert (gbflow.load("model.h5").set_params(encoder="moved").predict(WORDS) == TRUTH).all()
    make_encoder(tiny, seed=1)
    edit(Path("moved/1_Pooling/config.json"), lambda s: s.update(pooling_mode="cls"))
    for flags in ([], ["--encoder", "moved"]):
        assert main(predict + flags) == 1 and "other weights" in capsys.readouterr().err


@needs_extra
def test_only_a_name_from_the_user_starts_a_download_and_it_is_told_first(tiny, downloads):
    GBFClassifier(encoder=tiny).fit(WORDS, LABELS)
    for path in ("./tinny", "tiny/model", "/no/such"):
        with pytest.raises(InputError, match="no such folder"):
            Sentences.named(path)
    with warnings.catch_warnings(action="error"), pytest.raises(GBFlowWarning, match="downloaded"):
        Sentences.named("org/tiny")
    assert not downloads
    for _ in range(2):
        GBFClassifier(encoder="org/tiny").fit(WORDS, LABELS).save("model.h5")
    assert len(downloads) == 1 and not [p for p in downloads[0] if p.endswith((".py", ".bin"))]
    downloads.clear()
    with pytest.raises(InputError, match="org/tiny, which is not here"):
        gbflow.load("model.h5").predict(WORDS)
    assert not downloads
    with pytest.raises(InputError, match="could not be downloaded"):
        Sentences.named("org/other")


@needs_extra
@pytest.mark.parametrize(
    ("file", "change"),
    [
        ("config.json", lambda settings: settings.update(auto_map={"AutoModel": "own.Model"})),
        ("modules.json", lambda modules: modules[1].update(type="own.Model")),
        ("config.json", lambda settings: settings.update(attn_implementation="org/kernel")),
    ],
)
def test_a_models_own_code_is_never_run(tiny, file, change):
    (tiny / "own.py").write_text("open('ran', 'w').close()")
    edit(tiny / file, change)
    with pytest.raises(InputError, match="which gbflow never runs"):
        GBFClassifier(encoder=tiny).fit(WORDS, LABELS)
    assert not Path("ran").exists()


@needs_extra
def test_a_pickle_may_hold_tensors_and_nothing_else(tiny):
    import torch
    from safetensors.torch import load_file

    class Runs:
        def __reduce__(self):
            return os.mkdir, ("ran",)

    weights = load_file(tiny / "model.safetensors")
    torch.save(weights, tiny / "pytorch_model.bin")
    (tiny / "model.safetensors").unlink()
    assert (GBFClassifier(encoder=tiny).fit(WORDS, LABELS).transduction_ == TRUTH).all()
    torch.save(weights | {"more": Runs()}, tiny / "pytorch_model.bin")
    edit(tiny / "sentence_bert_config.json", lambda s: s.update(model_args={"weights_only": False}))
    with pytest.raises(InputError, match="cannot be loaded"):
        GBFClassifier(encoder=tiny).fit(WORDS, LABELS)
    assert not Path("ran").exists()


@needs_extra
def test_the_guide(tiny, tmp_path):
    shutil.copytree(ROOT / "data", "data", ignore=shutil.ignore_patterns("downloads"))
    tiny.rename("all-MiniLM-L6-v2")
    page, names = (ROOT / "docs/encoders.md").read_text(encoding="utf-8"), {}
    for language, code in re.findall(r"```(python|sh)\n(.*?)```", page, re.DOTALL):
        exec(code, names) if language == "python" else main(shlex.split(code)[1:])
    assert "beside the encoder all-MiniLM-L6-v2" in Path("out/report.html").read_text("utf-8")
    assert len(names["topics"]) == len(read_rows("out/predictions.csv"))
    (experiment,) = yaml.safe_load(Path("out/model.yaml").read_text())["experiments"].values()
    assert experiment["data"]["encoder"] == "../all-MiniLM-L6-v2"
    assert main(["classify", "--config", "out/model.yaml", "--out", "again"]) == 0
    assert read_rows("again/predictions.csv") == read_rows("out/predictions.csv")


@needs_extra
def test_the_workflow_encodes_in_rules_of_its_own(tiny, tmp_path):
    rows = [(word, "" if n < 0 else n) for word, n in zip(WORDS, LABELS, strict=True)]
    Path("parts").mkdir()
    for name, some in {"one.csv": rows, "parts/a.csv": rows[:50], "parts/b.csv": rows[50:]}.items():
        write_rows(name, [("text", "kind"), *some])
    flags = ["--label", "kind", "--text", "text", "--encoder", "tiny"]
    experiments = {}
    for table in ("one.csv", "parts"):
        assert main(["init", table, *flags, "--force"]) == 0
        experiments |= yaml.safe_load(Path("gbflow.yaml").read_text())["experiments"]
    shutil.rmtree("cache")
    config = write_config(tmp_path / "c.yaml", {"experiments": experiments})
    targets = [f"results/{name}/predictions.csv" for name in experiments]
    done = snakemake(tmp_path, *targets, "--configfile", config, "--cores", 1).stdout
    assert {"encoding", "parts_encoding", "part_encoding"} <= set(re.findall(r"rule (\w+):", done))
    for target in targets:
        assert [int(row["label"]) for row in read_rows(target)] == list(TRUTH)
    assert list(Path("results/work/.vectors").rglob("*.npz")) and not Path("cache").exists()
    make_encoder(tiny, seed=1)
    assert "rule encoding:" in snakemake(tmp_path, *targets, "--configfile", config, "-n").stdout

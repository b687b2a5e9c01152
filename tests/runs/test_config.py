import copy
from pathlib import Path

import pytest
from conftest import IRIS, ROOT, small_experiment, write_config

from gbflow import InputError
from gbflow.runs.config.models import fits_in
from gbflow.runs.config.resolving import read_config, resolve
from gbflow.runs.config.run import Plan


def sections(tree, path=()):
    """The path of every mapping whose keys are fixed, rather than the user's names."""
    if isinstance(tree, dict) and path[-1:] not in [("published",), ("experiments",)]:
        named = path[-1:] in [("priors",), ("methods",), ("figures",)]
        yield from [] if named else [path]
    if isinstance(tree, dict | list):
        for key in tree if isinstance(tree, dict) else range(len(tree)):
            yield from sections(tree[key], (*path, key))


def test_an_unknown_key_is_refused_at_every_depth():
    default = read_config(ROOT / "config.yaml")
    paths = [path for path in sections(default) if path[1:2] in [(), ("two_moons",)]]
    assert len(paths) > 20
    for path in paths:
        config = section = copy.deepcopy(default)
        for key in path:
            section = section[key]
        section["mispelt"] = 1
        with pytest.raises(InputError, match="Unknown key 'mispelt'"):
            resolve(config)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"gama": 1}, "Did you mean 'gamma'"),
        ({"gamma": -1}, "small.gamma"),
        ({"kernel": {"type": "diffusion"}}, "needs 't'"),
        ({"kernel": {"type": "spline", "t": 1}}, "'t' does not apply"),
        ({"kernel": {"type": "auto", "weights": {"grahp": 1}}}, "Did you mean 'graph'"),
        ({"methods": {"m": {"priors": ["cutt"]}}}, "Did you mean 'cut'"),
        ({"methods": {"../m": {}}}, "not a name"),
        ({"data": {"table": "x.csv"}}, "needs 'table' and 'label'"),
        ({"sweep": {"kernel.tt": [1]}}, "Unknown key 'tt'"),
        ({"sweep": {"gama": [1]}}, "Did you mean 'gamma'"),
    ],
)
def test_a_mistake_is_named(changes, message):
    with pytest.raises(InputError, match=message):
        resolve(small_experiment(**changes))


def test_a_users_experiments_replace_the_papers():
    assert list(resolve(small_experiment())["experiments"]) == ["small"]
    assert len(resolve({"trials": 5})["experiments"]) == 4
    (changed,) = resolve({"experiments": {"wbc": {"gamma": "1e-2"}}})["experiments"].values()
    assert (changed["methods"]["gbf"]["gamma"], changed["graph"]) == (0.01, {"gaussian": 0.05})


def test_paths_start_from_the_file_that_names_them(tmp_path):
    config = {"experiments": {"e": {"data": {"table": "../t.csv", "label": 1}}}}
    (tmp_path / "inner").mkdir()
    source = write_config(tmp_path / "inner/c.yaml", config)
    resolved = resolve(config | {"mirror": "m"}, [source], {"mirror": "m"}, tmp_path / "elsewhere")
    assert Path(resolved["experiments"]["e"]["data"]["table"]).resolve() == tmp_path / "t.csv"
    assert Path(resolved["mirror"]).resolve() == tmp_path / "elsewhere/m"


def test_broken_yaml_is_refused_with_its_line(tmp_path):
    (tmp_path / "c.yaml").write_text("seed: 1\ntrials: a: b\n")
    with pytest.raises(InputError, match=r"c\.yaml, line 2"):
        read_config(tmp_path / "c.yaml")


def test_a_sweep_gives_methods_and_experiments():
    sweep = {"graph.k": [5, 9], "kernel.t": [1, 2], "priors.cut.alpha": [0, 0.5]}
    experiments = resolve(small_experiment(sweep=sweep))["experiments"]
    assert list(experiments) == ["small-k_5", "small-k_9"]
    methods = experiments["small-k_9"]["methods"]
    assert len(methods) == 2 + 4
    chosen = methods["augmented[t=2 priors.cut.alpha=0.5]"]
    assert (chosen["kernel"]["t"], chosen["priors"]["cut"]["alpha"]) == (2, 0.5)


@pytest.mark.parametrize("size", [1, 3, 4, 9, 1000])
def test_shards_hold_every_fit_once(size):
    shards = Plan(resolve(small_experiment() | {"trials": 6, "shard_size": size}))["small"].shards
    fits = [fits_in(shard["settings"]) for shard in shards]
    assert sum(fits) == 6 * 2 * 2
    assert max(fits) <= max(size, 2)
    assert len({shard["identity"] for shard in shards}) == len(shards)


def test_requests_follow_the_input_and_grow_on_retry(tmp_path):
    (tmp_path / "big.csv").write_text("1,a\n" * 500_000)
    small, big = (
        Plan(resolve({"experiments": {"e": {"data": {"table": str(path), "label": 2}}}}))["e"].size
        for path in (IRIS, tmp_path / "big.csv")
    )
    assert small.memory_mb(1) < big.memory_mb(1) < big.memory_mb(2)
    assert small.minutes(1) < big.minutes(1) < big.minutes(1, fits=100) < big.minutes(2, fits=100)

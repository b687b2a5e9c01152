import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import pytest
from conftest import IRIS, ROOT, snakemake, write_config
from slurm import NODES, refuse_existing, two_node_slurm, wait_for
from test_parts import invented, split

PAPER = ("two_moons", "slashed_o", "wbc", "ionosphere")
PRIVATE = "/tmp /var/tmp /dev/shm $TMPDIR $HOME ${XDG_CACHE_HOME:-$HOME/.cache}"


def test_an_existing_slurm_is_left_alone(tmp_path):
    config = tmp_path / "slurm.conf"
    config.write_text("ClusterName=theirs\n")
    with pytest.raises(RuntimeError, match="left alone"):
        refuse_existing(config)
    assert config.read_text() == "ClusterName=theirs\n"


@pytest.fixture
def project(tmp_path):
    (tmp_path / "project").mkdir()
    return tmp_path / "project"


@pytest.mark.cluster
def test_the_hosts_share_only_the_project_and_what_is_installed(project, tmp_path):
    (tmp_path / "mark-outside").touch()
    (project / "mark.sh").write_text(
        f"for folder in . {PRIVATE}; do mkdir -p $folder; touch $folder/mark-$1; done"
    )
    (project / "look.sh").write_text(
        f"""ls mark-* > $1.shared
        for folder in {PRIVATE} {tmp_path}; do ls $folder | grep ^mark-; done > $1.private
        for folder in / /etc {ROOT} {sys.prefix}; do
            if test -w $folder; then echo $folder; fi
        done > $1.writable"""
    )
    on = {"login": "", **{node: f"srun -w {node}" for node in NODES}}
    steps = [f"{on[host]} sh {step}.sh {host}" for step in ("mark", "look") for host in on]
    log = tmp_path / "login.log"
    with two_node_slurm(project) as cluster:
        status = cluster.start_host(log, "sh", "-ec", "\n".join(steps)).wait(120)

    assert status == 0, log.read_text()
    for host in on:
        seen = {path.suffix: path.read_text().split() for path in project.glob(f"{host}.*")}
        assert seen[".shared"] == [f"mark-{other}" for other in on]
        assert seen[".private"] == [f"mark-{host}"] * len(PRIVATE.split())
        assert seen[".writable"] == []


def set_up(folder, cuts=(90, 500)):
    """The paper, a prediction and a table in parts, with all their files in the folder."""
    split(invented(900)[0], folder / "rows", cuts)
    shutil.copy(IRIS, folder)
    experiments = dict.fromkeys(PAPER) | {
        "flowers": {"data": {"table": IRIS.name, "label": "species"}},
        "rows": {"data": {"table": "rows", "label": "kind"}},
    }
    config = {"trials": 4, "shard_size": 54, "experiments": experiments}
    return write_config(folder / "c.yaml", config)


def cancel_a_running_job(cluster):
    """Its id, or None if no job was running or it finished first."""
    for job in cluster.ask("squeue", "-h", "-t", "R", "-o", "%i")[:1]:
        cluster.ask("scancel", job)
        state = partial(cluster.ask, "squeue", "-h", "-t", "CA,CD,F", "-j", job, "-o", "%T")
        if wait_for(state, "the job to end") == ["CANCELLED"]:
            return job
    return None


def kill_a_busy_node(cluster):
    """Once a node has finished a job and runs two more. Returns it, and the jobs that it had."""
    for node in {ending.node for ending in cluster.endings() if ending.state == "COMPLETED"}:
        # The parts are sampled at once, so those jobs may all end between the look and the kill.
        if sum("part_sample" not in rule for rule in cluster.running_on(node).values()) >= 2:
            cluster.kill(node)
            return node, cluster.running_on(node)  # Slurm has yet to notice
    return None


def results_in(folder):
    results = folder / "results"
    files = {*filter(Path.is_file, results.rglob("*"))} - {*results.glob("logs/**/*")}
    return {str(path.relative_to(results)): path.read_bytes() for path in files}


@pytest.mark.cluster
def test_two_nodes_give_the_local_results_though_a_job_is_cancelled_and_a_node_killed(
    project, tmp_path
):
    local, undivided, log = tmp_path / "local", tmp_path / "undivided", tmp_path / "login.log"
    labels = "results/rows/predictions.csv"
    config = set_up(project)

    with two_node_slurm(project) as cluster, ThreadPoolExecutor(1) as meanwhile:
        local_runs = [
            meanwhile.submit(snakemake, local, "--configfile", set_up(local)),
            meanwhile.submit(snakemake, undivided, labels, "--configfile", set_up(undivided, [])),
        ]
        command = [sys.executable, "-m", "gbflow", "run", config.name, "--slurm", "--cores", "2"]
        run = cluster.start_host(log, *command)

        def during_the_run(action, what):
            found = wait_for(lambda: run.poll() is not None or action(cluster), what, 600)
            assert run.poll() is None, f"The run ended before {what}.\n{log.read_text()[-6000:]}"
            return found

        during_the_run(lambda _: any(project.glob("results/work/*/dataset.h5")), "a first result")
        cancelled = during_the_run(cancel_a_running_job, "a job could be cancelled")
        dead, (resubmitted, *requeued) = during_the_run(kill_a_busy_node, "a node could be killed")
        # Some sites let Slurm requeue a lost job, and others leave it to Snakemake.
        cluster.ask("scontrol", "update", f"JobId={resubmitted}", "Requeue=0")
        status = run.wait(1200)
        endings = cluster.endings()
        print(*endings, sep="\n")

    for local_run in local_runs:
        local_run.result()
    assert status == 0, log.read_text()[-6000:]
    (survivor,) = set(NODES) - {dead}
    completed = {job: node for job, state, node in endings if state == "COMPLETED"}
    assert set(completed.values()) == set(NODES)
    assert resubmitted not in completed
    assert {completed.get(job) for job in requeued} == {survivor}
    mishaps = {ending for ending in endings if ending.state != "COMPLETED"}
    assert {(job, "NODE_FAIL", dead) for job in (resubmitted, *requeued)} <= mishaps
    # A retry would hide a job that failed for want of another host's file.
    assert "FAILED" not in {ending.state for ending in mishaps}
    assert (cancelled, "CANCELLED") in {(ending.job, ending.state) for ending in mishaps}
    assert 10 < len(completed) < 30  # of about 60 jobs, thanks to groups

    assert len(list(project.glob("results/work/slashed_o/trials-*.h5"))) == 2
    assert len(list(project.glob("results/rows/predictions/*.csv"))) == 3
    assert (project / labels).read_bytes() == (undivided / labels).read_bytes()
    ours, expected = results_in(project), results_in(local)
    assert {"trials.csv", "rows/predictions.csv", *(f"tables/{n}.md" for n in PAPER)} < set(ours)
    assert [name for name in ours | expected if ours.get(name) != expected.get(name)] == []

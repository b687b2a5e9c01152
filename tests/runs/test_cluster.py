import re
import subprocess
import sys
from functools import partial

import pytest
from conftest import IRIS, small_experiment, snakemake, write_config
from slurm import CONFIG, one_node_slurm, output_of, refuse_existing, wait_for
from test_parts import invented, split


def test_an_existing_slurm_is_left_alone(tmp_path):
    config = tmp_path / "slurm.conf"
    config.write_text("ClusterName=theirs\n")
    with pytest.raises(RuntimeError, match="left alone"):
        refuse_existing(config)
    assert config.read_text() == "ClusterName=theirs\n"


def cancel_a_running_job():
    """Its id, or None if no job was running or it finished first."""
    for job in output_of("squeue", "-h", "-t", "R", "-o", "%i").split()[:1]:
        output_of("scancel", job)
        state = partial(output_of, "squeue", "-h", "-t", "CA,CD,F", "-j", job, "-o", "%T")
        if wait_for(state, "the job to end") == "CANCELLED":
            return job
    return None


@pytest.mark.cluster
def test_slurm_gives_the_local_numbers_though_a_job_is_cancelled(tmp_path):
    config = small_experiment() | {"trials": 6}
    config["experiments"] |= {
        "two_moons": None,
        "flowers": {"data": {"table": str(IRIS), "label": "species"}},
    }
    frame, _ = invented(900)
    whole, in_parts = (
        split(frame, tmp_path / "one", []),
        split(frame, tmp_path / "three", [90, 500]),
    )
    config["experiments"]["rows"] = {"data": {"table": str(whole), "label": "kind"}}
    local, remote = tmp_path / "local", tmp_path / "remote"
    remote.mkdir()
    snakemake(local, "--configfile", write_config(tmp_path / "whole.yaml", config))
    config["experiments"]["rows"]["data"]["table"] = str(in_parts)
    sharded = write_config(tmp_path / "sharded.yaml", config | {"shard_size": 54})
    log = tmp_path / "slurm.log"

    with one_node_slurm(), log.open("w") as stream:
        command = [sys.executable, "-m", "gbflow", "run", str(sharded), "--slurm", "--cores", "2"]
        run = subprocess.Popen(command, cwd=remote, stdout=stream, stderr=stream)
        try:
            wait_for(
                lambda: list(remote.glob("results/work/*/dataset.h5")), "a job to be under way"
            )
            victim = wait_for(cancel_a_running_job, "a job to cancel")
            status = run.wait(1200)
        finally:
            run.kill()
        jobs = output_of("squeue", "-h", "-t", "all", "-o", "%i %T")

    text = log.read_text()
    assert status == 0, text[-6000:]
    assert re.search(rf"{victim}\b.*CANCELLED", text + jobs)
    submissions = text.count("has been submitted with SLURM jobid")
    assert 10 < submissions < 24  # of about 45 jobs, thanks to groups
    assert len(list(remote.glob("results/work/two_moons/trials-*.h5"))) == 2
    assert len(list(remote.glob("results/rows/predictions/*.csv"))) == 3
    for name in ("accuracy.csv", "trials.csv", "flowers/predictions.csv", "rows/predictions.csv"):
        assert (remote / "results" / name).read_bytes() == (local / "results" / name).read_bytes()
    assert not CONFIG.exists()

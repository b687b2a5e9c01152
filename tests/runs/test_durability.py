import os
import resource
import shutil
import signal
import subprocess
import sys
import time
from contextlib import suppress

import pytest
from conftest import snakemake, snakemake_command

DYING_WRITER = """
import os, sys
from gbflow.data.store import atomic
atomic.write(sys.argv[1], lambda draft: (draft.write_text("half"), os._exit(9)))
"""


@pytest.fixture
def flags(finished):
    return ["results/accuracy.csv", "--configfile", finished / "c.yaml"]


def numbers(folder):
    return [(folder / "results" / name).read_bytes() for name in ("accuracy.csv", "trials.csv")]


def forget(folder, *steps):
    """Take a finished run back to before these steps, and to before its tables."""
    for name in ("accuracy.csv", "trials.csv", *(f"work/small/{step}.h5" for step in steps)):
        (folder / "results" / name).unlink()


def start(folder, flags, until):
    command = snakemake_command(folder, *flags)
    run = subprocess.Popen(command, stderr=subprocess.DEVNULL, start_new_session=True)
    while not (folder / "results" / until).exists() and run.poll() is None:
        time.sleep(0.005)
    return run


def test_cores_and_shards_change_nothing(finished, flags, tmp_path):
    snakemake(tmp_path, *flags, "--cores", 8, "--config", "shard_size=3")
    assert len(list(tmp_path.glob("results/work/small/trials-*.h5"))) == 6
    assert numbers(tmp_path) == numbers(finished)


def test_a_run_killed_again_and_again_ends_the_same(finished, flags, tmp_path):
    for moment in ("work/small/graph.h5", "work/small/kernels.h5", "trials.csv"):
        run = start(tmp_path, flags, moment)
        with suppress(ProcessLookupError):
            os.killpg(run.pid, signal.SIGKILL)
        assert run.wait() == -signal.SIGKILL
        if moment.endswith("graph.h5"):
            assert "--unlock" in snakemake(tmp_path, *flags, check=False).stdout
            snakemake(tmp_path, *flags, "--unlock")
        else:  # all that --unlock does, without the wait for Snakemake to start
            shutil.rmtree(tmp_path / ".snakemake/locks")
    snakemake(tmp_path, *flags)
    assert numbers(tmp_path) == numbers(finished)


def test_a_job_clears_away_what_it_had_half_written_when_killed(finished, flags, resumed):
    forget(resumed)
    for name in ("trials.csv", "another_jobs.csv"):
        subprocess.run([sys.executable, "-c", DYING_WRITER, resumed / "results" / name])
    assert len(list(resumed.rglob("*.partial"))) == 2
    snakemake(resumed, *flags)
    assert [path.name.split(".")[1] for path in resumed.rglob("*.partial")] == ["another_jobs"]
    assert numbers(resumed) == numbers(finished)


def test_a_second_run_in_one_folder_is_refused(finished, flags, resumed):
    forget(resumed, "kernels", "trials-0")
    first = start(resumed, flags, "work/small/kernels.h5")
    os.killpg(first.pid, signal.SIGSTOP)
    second = snakemake(resumed, *flags, "--config", "seed=1", check=False)
    os.killpg(first.pid, signal.SIGCONT)
    assert first.wait() == 0
    assert second.returncode
    assert "cannot be locked" in second.stdout
    assert numbers(resumed) == numbers(finished)


def test_a_full_disk_is_named_and_a_rerun_recovers(finished, flags, tmp_path):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (500_000, 500_000))

    failed = snakemake(tmp_path, *flags, check=False, preexec_fn=limit)
    assert "spectrum.h5 could not be written" in failed.stdout
    assert not list(tmp_path.rglob("*.partial"))
    snakemake(tmp_path, *flags)
    assert numbers(tmp_path) == numbers(finished)


def test_a_truncated_file_is_named_and_its_remedy_works(finished, flags, resumed):
    damaged = resumed / "results/work/small/spectrum.h5"
    damaged.write_bytes(damaged.read_bytes()[:5000])
    failed = snakemake(resumed, *flags, check=False)
    assert "spectrum.h5 is damaged" in failed.stdout
    assert "Traceback" not in failed.stdout
    damaged.unlink()
    snakemake(resumed, *flags)
    assert numbers(resumed) == numbers(finished)


def test_stale_results_are_caught_without_snakemakes_notes(finished, flags, tmp_path):
    shutil.copytree(finished / "results", tmp_path / "results")
    failed = snakemake(tmp_path, *flags[1:], "--config", "seed=1", check=False)
    assert "was made from other data, settings or code" in failed.stdout
    assert failed.returncode

"""A real one-node Slurm on loopback, for the length of a `with` block."""

import os
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

# The job-step plugin drops SLURM_CONF, so the file has to be at the default place.
CONFIG = Path("/etc/slurm/slurm.conf")
OTHER_CONFIGS = ("/etc/slurm-llnl/slurm.conf", "/usr/local/etc/slurm.conf", "/run/slurm/conf")
SETTINGS = """\
ClusterName=gbflowtest
SlurmctldHost={host}(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
MailProg={true}
AuthInfo=socket={run}/munge.socket
StateSaveLocation={run}/state
SlurmdSpoolDir={run}/spool
SlurmctldPidFile={run}/slurmctld.pid
SlurmdPidFile={run}/slurmd.pid
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SchedulerParameters=batch_sched_delay=0
SlurmdParameters=config_overrides
NodeName={host} NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000
PartitionName=main Nodes={host} Default=YES State=UP
"""


def output_of(*command):
    return subprocess.run(command, capture_output=True, text=True, timeout=60).stdout.strip()


def wait_for(condition, what, seconds=120):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Waited {seconds} s for {what}.")
        time.sleep(0.1)
    return found


def refuse_existing(config):
    for path in (config, *OTHER_CONFIGS, os.environ.get("SLURM_CONF")):
        if path and os.path.lexists(path):
            raise RuntimeError(f"{path} exists, so this machine has a Slurm. It is left alone.")


@contextmanager
def one_node_slurm():
    refuse_existing(CONFIG)
    host = socket.gethostname().split(".")[0]
    if os.geteuid() != 0 or not socket.gethostbyname(host).startswith("127."):
        raise RuntimeError("This needs root, and a host name that resolves to loopback.")
    _install()
    with ExitStack() as stack:
        # Clean up after `kill` as after Ctrl-C.
        before = signal.signal(signal.SIGTERM, signal.default_int_handler)
        stack.callback(signal.signal, signal.SIGTERM, before)
        run = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="slurm-")))
        run.chmod(0o755)
        (run / "munge.key").touch(0o600)
        (run / "munge.key").write_bytes(os.urandom(128))
        with CONFIG.open("x") as stream:
            stack.callback(CONFIG.unlink)
            stream.write(SETTINGS.format(host=host, run=run, true=shutil.which("true")))

        def start(*command):
            log = stack.enter_context((run / f"{command[0]}.log").open("w"))
            stack.callback(_stop, subprocess.Popen(command, stdout=log, stderr=log))

        files = {"socket": "socket", "key-file": "key", "pid-file": "pid", "seed-file": "seed"}
        places = [f"--{flag}={run}/munge.{suffix}" for flag, suffix in files.items()]
        start("munged", "--foreground", "--origin=127.0.0.1", *places)
        wait_for((run / "munge.socket").exists, "munged")
        start("slurmctld", "-D", "-c")
        start("slurmd", "-D")
        wait_for(lambda: output_of("sinfo", "-h", "-o", "%T") == "idle", "the node")
        stack.callback(_drain)
        yield


def _install():
    if shutil.which("slurmctld") and shutil.which("slurmd") and shutil.which("munged"):
        return
    # At run level 1 the packages start no service of their own.
    environment = os.environ | {"DEBIAN_FRONTEND": "noninteractive", "RUNLEVEL": "1"}
    subprocess.run(["apt-get", "update", "-qq"], check=True)
    install = ["apt-get", "install", "-y", "-qq", "--no-install-recommends", "slurm-wlm", "munge"]
    subprocess.run(install, check=True, env=environment)


def _drain():
    for job in output_of("squeue", "-h", "-o", "%i").split():
        output_of("scancel", job)
    wait_for(lambda: not output_of("squeue", "-h"), "the queue to empty")


def _stop(process):
    process.terminate()
    try:
        process.wait(20)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()

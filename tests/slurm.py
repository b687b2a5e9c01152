"""A real Slurm with two nodes on loopback, for the length of a `with` block.

The nodes and the submitting host share only the project's folder and what is installed.
"""

import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import psutil

NODES = ("node1", "node2")
HOST_SCRIPT = Path(__file__).with_name("slurm_host.py")
NAMESPACES = ("unshare", "--mount", "--ipc", "--pid", "--mount-proc", "--kill-child")
ENDS_WITH_US = ("setpriv", "--pdeathsig", "KILL")
CONFIG = Path("/etc/slurm/slurm.conf")
OTHER_CONFIGS = ("/etc/slurm-llnl/slurm.conf", "/usr/local/etc/slurm.conf", "/run/slurm/conf")
# By default Slurm gives a silent node five minutes (SlurmdTimeout), a cancelled job 30 seconds
# (KillWait), and holds back a requeued job for two minutes (cred_expire).
# LLN sends each job to the node with less to do.
SETTINGS = """\
ClusterName=gbflowtest
SlurmctldHost={host}(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
MailProg={true}
AuthInfo=socket={folder}/munge.socket,cred_expire=15
StateSaveLocation={folder}/state
SlurmctldPidFile={folder}/slurmctld.pid
JobCompType=jobcomp/filetxt
JobCompLoc={folder}/ended.txt
SlurmdSpoolDir=/run/slurmd
SlurmdPidFile=/run/slurmd.pid
SlurmdTimeout=15
KillWait=2
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=2
SlurmdParameters=config_overrides
NodeName=DEFAULT CPUs=8 RealMemory=32000
NodeName=node1 NodeHostname={host} NodeAddr=127.0.0.1 Port=6821
NodeName=node2 NodeHostname={host} NodeAddr=127.0.0.1 Port=6822
PartitionName=main Nodes=ALL Default=YES State=UP LLN=YES
"""


class Ending(NamedTuple):
    job: str
    state: str
    node: str


class Cluster:
    def __init__(self, folder, project, stack):
        self.folder, self.project, self._stack = folder, project, stack
        self._nodes = {}

    def ask(self, *command):
        """What one of Slurm's commands prints, as words."""
        environment = os.environ | {"SLURM_CONF": str(self.folder / "slurm.conf")}
        done = subprocess.run(command, capture_output=True, text=True, timeout=60, env=environment)
        return done.stdout.split()

    def running_on(self, node):
        """Each job's id, and its comment, in which Snakemake names the rule."""
        jobs = self.ask("squeue", "-h", "-t", "R", "-w", node, "-o", "%i=%k")
        return dict(job.split("=", 1) for job in jobs)

    def endings(self):
        """Slurm's own record of finished jobs. A requeued job ends twice."""
        record = (self.folder / "ended.txt").read_text()
        found = re.findall(r"^JobId=(\d+) .* JobState=(\S+) .* NodeList=(\S+) ", record, re.M)
        return [Ending(*fields) for fields in found]

    def start_host(self, log, *command):
        """Run a command in the project's folder, on a new host."""
        host = [sys.executable, HOST_SCRIPT, self.folder, self.project]
        return self._start(log, _power_off, *NAMESPACES, *host, *command)

    def kill(self, node):
        """As in a power cut: neither its jobs nor its slurmd can tidy up, or tell anyone."""
        _power_off(self._nodes[node])

    def boot(self):
        folder = self.folder
        files = {"socket": "socket", "key-file": "key", "pid-file": "pid", "seed-file": "seed"}
        places = [f"--{flag}={folder}/munge.{suffix}" for flag, suffix in files.items()]
        munged = ["munged", "--foreground", "--origin=127.0.0.1", *places]
        self._start(folder / "munged.log", _stop, *munged)
        wait_for((folder / "munge.socket").exists, "munged")
        controller = ["slurmctld", "-D", "-c", "-f", folder / "slurm.conf"]
        self._start(folder / "slurmctld.log", _stop, *controller)
        for node in NODES:
            self._nodes[node] = self.start_host(folder / f"{node}.log", "slurmd", "-D", "-N", node)
        wait_for(lambda: self.ask("sinfo", "-h", "-N", "-o", "%T") == ["idle"] * 2, "the nodes", 60)

    def show_logs(self):
        """pytest prints these if the test fails."""
        for log in sorted(self.folder.glob("*.log")):
            print(f"{log.name}:\n{log.read_text()[-3000:]}")

    def _start(self, log, stop, *command):
        with log.open("w") as stream:
            process = subprocess.Popen(
                [*ENDS_WITH_US, *command], stdin=subprocess.DEVNULL, stdout=stream, stderr=stream
            )
        self._stack.callback(stop, process)
        return process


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
def two_node_slurm(project):
    refuse_existing(CONFIG)
    host = socket.gethostname().split(".")[0]
    if os.geteuid() != 0 or not socket.gethostbyname(host).startswith("127."):
        raise RuntimeError("This needs root, and a host name that resolves to loopback.")
    _install()
    with ExitStack() as stack:
        # Clean up after `kill` as after Ctrl-C.
        before = signal.signal(signal.SIGTERM, signal.default_int_handler)
        stack.callback(signal.signal, signal.SIGTERM, before)
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="slurm-")))
        folder.chmod(0o755)
        (folder / "munge.key").touch(0o600)
        (folder / "munge.key").write_bytes(os.urandom(128))
        settings = SETTINGS.format(host=host, folder=folder, true=shutil.which("true"))
        (folder / "slurm.conf").write_text(settings)
        cluster = Cluster(folder, project, stack)
        stack.callback(cluster.show_logs)
        cluster.boot()
        yield cluster


def _install():
    if shutil.which("slurmctld") and shutil.which("slurmd") and shutil.which("munged"):
        return
    # At run level 1 the packages start no service of their own.
    environment = os.environ | {"DEBIAN_FRONTEND": "noninteractive", "RUNLEVEL": "1"}
    subprocess.run(["apt-get", "update", "-qq"], check=True)
    install = ["apt-get", "install", "-y", "-qq", "--no-install-recommends", "slurm-wlm", "munge"]
    subprocess.run(install, check=True, env=environment)


def _power_off(host):
    """The kernel kills all of a namespace's processes with its first; `unshare` waits for that."""
    if host.poll() is None:
        with suppress(psutil.NoSuchProcess):
            (psutil.Process(host.pid).children() or [host])[0].kill()
        host.wait()


def _stop(process):
    process.terminate()
    try:
        process.wait(20)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()

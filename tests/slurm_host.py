"""`python slurm_host.py CLUSTER PROJECT COMMAND…` runs a command as on a machine of its own.

slurm.py starts this as the first process of new mount and process namespaces. So its mounts are
seen nowhere else, and they and all its processes end with it.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]
SCRATCH = "/var/tmp/scratch"
CACHE_SETTINGS = ("XDG_CACHE_HOME", "XDG_CONFIG_HOME", "MPLCONFIGDIR", "NUMBA_CACHE_DIR")


def mount(*arguments, **options):
    subprocess.run(["mount", "--no-mtab", *map(str, arguments)], check=True, **options)


def outermost_first(folders):
    return sorted({Path(folder).resolve() for folder in folders if Path(folder).is_dir()})


def isolate(cluster, project):
    """Only the project is both shared and writable. Temporary folders and the home start empty."""
    private = ["/tmp", "/var/tmp", "/dev/shm", "/run", tempfile.gettempdir(), Path.home()]
    installed = [sys.prefix, sys.base_prefix, CHECKOUT, *sys.path]
    # Opened first, because any of them may lie in a folder that is about to be covered.
    shared = {
        folder: os.open(folder, os.O_PATH)
        for folder in outermost_first([*installed, cluster, project])
    }
    for folder in outermost_first(private):
        folder.mkdir(parents=True, exist_ok=True)
        mount("--types", "tmpfs", "private", folder)
    for folder, handle in shared.items():
        folder.mkdir(parents=True, exist_ok=True)
        mount("--no-canonicalize", "--bind", f"/proc/self/fd/{handle}", folder, pass_fds=[handle])
        mount("--options", f"remount,bind,{'rw' if folder == project else 'ro'}", folder)
        os.close(handle)
    # The job-step plugin drops SLURM_CONF, so the config has to be at the default place.
    mount("--bind", cluster, "/etc/slurm")
    mount("--options", "remount,bind,ro", "/")
    Path(SCRATCH).mkdir()


def main(cluster, project, *command):
    if os.getpid() != 1:
        sys.exit("This would cover the machine's own folders. Start it through slurm.py.")
    isolate(Path(cluster).resolve(), Path(project).resolve())
    os.chdir(project)
    environment = {name: value for name, value in os.environ.items() if name not in CACHE_SETTINGS}
    child = os.spawnvpe(os.P_NOWAIT, command[0], command, environment | {"TMPDIR": SCRATCH})
    while (ended := os.wait())[0] != child:
        pass  # an orphan, which the first process has to collect
    sys.exit(os.waitstatus_to_exitcode(ended[1]))


if __name__ == "__main__":
    main(*sys.argv[1:])

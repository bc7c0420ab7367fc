"""A real Slurm on this machine: munge, a controller and two nodes.

Its key, sockets, configuration and state lie in one temporary folder, and it listens on free
loopback ports. It needs no system service and no privilege. To try one by hand:

    python3 tests/slurm/cluster.py      # prints the SLURM_CONF to export; Ctrl-C stops it
"""

import ctypes
import getpass
import os
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path

NODES = ("node1", "node2")
ENDED = {"COMPLETED", "CANCELLED", "FAILED", "TIMEOUT", "NODE_FAIL", "OUT_OF_MEMORY"}
SEARCH_PATH = "/usr/sbin:/usr/bin:/sbin:/bin"
PR_SET_PDEATHSIG = 1
PR_SET_CHILD_SUBREAPER = 36
prctl = ctypes.CDLL(None).prctl

CONFIGURATION = """\
ClusterName=fano
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort={ports[0]}
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser={user}
SlurmdUser={user}
AuthType=auth/munge
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/%n
SlurmctldPidFile={folder}/controller.pid
SlurmdPidFile={folder}/%n.pid
SlurmdLogFile={folder}/%n.steps.log
PlugStackConfig={folder}/plugstack.conf
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
JobAcctGatherType=jobacct_gather/linux
JobAcctGatherParams=OverMemoryKill
JobAcctGatherFrequency=task=1
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=100000
SlurmdParameters=config_overrides
ReturnToService=2
KillWait=2
MaxArraySize={array_size}
NodeName=node1 NodeHostname=localhost NodeAddr=127.0.0.1 Port={ports[1]} {node}
NodeName=node2 NodeHostname=localhost NodeAddr=127.0.0.1 Port={ports[2]} {node}
PartitionName=main Nodes=ALL Default=YES MaxTime=2-0
PartitionName=brief Nodes=ALL MaxTime=1
PartitionName=held Nodes=ALL MaxTime=2-0 State=DOWN
"""

# For a cluster whose settings name it: it fails once for each time that a test makes the file.
PROLOG = "#!/bin/sh\n! /bin/rm {folder}/fail-prolog 2>/dev/null\n"


def free_ports(count: int) -> list[int]:
    """Below the range of outgoing connections, so that a restarted daemon finds its port free."""
    ports: list[int] = []
    for port in range(20000 + os.getpid() % 1000 * 10, 32000):
        with socket.socket() as probe, suppress(OSError):
            probe.bind(("127.0.0.1", port))
            ports.append(port)
        if len(ports) == count:
            break
    return ports


def descendants(pid: int) -> list[int]:
    parents: dict[int, list[int]] = {}
    for stat in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError, IndexError):
            parent = int(stat.read_bytes().rpartition(b")")[2].split()[1])
            parents.setdefault(parent, []).append(int(stat.parent.name))
    found = [pid]
    for member in found:
        found += parents.get(member, [])
    return found[1:]


class Cluster:
    """Runs while it is entered. Its daemons are `munge`, `controller`, `node1` and `node2`."""

    def __init__(self, cores: int = 1, array_size: int = 5, settings: str = "") -> None:
        self.settings = settings  # further lines of slurm.conf, in which {folder} is filled in
        self.cores = cores
        self.array_size = array_size
        self.daemons: dict[str, subprocess.Popen[bytes]] = {}

    def __enter__(self) -> "Cluster":
        # A task's slurmstepd leaves its slurmd. This keeps it among our descendants.
        prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
        # A socket's path must be short, which TMPDIR's may not be.
        self.folder = Path(tempfile.mkdtemp(prefix="fano-slurm-", dir="/tmp"))
        self.env = {"SLURM_CONF": str(self.folder / "slurm.conf")}
        with ExitStack() as undo:
            undo.push(self)
            self.configure()
            self.start("munge")
            self.wait_until((self.folder / "munge.socket").exists, "munge")
            for name in ("controller", *NODES):
                self.start(name)
            self.wait_until_idle()
            undo.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        for name in reversed(list(self.daemons)):
            self.stop(name, signal.SIGKILL)
        for node in NODES:
            self.kill_steps(node)
        for pid in descendants(os.getpid()):
            with suppress(OSError):
                if os.getsid(pid) != os.getsid(0):
                    os.waitpid(pid, os.WNOHANG)
        shutil.rmtree(self.folder, ignore_errors=True)

    def configure(self) -> None:
        self.folder.chmod(0o755)
        for name in ("state", *NODES):
            (self.folder / name).mkdir()
        (self.folder / "munge.key").touch(0o600)
        (self.folder / "munge.key").write_bytes(os.urandom(128))
        (self.folder / "plugstack.conf").touch()
        (self.folder / "prolog").write_text(PROLOG.format(folder=self.folder))
        (self.folder / "prolog").chmod(0o755)
        (self.folder / "hosts").write_text("127.0.0.1 localhost\n")
        (self.folder / "slurm.conf").write_text((CONFIGURATION + self.settings).format(
            folder=self.folder, ports=free_ports(3), user=getpass.getuser(),
            array_size=self.array_size, node=f"CPUs={self.cores} RealMemory=4000"))

    def start(self, name: str, *options: str) -> None:
        env = {"PATH": SEARCH_PATH, **self.env}
        if name == "munge":
            command = ["munged", "--foreground", "--force", f"--socket={self.folder}/munge.socket",
                       "--origin=127.0.0.1", "--group-update-time=-1",
                       *(f"--{kind}-file={self.folder}/munge.{kind}"
                         for kind in ("key", "pid", "seed"))]
        else:
            command = ["slurmctld", "-D"] if name == "controller" else ["slurmd", "-D", "-N", name]
            # Slurm listens where the machine's name points, so the daemons are told another name.
            env.update(LD_PRELOAD="libnss_wrapper.so", NSS_WRAPPER_HOSTNAME="localhost",
                       NSS_WRAPPER_HOSTS=str(self.folder / "hosts"))
        with open(self.folder / f"{name}.log", "ab") as log:
            self.daemons[name] = subprocess.Popen(
                [*command, *options], stdin=subprocess.DEVNULL, stdout=log, stderr=log, env=env,
                cwd=self.folder, start_new_session=True,
                preexec_fn=lambda: prctl(PR_SET_PDEATHSIG, signal.SIGKILL, 0, 0, 0))

    def stop(self, name: str, signum: int = signal.SIGTERM) -> None:
        with self.daemons.pop(name) as process:
            process.send_signal(signum)
            with suppress(subprocess.TimeoutExpired):
                process.wait(60)
            process.kill()

    def steps(self, node: str) -> list[int]:
        """The slurmstepd of each task on the node, known by the log that it has open."""
        log = str(self.folder / f"{node}.steps.log")
        found = []
        for pid in descendants(os.getpid()):
            with suppress(OSError):
                if (Path(f"/proc/{pid}/comm").read_text() == "slurmstepd\n"
                        and any(os.path.realpath(link) == log
                                for link in Path(f"/proc/{pid}/fd").iterdir())):
                    found.append(pid)
        return found

    def kill_steps(self, node: str) -> None:
        for step in self.steps(node):
            for pid in [step, *descendants(step)]:
                with suppress(ProcessLookupError):
                    os.kill(pid, signal.SIGKILL)

    def run(self, *command: str, check: bool = True) -> str:
        """What a Slurm command prints."""
        done = subprocess.run(command, env={"PATH": SEARCH_PATH, **self.env}, capture_output=True,
                              text=True, timeout=120)
        assert done.returncode == 0 or not check, f"{command}: {done.stderr}"
        return done.stdout

    def tasks(self, name: str = "") -> list[dict[str, str]]:
        """Every task that the controller remembers and whose name holds `name`."""
        fields = {"id": "%i", "job": "%F", "state": "%T", "node": "%N", "cores": "%C",
                  "memory": "%m", "time": "%l", "partition": "%P", "account": "%a",
                  "comment": "%k", "name": "%j"}
        lines = self.run("squeue", "--noheader", "--all", "--array", "--states=all", "--sort=i",
                         "--format=" + "|".join(fields.values())).splitlines()
        tasks = [dict(zip(fields, line.split("|"))) for line in lines]
        return [task for task in tasks if name in task["name"]]

    def queue(self, name: str = "") -> list[dict[str, str]]:
        """Those that have not ended."""
        return [task for task in self.tasks(name) if task["state"] not in ENDED]

    def wait_until_idle(self) -> None:
        self.wait_until(lambda: self.run("sinfo", "--noheader", "--Node", "--partition=main",
                                         "--format=%t", check=False).split() == ["idle"] * 2,
                        "both nodes to be idle")

    def wait_until(self, condition: Callable[[], bool], what: str) -> None:
        deadline = time.monotonic() + 90
        while not condition():
            dead = [name for name, process in self.daemons.items() if process.poll() is not None]
            assert not dead, f"{dead} ended\n{self.logs()}"
            assert time.monotonic() < deadline, f"still waiting for {what}\n{self.logs()}"
            time.sleep(0.1)

    def logs(self) -> str:
        return "\n".join(f"== {path.name}\n{path.read_text(errors='replace')[-3000:]}"
                         for path in sorted(self.folder.glob("*.log")))


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with Cluster(array_size=1001) as cluster, suppress(KeyboardInterrupt):
        print(f"export SLURM_CONF={cluster.env['SLURM_CONF']}", flush=True)
        signal.pause()

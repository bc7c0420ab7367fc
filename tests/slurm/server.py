"""A `fanod` that runs its jobs on a test cluster, and the means to catch it at a given step."""

import shlex
import shutil
import time
from pathlib import Path

from support import FANO, Daemon, wait_for

COMMANDS = ("sbatch", "squeue", "scancel", "scontrol", "sinfo")
QUICKLY = ("--slurm-poll", "0.5s", "--slurm-grace", "2s", "--slurm-part-time", 0)

# Stands in front of a real program. It notes each call, then runs the lines that a test has set.
FRONT = """\
#!/bin/sh
real={real}
cd {folder} || exit
echo "$$ $*" >> {name}.calls
[ ! -e {name}.lines ] || . ./{name}.lines
exec "$real" "$@"
"""


def slowly(condition, what, timeout=120):
    """wait_for, for conditions that ask Slurm."""
    return wait_for(lambda: condition() or time.sleep(0.25), what, timeout)


class Server(Daemon):
    def __init__(self, folder, cluster, *arguments):
        self.cluster = cluster
        self.fronts = Path(folder) / "fronts"
        self.fronts.mkdir(parents=True)
        for name, real in [("fano", FANO), *((name, shutil.which(name)) for name in COMMANDS)]:
            (self.fronts / name).write_text(FRONT.format(
                name=name, real=shlex.quote(str(real)), folder=shlex.quote(str(self.fronts))))
            (self.fronts / name).chmod(0o755)
            (self.fronts / f"{name}.calls").touch()
        super().__init__(folder, "--executor", "slurm", "--slurm-commands", self.fronts,
                         "--slurm-worker", self.fronts / "fano", *QUICKLY, *arguments,
                         env=cluster.env)

    def before(self, name, lines):
        """Have shell lines run before each later call of a program."""
        draft = self.fronts / "draft"
        draft.write_text(lines + "\n")
        draft.rename(self.fronts / f"{name}.lines")

    def calls(self, name):
        """The process id and the arguments of each call so far."""
        lines = (self.fronts / f"{name}.calls").read_text().splitlines()
        return [(int(pid), words) for pid, _, words in (line.partition(" ") for line in lines)]

    def hold(self):
        """Keep workers from starting, until `release`."""
        (self.fronts / "gate").touch()
        self.before("fano", "while [ -e gate ]; do sleep 0.2; done")

    def release(self):
        (self.fronts / "gate").unlink()

    def workers(self, count):
        """The process ids, once that many workers have been started."""
        wait_for(lambda: len(self.calls("fano")) >= count, f"{count} workers")
        return [pid for pid, _ in self.calls("fano")]

    def folder(self, job):
        return self.data / "jobs" / job[:2] / job

    def job_log(self, job):
        return self.get(f"/v1/jobs/{job}/log").expect(200).text

    def finished(self, job):
        return self.get(f"/v1/jobs/{job}/points").expect(200).json["finished"]

    def wait_for_phase(self, job, words):
        wait_for(lambda: words in self.job(job)["progress"]["phase"], f"the phase '{words}'")

    def wait_out(self, job, words):
        """Until the job's log has these words about an outage that the server shows."""
        wait_for(lambda: words in self.job_log(job) and self.get("/readyz").status == 503, words)
        wait_for(lambda: '"level":"error","event":"outage","cause":"slurm"' in self.log, "its line")
        assert self.job(job)["finished"] is None

    def failure(self, job, code):
        """The detail of a job's error, which must have that code."""
        ended = self.wait(job)
        assert ended["state"] == "failed" and ended["error"]["code"] == code, ended
        return ended["error"]["detail"]

    def wait(self, job_id, timeout=200):
        return super().wait(job_id, timeout)

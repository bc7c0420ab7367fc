"""Run Fano and the peer, each in a process of its own."""

import glob
import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass

from support import FANO, ROOT

REPEATS = 5


@dataclass
class Run:
    result: dict
    wall: float
    cpu: float
    megabytes: float

    @property
    def solve(self):
        """All but the start of the process, the meshing and the output."""
        return self.result["stats"]["seconds"] - self.result["stats"]["setup_seconds"]

    @property
    def unknowns(self):
        return self.result["stats"]["unknowns"]

    def ks(self, point=0):
        return [complex(mode["k"]["re"], mode["k"]["im"])
                for mode in self.result["points"][point]["resonances"]]


def run_once(spec, threads):
    with tempfile.TemporaryFile("w+") as given, tempfile.TemporaryFile("w+") as printed:
        json.dump(spec, given)
        given.seek(0)
        began = time.perf_counter()
        process = subprocess.Popen([FANO, "solve", "-", "--json", "--threads", str(threads)],
                                   stdin=given, stdout=printed, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - began
        process.returncode = status
        printed.seek(0)
        if status:
            sys.exit(f"fano failed: {printed.read()}")
        result = json.load(printed)
    # ru_maxrss would count the memory of this process, which the child shared before its exec.
    return Run(result, wall, usage.ru_utime + usage.ru_stime, result["stats"]["peak_bytes"] / 1e6)


def run(spec, threads=1, repeats=REPEATS):
    """The quickest of a few runs."""
    return min((run_once(spec, threads) for _ in range(repeats)), key=lambda one: one.wall)


def one_thread():
    return {**os.environ, "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}


def fourier_modal(spec, orders):
    return json.loads(subprocess.check_output(
        [sys.executable, "-m", "bench.fourier_modal", str(orders)], input=json.dumps(spec),
        env=one_thread(), text=True))


def peer(folder, region, solves):
    env = one_thread()
    paths = [str(ROOT / "tests")]
    for name in "petsc", "slepc":
        home = sorted(glob.glob(f"/usr/lib/{name}dir/{name}[0-9]*/*-complex"))[-1]
        env[f"{name.upper()}_DIR"] = home
        paths.append(f"{home}/lib/python3/dist-packages")
    env["PYTHONPATH"] = os.pathsep.join(paths)
    request = json.dumps({"region": region, "solves": solves})
    printed = subprocess.check_output([sys.executable, "-m", "bench.peer", folder, request],
                                      env=env, text=True)
    return [json.loads(line) for line in printed.splitlines()]

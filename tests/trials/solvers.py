"""Run Fano within a limit of CPU time, and the second solver through a cache."""

import functools
import hashlib
import json
import os
import resource
import signal
from pathlib import Path

import reference
from reference import Inconclusive, Resonance, resonances
from reference.units import kappas
from support import fano

LAST_EFFORT = 2


class TimedOut(Exception):
    pass


class Failed(Exception):
    pass


@functools.lru_cache(maxsize=None)
def reference_source():
    files = sorted(Path(reference.__file__).parent.glob("*.py"))
    return "".join(path.read_text() for path in files if not path.name.startswith("test_"))


class Solvers:
    """`timeout` is in CPU seconds of each job. `cache` is a folder, or None."""

    def __init__(self, timeout=60, cache=None):
        self.timeout, self.cache = timeout, cache

    def limit(self):
        resource.setrlimit(resource.RLIMIT_CPU, (self.timeout, self.timeout + 5))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))

    def fano(self, spec):
        """The points of the result."""
        done = fano("solve", "-", "--json", "--threads", 1, stdin=spec, timeout=None,
                    preexec_fn=self.limit)
        if done.returncode == -signal.SIGXCPU:
            raise TimedOut(f"after {self.timeout} CPU s")
        if done.returncode:
            raise Failed(f"status {done.returncode}: {done.stderr.strip()}")
        return json.loads(done.stdout)["points"]

    def reference(self, spec, effort):
        """The resonances at each kappa. More `effort` counts them at a higher truncation."""
        accuracy = max(min(spec["solver"]["tolerance"] / 100, 1e-7) / 10 ** effort, 1e-10)
        return [self.resonances(spec, kappa, accuracy, effort, spec.get("kappa_z"))
                for kappa in kappas(spec)]

    def resonances(self, *arguments):
        if self.cache is None:
            return resonances(*arguments)
        key = json.dumps(arguments, sort_keys=True) + reference_source()
        path = Path(self.cache) / f"{hashlib.sha256(key.encode()).hexdigest()[:32]}.json"
        if not path.exists():
            try:
                entry = [[mode.k.real, mode.k.imag, mode.uncertainty, mode.im_uncertainty,
                          mode.is_certain] for mode in resonances(*arguments)]
            except Inconclusive as reason:
                entry = str(reason)
            path.parent.mkdir(parents=True, exist_ok=True)
            partial = path.with_suffix(f".{os.getpid()}")
            partial.write_text(json.dumps(entry))
            partial.replace(path)
        entry = json.loads(path.read_text())
        if isinstance(entry, str):
            raise Inconclusive(entry)
        return [Resonance(complex(re, im), *rest) for re, im, *rest in entry]

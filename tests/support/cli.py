"""Run the `fano` program."""

import json
import os
import subprocess

from .paths import FANO


def fano(*arguments, stdin="", timeout=600, **options):
    """Return the CompletedProcess. `stdin` is a spec, text, or bytes (then so is the output)."""
    if isinstance(stdin, (dict, list)):
        stdin = json.dumps(stdin)
    # As for a user, it is left to `fano` to keep OpenBLAS from starting threads.
    options.setdefault("env", {name: value for name, value in os.environ.items()
                               if name != "OPENBLAS_NUM_THREADS"})
    return subprocess.run([FANO, *map(str, arguments)], input=stdin, capture_output=True,
                          text=isinstance(stdin, str), timeout=timeout, **options)


def solve(spec, *arguments):
    """The result of `fano solve`, which must succeed."""
    done = fano("solve", "-", "--json", *arguments, stdin=spec)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)

"""Run the `fano` program."""

import json
import subprocess

from .paths import FANO


def fano(*arguments, stdin="", timeout=600, **options):
    """Return the CompletedProcess. `stdin` is a spec, text, or bytes (then so is the output)."""
    if isinstance(stdin, (dict, list)):
        stdin = json.dumps(stdin)
    return subprocess.run([FANO, *map(str, arguments)], input=stdin, capture_output=True,
                          text=isinstance(stdin, str), timeout=timeout, **options)


def solve(spec, *arguments):
    """The result of `fano solve`, which must succeed."""
    done = fano("solve", "-", "--json", *arguments, stdin=spec)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)

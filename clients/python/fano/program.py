"""Finding and running the `fano` program."""

from __future__ import annotations

import json
import os
import shutil
import signal
import subprocess
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

from .errors import FanoError, Json, ProgramError, SpecError
from .spec import File

POLL_SECONDS = 0.1
IN_A_CHECKOUT = Path(__file__).parent.joinpath("..", "..", "..", "build", "bin", "fano")


def find(given: File | None = None) -> str:
    """`given`, else $FANO_PROGRAM, else `fano` on the PATH, else that of the client's checkout."""
    named = given or os.environ.get("FANO_PROGRAM")
    for candidate in [os.path.expanduser(named)] if named else ["fano", str(IN_A_CHECKOUT)]:
        if found := shutil.which(candidate):
            return os.path.abspath(found)
    cause = (f"{named} is not a program that can be run." if named
             else "The program `fano` is not on the PATH.")
    raise ProgramError({"code": "no_program", "detail": (
        f"{cause} Build it with `make`, and put build/bin on the PATH or set FANO_PROGRAM to "
        "build/bin/fano. To use a server instead, see fano.Client.")})


def _failure(status: int, output: bytes, complaints: bytes) -> FanoError:
    try:
        problem = dict(json.loads(output))
    except (ValueError, TypeError):
        problem = {}
    if "code" in problem:
        of_spec = problem.get("status") == 422 and problem.get("errors")
        return SpecError(problem) if of_spec else ProgramError(problem)
    if status < 0:
        cause = " Memory may have run out." * (-status == signal.SIGKILL)
        return ProgramError({"code": "worker_crashed", "detail": (
            f"fano was stopped by signal {-status} ({signal.strsignal(-status)}).{cause}")})
    said = complaints.decode(errors="replace").partition("\nUsage: ")[0].strip()[-2000:]
    return ProgramError({"code": "program_failed", "detail": said or f"fano exited with {status}."})


def run(program: str, arguments: Sequence[str], request: Json | None = None,
        watch: Callable[[], None] | None = None) -> bytes:
    """What the program prints. It reads `request` on standard input.

    `watch` is called ten times a second. Whatever ends the wait, such as Ctrl-C, ends the program.
    """
    with tempfile.TemporaryFile() as given:
        given.write(json.dumps(request, allow_nan=False).encode())
        given.seek(0)
        try:
            process = subprocess.Popen([program, *arguments], stdin=given, stdout=subprocess.PIPE,
                                       stderr=subprocess.PIPE)
        except OSError as error:
            raise ProgramError({"code": "no_program",
                                "detail": f"Cannot run {program}: {error.strerror}."}) from None
    with process:
        try:
            while True:
                try:
                    output, complaints = process.communicate(timeout=POLL_SECONDS)
                    break
                except subprocess.TimeoutExpired:
                    pass
                if watch:
                    watch()
        except BaseException:
            process.kill()
            process.wait()
            raise
    if process.returncode != 0:
        raise _failure(process.returncode, output, complaints)
    return output

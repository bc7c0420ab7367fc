"""Catching a worker midway, however fast it is. The kernel stops it, so there is no race."""

import fcntl
import os
import signal
from contextlib import contextmanager
from pathlib import Path

from .wait import wait_for


@contextmanager
def opened(path, flags):
    descriptor = os.open(path, flags, 0o644)
    try:
        yield descriptor
    finally:
        os.close(descriptor)


@contextmanager
def withheld(path):
    """A lease keeps whoever opens this file for writing waiting. Yields a function that says
    whether somebody does."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with opened(path, os.O_RDONLY | os.O_CREAT) as file:
        fcntl.fcntl(file, fcntl.F_SETSIG, signal.SIGURG)  # to us, and ignored
        fcntl.fcntl(file, fcntl.F_SETLEASE, fcntl.F_RDLCK)
        yield lambda: fcntl.fcntl(file, fcntl.F_GETLEASE) == fcntl.F_UNLCK


def journal_withheld(folder):
    """A worker that starts in this job folder waits before its first point."""
    return withheld(folder / "parts" / "0.journal")


def is_stopped(pid):
    return Path(f"/proc/{pid}/stat").read_text().rsplit(") ", 1)[1][0] == "T"


def step_until(condition, pid, folder):
    """Let a stopped worker go from one write of its journal to the next, until the condition holds.
    It stays stopped."""
    def step():
        os.kill(pid, signal.SIGCONT)
        wait_for(lambda: is_stopped(pid), "a write", interval=0.002)
        return condition()

    (folder / "parts").mkdir(exist_ok=True)
    with opened(folder / "parts", os.O_RDONLY) as parts:
        fcntl.fcntl(parts, fcntl.F_SETSIG, signal.SIGSTOP)
        fcntl.fcntl(parts, fcntl.F_SETOWN, pid)
        fcntl.fcntl(parts, fcntl.F_NOTIFY, fcntl.DN_MODIFY | fcntl.DN_MULTISHOT)
        return wait_for(step, "the first point", interval=0)

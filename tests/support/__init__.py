"""What every Python test may use: the built programs, a real daemon and an HTTP client."""

from .cli import fano, solve
from .daemon import Daemon
from .http import Http, Reply
from .paths import BUILD, EXAMPLES, FANO, FANOD, ROOT, SANITIZED, example
from .run import run
from .wait import wait_for

__all__ = ["BUILD", "Daemon", "EXAMPLES", "FANO", "FANOD", "Http", "ROOT", "Reply", "SANITIZED",
           "example", "fano", "run", "solve", "wait_for"]

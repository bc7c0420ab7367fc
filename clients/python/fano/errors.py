"""What the client raises."""

from __future__ import annotations

import sys
import warnings
from typing import Any, NamedTuple

Json = dict[str, Any]


class Fault(NamedTuple):
    """What is wrong at one place in a spec, which `pointer` (RFC 6901) names."""

    pointer: str
    detail: str


class FanoError(Exception):
    """Any failure. `problem` is the server's problem document, or one of the same shape."""

    def __init__(self, problem: Json) -> None:
        super().__init__(problem)
        self.problem = problem
        self.code: str | None = problem.get("code")
        self.status: int | None = problem.get("status")
        self.faults = [Fault(fault.get("pointer", ""), fault.get("detail", ""))
                       for fault in problem.get("errors") or []]

    def __str__(self) -> str:
        summary = str(self.problem.get("detail") or self.problem.get("title") or self.code)
        lines = [f"{fault.pointer or '(the spec)'}: {fault.detail}" for fault in self.faults]
        if lines and self.faults[0].detail and self.faults[0].detail in summary:  # said twice
            if len(lines) == 1:
                return summary if self.faults[0].pointer in summary else lines[0]
            summary = f"There are {len(lines)} faults."
        return "\n  ".join([summary, *lines])


class Unreachable(FanoError):
    """The server gave no answer."""


class ProgramError(FanoError):
    """The `fano` program cannot be found or run, or could not do what it was asked."""


class ApiError(FanoError):
    """The server refused a request."""


class SpecError(ApiError, ValueError):
    """The spec is wrong; `faults` says where and why."""


class JobFailed(FanoError):
    """The job ended without a result. `job_id` is empty if no server ran it."""

    def __init__(self, problem: Json, job_id: str = "") -> None:
        super().__init__(problem)
        self.job_id = job_id

    def __str__(self) -> str:
        return f"job {self.job_id}: " * bool(self.job_id) + super().__str__()


class JobCancelled(JobFailed):
    """Someone cancelled the job."""


class ResultWarning(UserWarning):
    """The result has a caveat: a warning of the solver's, or a gap in the search."""


def child(pointer: str, key: object) -> str:
    return pointer + "/" + str(key).replace("~", "~0").replace("/", "~1")


def spec_error(pointer: str, detail: str) -> SpecError:
    return SpecError({"code": "invalid_spec", "detail": "The spec cannot be used.",
                      "errors": [{"pointer": pointer, "detail": detail}]})


def warn(text: str) -> None:
    """Issue a ResultWarning on the user's own line."""
    level, frame = 1, sys._getframe(0)
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(text, ResultWarning, stacklevel=level)

"""What the client raises."""

from __future__ import annotations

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
        return "\n  ".join([summary, *(f"{fault.pointer or '(the spec)'}: {fault.detail}"
                                       for fault in self.faults)])


class Unreachable(FanoError):
    """The server gave no answer."""


class ApiError(FanoError):
    """The server refused a request."""


class SpecError(ApiError, ValueError):
    """The spec is wrong; `faults` says where and why."""


class JobFailed(FanoError):
    """The job ended without a result."""

    def __init__(self, problem: Json, job_id: str = "") -> None:
        super().__init__(problem)
        self.job_id = job_id

    def __str__(self) -> str:
        return f"job {self.job_id}: {super().__str__()}"


class JobCancelled(JobFailed):
    """Someone cancelled the job."""


class ResultWarning(UserWarning):
    """The result has a caveat: a warning of the solver's, or a gap in the search."""


def spec_error(pointer: str, detail: str) -> SpecError:
    return SpecError({"code": "invalid_spec", "detail": "The spec cannot be sent.",
                      "errors": [{"pointer": pointer, "detail": detail}]})

"""The entry point: a server, and what can be asked of it."""

from __future__ import annotations

import ssl
import uuid
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing
from typing import Any, Literal, overload
from urllib.parse import urlencode

from .errors import ApiError, FanoError, JobFailed, Json, SpecError
from .job import Job, job_path, left_running
from .part import Part
from .progress import Progress
from .result import Result
from .spec import Spec, load_spec, material_request, permittivities
from .transport import Transport

# How many of a batch's jobs are on the server at once; fewer if its queue is shorter.
BATCH_WINDOW = 256


class Client:
    """A Fano server.

    `timeout` bounds each request. A request that fails for a passing cause (no answer, a busy
    server) is repeated for up to `patience` seconds. `context` sets up TLS, for a private CA.
    """

    def __init__(self, url: str = "http://127.0.0.1:8470", token: str | None = None, *,
                 timeout: float = 120, patience: float = 120,
                 context: ssl.SSLContext | None = None) -> None:
        self._transport = Transport(url, token, timeout, patience, context)
        self.url = self._transport.url

    def __repr__(self) -> str:
        return f"fano.Client({self.url!r})"

    def run(self, spec: Spec, *, timeout: float | None = None, progress: bool = True) -> Result:
        """Submit a spec and wait for its result."""
        return self.submit(spec).wait(timeout, progress)

    def submit(self, spec: Spec, *, key: str | None = None) -> Job:
        """Queue a job. The same `key` gives the same job again, even in another run of a script."""
        headers = {"Idempotency-Key": key or uuid.uuid4().hex}
        return Job(self._transport,
                   self._transport.json("POST", "/v1/jobs", load_spec(spec), headers))

    @overload
    def run_many(self, specs: Iterable[Spec], *, progress: bool = True,
                 keep_errors: Literal[False] = False) -> list[Result]: ...

    @overload
    def run_many(self, specs: Iterable[Spec], *, progress: bool = True,
                 keep_errors: Literal[True]) -> list[Result | FanoError]: ...

    def run_many(self, specs: Iterable[Spec], *, progress: bool = True,
                 keep_errors: bool = False) -> list[Result] | list[Result | FanoError]:
        """The results of several specs, in their order.

        All are validated before any is submitted, and the first error is raised. With
        `keep_errors`, a bad spec or a failed job leaves its error in the list instead.
        """
        batch = _Batch(self, [load_spec(spec) for spec in specs], keep_errors)
        with left_running(self.url, batch.jobs), closing(Progress("batch", progress)) as bar:
            return batch.run(bar)

    def job(self, job_id: str) -> Job:
        """Reattach to a job."""
        return Job(self._transport, self._transport.json("GET", job_path(job_id)))

    def jobs(self, state: str | None = None, *, search: str | None = None,
             shared: bool = False) -> Iterator[Job]:
        """Your jobs, or all `shared` ones, newest first. `search` is a part of their names."""
        given = {"state": state, "q": search, "shared": "true" * shared}
        query = {name: value for name, value in given.items() if value}
        while True:
            page = self._transport.json("GET", f"/v1/jobs?{urlencode(query)}".rstrip("?"))
            yield from (Job(self._transport, raw) for raw in page["jobs"])
            if not page["next"]:
                return
            query["cursor"] = page["next"]

    def validate(self, spec: Spec) -> Json:
        """The resolved `spec`, its `warnings` and an `estimate` of its cost; or SpecError."""
        return dict(self._transport.json("POST", "/v1/validate", load_spec(spec)))

    def permittivity(self, material: str | Mapping[str, Any] | Part, wavelengths: Iterable[float],
                     length_unit: str) -> list[complex]:
        """ε of a preset such as "Au", or of a material as a spec gives it, at each wavelength."""
        body = material_request(material, wavelengths, length_unit)
        return permittivities(self._transport.json("POST", "/v1/materials/evaluate", body))

    def info(self) -> Json:
        """The server's version and limits."""
        return dict(self._transport.json("GET", "/v1/info"))

    def health(self) -> Json:
        """Whether the queue is `paused`, and the `outages` for which jobs are waiting."""
        return dict(self._transport.json("GET", "/healthz"))

    def pause(self) -> None:
        """Have the server start no more jobs. For an admin."""
        self._transport.send("POST", "/v1/queue/pause")

    def resume(self) -> None:
        """Have it start jobs again. For an admin."""
        self._transport.send("POST", "/v1/queue/resume")


class _Batch:
    """Keeps a window of jobs on the server and collects them in order."""

    def __init__(self, client: Client, specs: list[Json], keep_errors: bool) -> None:
        self.client = client
        self.specs = specs
        self.keep_errors = keep_errors
        self.jobs: list[Job] = []
        self.waiting: dict[int, Job] = {}
        self.outcomes: dict[int, Result | FanoError] = {}

    def run(self, bar: Progress) -> list[Result | FanoError]:
        if not self.keep_errors:
            self._validate()
        for index in range(len(self.specs)):
            if len(self.waiting) >= BATCH_WINDOW:
                self._collect(bar)
            while not self._submit(index):
                self._collect(bar)
        while self.waiting:
            self._collect(bar)
        bar.show("ended", 1, "")
        return [self.outcomes[index] for index in range(len(self.specs))]

    def _validate(self) -> None:
        for index, spec in enumerate(self.specs):
            try:
                self.client.validate(spec)
            except SpecError as error:
                raise SpecError({**error.problem, "detail": f"Spec {index} is wrong."}) from None

    def _submit(self, index: int) -> bool:
        """False if the server's queue is full and one of our own jobs must end first."""
        try:
            self.waiting[index] = self.client.submit(self.specs[index])
            self.jobs.append(self.waiting[index])
        except SpecError as error:
            self._keep(index, error)
        except ApiError as error:
            if error.status == 429 and self.waiting:
                return False
            raise
        return True

    def _collect(self, bar: Progress) -> None:
        index = next(iter(self.waiting))
        job = self.waiting.pop(index)
        done, total = len(self.outcomes), len(self.specs)
        job.follow(lambda: bar.show("running", (done + job.fraction) / total,
                                    f"{done} of {total} done"))
        try:
            self.outcomes[index] = job.result()
        except JobFailed as error:
            self._keep(index, error)

    def _keep(self, index: int, error: FanoError) -> None:
        if not self.keep_errors:
            raise error
        self.outcomes[index] = error

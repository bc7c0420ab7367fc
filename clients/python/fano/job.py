"""A job on a server."""

from __future__ import annotations

import json
import math
import sys
import time
import uuid
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from urllib.parse import quote, urlencode

from .entries import Efficiencies, Point
from .errors import ApiError, JobCancelled, JobFailed, Json, warn
from .progress import Progress
from .result import Result, save_as
from .spec import File, plain
from .transport import Transport

ENDED = ("succeeded", "failed", "cancelled")
LONGEST_POLL = 30


class Job:
    """`raw` is the server's record as last read; `refresh` and `wait` read it again."""

    def __init__(self, transport: Transport, raw: Json) -> None:
        self._transport = transport
        self.raw = raw
        self.id: str = raw["id"]
        self._path = job_path(self.id)
        self._points: dict[int, Point | Efficiencies] = {}
        self._chooses_wavelengths = False

    @property
    def name(self) -> str:
        return str(self.raw.get("name") or self.id)

    @property
    def state(self) -> str:
        """queued, running, succeeded, failed or cancelled."""
        return str(self.raw["state"])

    @property
    def ended(self) -> bool:
        return self.state in ENDED

    @property
    def fraction(self) -> float:
        return 1.0 if self.state == "succeeded" else float(self.raw["progress"]["fraction"])

    @property
    def position(self) -> int | None:
        """Its place in the server's queue, from 1; None unless it is queued."""
        position = self.raw.get("position")
        return None if position is None else int(position)

    @property
    def task(self) -> str:
        return str(self.raw["task"])

    @property
    def summary(self) -> str:
        """What it asks for and how many modes it found, in a few words."""
        return str(self.raw["summary"])

    @property
    def size(self) -> int:
        """The bytes that it takes on the server."""
        return int(self.raw["bytes"])

    @property
    def url(self) -> str:
        """The job on the server's web page."""
        return f"{self._transport.url}/#/jobs/{self.id}"

    def __repr__(self) -> str:
        return f"<fano.Job {self.id} {self.name!r} {self.state}>"

    def refresh(self, wait: int = 0) -> Job:
        """Read the record again, after up to `wait` seconds if the job has not ended."""
        self.raw = self._transport.json("GET", self._path + f"?wait={wait}" * (wait > 0), wait=wait)
        return self

    def follow(self, report: Callable[[], None] | None, deadline: float = math.inf) -> None:
        """Return once the job has ended, calling `report` about once a second until then."""
        while not self.ended:
            if report:
                report()
            left = deadline - time.monotonic()
            self.refresh(math.ceil(max(0, min(left, 1 if report else LONGEST_POLL))))
            if not self.ended and time.monotonic() >= deadline:
                raise TimeoutError(f"job {self.id} is still {self.state}")

    def wait(self, timeout: float | None = None, progress: bool = True) -> Result:
        """The result, once there is one. Raises JobFailed, JobCancelled or TimeoutError."""
        deadline = math.inf if timeout is None else time.monotonic() + timeout
        with left_running(self._transport.url, [self]), closing(
                Progress(self.raw.get("name") or f"job {self.id[:8]}", progress)) as bar:
            def report() -> None:
                phase = self.raw["progress"].get("phase") or ""
                if phase == "queued" and self.position:
                    phase = f"number {self.position} in line"
                bar.show(self.state, self.fraction, phase)
            self.follow(report if progress else None, deadline)
            report()
        return self.result()

    def result(self, *, partial: bool = False) -> Result:
        """The result of a job that has ended. Its warnings are issued as ResultWarning.

        With `partial`, a job that has not succeeded gives the points that it has finished.
        """
        if not self.ended:
            self.refresh()
        if self.state == "cancelled" and not partial:
            raise JobCancelled({"code": "cancelled", "detail": "It was cancelled."}, self.id)
        if self.state == "failed" and not partial:
            raise JobFailed(self.raw["error"], self.id)
        result = Result(json.loads(self.fetch("result", partial=partial)), self)
        for warning in result.warnings:
            warn(f"{self.name}: {warning['detail']}")
        return result

    def points(self) -> list[Point | Efficiencies]:
        """The points, or rows of a spectrum, that are finished so far, even while the job runs."""
        if self.refresh().state == "succeeded" or self._chooses_wavelengths:
            result = Result(json.loads(self.fetch("result", partial=self._chooses_wavelengths)))
            return [*result.points, *result.spectrum]
        finished = json.loads(self.fetch("points"))["finished"]
        for index in finished:
            if index not in self._points:
                raw = json.loads(self.fetch(f"points/{index}"))
                if "spectrum" in raw:  # a whole one, whose rows have no numbers yet
                    self._chooses_wavelengths = True
                    return self.points()
                self._points[index] = (Efficiencies.from_json(raw, index) if "reflected" in raw
                                       else Point.from_json(raw, index))
        return [self._points[index] for index in finished]

    def cancel(self) -> Job:
        """Stop the job and keep its record. A job that has ended stays as it is."""
        self.raw = self._transport.json("POST", f"{self._path}/cancel")
        self.follow(None)
        return self

    def retry(self, *, key: str | None = None) -> Job:
        """A new job that goes on from the finished points of this failed or cancelled one."""
        headers = {"Idempotency-Key": key or uuid.uuid4().hex}
        return Job(self._transport,
                   self._transport.json("POST", f"{self._path}/retry", headers=headers))

    def update(self, *, name: str | None = None, priority: int | None = None,
               shared: bool | None = None) -> Job:
        """Rename it, rank it among your queued jobs (highest first), or let every user read it."""
        given = {"name": name, "priority": priority, "shared": shared}
        change = plain({member: value for member, value in given.items() if value is not None})
        self.raw = self._transport.json("PATCH", self._path, change)
        return self

    def delete(self) -> None:
        """Remove the job and its files. It is no error if they are gone already."""
        try:
            self._transport.send("DELETE", self._path)
        except ApiError as error:
            if error.status != 404:
                raise

    def spec(self) -> Json:
        return dict(json.loads(self.fetch("spec")))

    def log(self) -> str:
        return self.fetch("log").decode(errors="replace")

    def fetch(self, name: str, *, partial: bool = False,
              query: Mapping[str, str] | None = None) -> bytes:
        """A file of the job's, such as "result.csv", "plot.svg" or "points/0/modes/1.vtu"."""
        text = urlencode({**(query or {}), **({"partial": "true"} if partial else {})})
        return self._transport.send("GET", f"{self._path}/{quote(name)}{text and '?'}{text}")

    def download(self, name: str, to: File = ".", *, partial: bool = False,
                 query: Mapping[str, str] | None = None) -> Path:
        """Save what `fetch` gives as the file `to`, or in it if it is a folder."""
        return save_as(to, name, self.fetch(name, partial=partial, query=query))


def job_path(job_id: str) -> str:
    return "/v1/jobs/" + quote(job_id.strip(), safe="")


@contextmanager
def left_running(url: str, jobs: Sequence[Job]) -> Iterator[None]:
    """If waiting is cut short, say which jobs go on and how to get back to them."""
    try:
        yield
    except BaseException:
        ids = [job.id for job in jobs if not job.ended]
        if len(ids) == 1:
            print(f"Job {ids[0]} is still running on {url}.\n"
                  f"  Get its result:  client.job({ids[0]!r}).wait()\n"
                  f"  Stop it:         client.job({ids[0]!r}).cancel()", file=sys.stderr)
        elif ids:
            print(f"{len(ids)} jobs are still running on {url}.\n"
                  f"  ids = {ids!r}\n"
                  "  Get their results:  [client.job(i).wait() for i in ids]\n"
                  "  Stop them:          [client.job(i).cancel() for i in ids]", file=sys.stderr)
        raise

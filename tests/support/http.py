"""A small HTTP client that hands back every reply, whatever its status."""

import http.client
import json
from dataclasses import dataclass
from urllib.parse import urlsplit

from .wait import wait_for

ENDED = ("succeeded", "failed", "cancelled")


@dataclass
class Reply:
    method: str
    path: str
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def text(self):
        return self.body.decode()

    @property
    def json(self):
        return json.loads(self.body)

    def expect(self, status):
        assert self.status == status, f"{self.method} {self.path}: {self.status} {self.body!r}"
        return self


class Http:
    """Talks to the server at `url`. Each function in `checks` is given every reply."""

    def __init__(self, url, token=None, checks=()):
        self.url = url
        self.token = token
        self.checks = list(checks)

    def with_token(self, token):
        return Http(self.url, token, self.checks)

    def connect(self, timeout=120):
        return http.client.HTTPConnection(urlsplit(self.url).netloc, timeout=timeout)

    def request(self, method, path, body=None, headers=None):
        """`body` is bytes or text, sent as it is, or any other value, sent as JSON."""
        sent = {"Authorization": f"Bearer {self.token}"} if self.token else {}
        if body is not None:
            sent["Content-Type"] = "application/json"
            if not isinstance(body, bytes):
                body = (body if isinstance(body, str) else json.dumps(body)).encode()
        connection = self.connect()
        try:
            connection.request(method, path, body, {**sent, **(headers or {})})
            response = connection.getresponse()
            reply = Reply(method, path, response.status, response.headers, response.read())
        finally:
            connection.close()
        for check in self.checks:
            check(reply)
        return reply

    def get(self, path, headers=None):
        return self.request("GET", path, None, headers)

    def post(self, path, body=None, headers=None):
        return self.request("POST", path, body, headers)

    def patch(self, path, body, headers=None):
        return self.request("PATCH", path, body, headers)

    def delete(self, path, headers=None):
        return self.request("DELETE", path, None, headers)

    def submit(self, spec):
        """The id of a new job."""
        return self.post("/v1/jobs", spec).expect(201).json["id"]

    def job(self, job_id):
        return self.get(f"/v1/jobs/{job_id}").expect(200).json

    def wait(self, job_id, timeout=600):
        """The job, once it has ended."""
        def ended():
            job = self.get(f"/v1/jobs/{job_id}?wait=30").expect(200).json
            return job if job["state"] in ENDED else None
        return wait_for(ended, f"job {job_id}", timeout)

    def result(self, job_id):
        """The result of a job, which must succeed."""
        job = self.wait(job_id)
        assert job["state"] == "succeeded", job
        return self.get(f"/v1/jobs/{job_id}/result").expect(200).json

    def solve(self, spec):
        return self.result(self.submit(spec))

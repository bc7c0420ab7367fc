"""HTTP with retries. Every request that the client makes is safe to repeat."""

from __future__ import annotations

import http.client
import ipaddress
import json
import random
import ssl
import time
import urllib.error
import urllib.request
from typing import Any
from urllib.parse import urlsplit

from .errors import ApiError, FanoError, SpecError, Unreachable

PASSING = (429, 502, 503, 504)
# Until the server has answered once, silence more likely means a wrong address than a restart.
FIRST_CONTACT_SECONDS = 2.0


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    """urllib would turn a POST into a GET, and send the token wherever it is told."""

    def redirect_request(self, *_: Any, **__: Any) -> None:
        return None


def _refusal(reply: urllib.error.HTTPError) -> ApiError:
    try:
        problem = dict(json.loads(reply.read()))
    except (ValueError, TypeError, OSError, http.client.HTTPException):
        problem = {"detail": f"{reply.geturl()} answered {reply.code} {reply.reason}"}
    if 300 <= reply.code < 400:
        problem["detail"] = f"The server has moved to {reply.headers.get('Location')}."
    problem["status"] = reply.code
    of_spec = reply.code == 422 and problem.get("code") != "invalid_change"
    return SpecError(problem) if of_spec and problem.get("errors") else ApiError(problem)


class Transport:
    def __init__(self, url: str, token: str | None, timeout: float, patience: float,
                 context: ssl.SSLContext | None) -> None:
        url = url.strip()
        self.url = (url if "://" in url else f"http://{url}").rstrip("/")
        parts = urlsplit(self.url)
        if parts.scheme not in ("http", "https") or not parts.hostname:
            raise ValueError(f"{url!r} is not an address such as http://127.0.0.1:8470")
        self.token = token.strip() if token else None
        self.timeout = timeout
        self.patience = patience
        self._has_answered = False
        self._opener = urllib.request.build_opener(
            urllib.request.ProxyHandler({} if _is_loopback(parts.hostname) else None),
            urllib.request.HTTPSHandler(context=context), _NoRedirects)

    def send(self, method: str, path: str, body: Any = None,
             headers: dict[str, str] | None = None, wait: float = 0) -> bytes:
        """The body of the reply. `wait` is how long the server is asked to hold it back."""
        request = urllib.request.Request(self.url + path, method=method, headers=headers or {})
        if body is not None:
            request.data = json.dumps(body, allow_nan=False).encode()
            request.add_header("Content-Type", "application/json")
        if self.token:
            request.add_header("Authorization", f"Bearer {self.token}")

        first_failure: float | None = None
        backoff = 0.1
        while True:
            outcome, pause = self._try(request, self.timeout + wait)
            if isinstance(outcome, bytes):
                return outcome
            now = time.monotonic()
            first_failure = first_failure or now
            patience = self.patience
            if not self._has_answered:
                patience = min(patience, FIRST_CONTACT_SECONDS)
            if pause is None or now + pause - first_failure >= patience:
                raise outcome
            time.sleep(max(pause, backoff * random.uniform(0.5, 1)))
            backoff = min(2 * backoff, 5)

    def json(self, method: str, path: str, body: Any = None,
             headers: dict[str, str] | None = None, wait: float = 0) -> Any:
        reply = self.send(method, path, body, headers, wait)
        try:
            return json.loads(reply)
        except ValueError:
            raise ApiError({"detail": f"{self.url} does not answer as Fano does."}) from None

    def _try(self, request: urllib.request.Request,
             timeout: float) -> tuple[bytes | FanoError, float | None]:
        """The reply; or the error, with the least pause before a retry (None: never retry)."""
        try:
            with self._opener.open(request, timeout=timeout) as reply:
                self._has_answered = True
                return reply.read(), None
        except urllib.error.HTTPError as refusal:
            self._has_answered = True
            with refusal:
                after = refusal.headers.get("Retry-After", "")
                pause = int(after) if after.isdecimal() else 0
                return _refusal(refusal), pause if refusal.code in PASSING else None
        except (OSError, http.client.HTTPException) as error:
            cause = getattr(error, "reason", error)
            lasting = isinstance(cause, ssl.SSLCertVerificationError)
            problem = {"code": "unreachable", "detail": f"No answer from {self.url}: {cause}"}
            return Unreachable(problem), None if lasting else 0

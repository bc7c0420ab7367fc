"""A certificate for loopback, and a client that trusts it."""

import http.client
import ssl
from urllib.parse import urlsplit

from support import Http, run

from .contract import check_reply


def make_certificate(folder):
    """The paths of a new certificate and its key."""
    certificate, key = folder / "certificate.pem", folder / "key.pem"
    run("openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes",
        "-subj", "/CN=fano", "-addext", "subjectAltName=IP:127.0.0.1", "-out", certificate,
        "-keyout", key)
    return certificate, key


class Https(Http):
    def __init__(self, url, certificate, token=None):
        super().__init__(url, token, [check_reply])
        self.context = ssl.create_default_context(cafile=certificate)

    def connect(self, timeout=120):
        return http.client.HTTPSConnection(urlsplit(self.url).netloc, timeout=timeout,
                                           context=self.context)

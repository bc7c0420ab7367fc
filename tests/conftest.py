"""Fixtures that start the real daemon, and the closing line."""

import os
from contextlib import ExitStack

import pytest

from support import Daemon

# Before NumPy is loaded. The tests' matrices are small and the cores are busy, so further threads
# would only spin.
os.environ["OPENBLAS_NUM_THREADS"] = "1"


@pytest.fixture
def start_daemon(tmp_path_factory):
    """start_daemon(*arguments, env=...) gives a daemon of the test's own."""
    with ExitStack() as stack:
        yield lambda *arguments, **options: stack.enter_context(
            Daemon(tmp_path_factory.mktemp("fanod"), *arguments, **options))


@pytest.fixture(scope="module")
def daemon(tmp_path_factory):
    """One daemon for all the tests of a file."""
    with Daemon(tmp_path_factory.mktemp("fanod"), "--workers", 2) as running:
        yield running


def pytest_unconfigure(config):
    """End with one plain line of counts."""
    reporter = config.pluginmanager.get_plugin("terminalreporter")
    if reporter and not hasattr(config, "workerinput"):
        passed, failed, errors, skipped = (
            len(reporter.stats.get(key, ())) for key in ("passed", "failed", "error", "skipped"))
        print(f"{passed} passed, {failed + errors} failed" + f", {skipped} skipped" * (skipped > 0))

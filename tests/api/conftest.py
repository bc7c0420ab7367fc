"""The daemon fixtures again, with every reply checked against the OpenAPI file."""

from contextlib import ExitStack

import pytest

pytest.register_assert_rewrite("api.contract", "api.control")

from api.control import checked_daemon, hold  # noqa: E402


@pytest.fixture
def new_daemon(tmp_path_factory):
    """new_daemon(*arguments) gives one that is not started yet, and stops it after the test."""
    with ExitStack() as stack:
        yield lambda *arguments, **options: stack.push(
            checked_daemon(tmp_path_factory.mktemp("fanod"), *arguments, **options))


@pytest.fixture
def start_daemon(new_daemon):
    return lambda *arguments, **options: new_daemon(*arguments, **options).start()


@pytest.fixture(scope="module")
def daemon(tmp_path_factory):
    with checked_daemon(tmp_path_factory.mktemp("fanod"), "--workers", 2) as running:
        yield running


@pytest.fixture
def start_blocked(start_daemon):
    """A daemon whose one worker is busy with the job `blocker`, so that others stay queued."""
    def start(*arguments, **options):
        running = start_daemon("--workers", 1, *arguments, **options)
        running.blocker, running.blocker_pid = hold(running)
        return running
    return start

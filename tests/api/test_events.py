"""Server-sent events."""

from contextlib import ExitStack

import pytest

from api.contract import conform
from api.control import Stream, announced, cancel, coarse, coarse_sweep, events, metrics
from support import wait_for


def test_a_stream_follows_the_job_to_its_end(start_blocked):
    daemon = start_blocked()
    job = daemon.submit(coarse_sweep(3))
    with Stream(daemon, job) as stream:
        assert stream.response.headers["Content-Type"] == "text/event-stream"
        assert next(stream)["data"]["state"] == "queued"
        cancel(daemon, daemon.blocker)
        found = [event for event in stream if "event" in event]
    for event in found:
        conform(event["data"], {"job": "Job", "point": "PointEvent"}[event["event"]])
    assert sorted(announced(found)) == [0, 1, 2]
    assert found[-1]["data"] == daemon.job(job) and found[-1]["data"]["state"] == "succeeded"
    fractions = [event["data"]["progress"]["fraction"]
                 for event in found if event["event"] == "job"]
    assert fractions == sorted(fractions)

    daemon.kill()
    daemon.start()
    for at, event in enumerate(found[:-1]):
        rest = events(daemon, job, event["id"])
        assert announced(rest) == announced(found[at + 1:]) and rest[-1] == found[-1]
    daemon.get(f"/v1/jobs/{job}/events", {"Last-Event-ID": found[-1]["id"]}).expect(204)
    for strange in ("-4", "999", "x"):
        assert announced(events(daemon, job, strange)) == announced(found)


def test_a_quiet_stream_has_heartbeats(start_blocked):
    daemon = start_blocked("--heartbeat", "20ms")
    with Stream(daemon, daemon.submit(coarse())) as stream:
        assert next(stream)["event"] == "job"
        assert [next(stream), next(stream)] == [{"": "heartbeat"}] * 2


def test_a_client_that_leaves_gives_up_its_place(start_blocked):
    daemon = start_blocked()
    with Stream(daemon, daemon.blocker):
        assert metrics(daemon)["fano_http_waiting"] == 1
    wait_for(lambda: metrics(daemon)["fano_http_waiting"] == 0)


@pytest.mark.parametrize("cause", ["delete", "stop"])
def test_a_stream_ends_in_good_order(start_blocked, cause):
    daemon = start_blocked()
    job = daemon.submit(coarse())
    with Stream(daemon, job) as stream:
        next(stream)
        if cause == "stop":
            assert daemon.stop() == 0
        else:
            daemon.delete(f"/v1/jobs/{job}").expect(204)
        assert stream.response.read() == b""


def test_two_hundred_streams_all_hear_the_end(start_blocked):
    daemon = start_blocked()
    with ExitStack() as stack:
        streams = [stack.enter_context(Stream(daemon, daemon.blocker)) for _ in range(200)]
        assert metrics(daemon)["fano_http_waiting"] == 200
        assert daemon.job(daemon.blocker)["state"] == "running"
        cancel(daemon, daemon.blocker)
        assert {list(stream)[-1]["data"]["state"] for stream in streams} == {"cancelled"}
    wait_for(lambda: metrics(daemon)["fano_http_waiting"] == 0)

"""The Python client against the real daemon."""

import http.server
import json
import re
import signal
import socket
import subprocess
import sys
import threading
from contextlib import contextmanager

import numpy as np
import pytest

import fano
from support import EXAMPLES, ROOT, example, wait_for
from support.known import assert_gold_slit
from support.specs import SLOW_POINTS, quick, slow


@pytest.fixture
def client(daemon):
    return fano.Client(daemon.url)


@contextmanager
def lossy_proxy(daemon, fates):
    """Passes each POST on; then its next fate is to "drop" the reply, or to send that status."""
    class Handler(http.server.BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers["Content-Length"]))
            key = {"Idempotency-Key": self.headers["Idempotency-Key"]}
            reply = daemon.post(self.path, body, key)
            fate = fates.pop(0) if fates else reply.status
            if fate != "drop":
                self.send_response(fate)
                self.end_headers()
                self.wfile.write(reply.body if fate == reply.status else b"<html>")

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def test_run_shows_progress_and_gives_the_modes_and_their_files(client, capsys, tmp_path):
    result = client.run(EXAMPLES / "gold-slit.json")
    out, err = capsys.readouterr()
    assert out == "" and err.endswith("gold-slit: 100% succeeded\n")
    assert_gold_slit(mode.k for mode in result.resonances)
    assert result.complete and all(mode.converged for mode in result.resonances)

    mode = result.resonances[1]
    assert result.download(mode, tmp_path) == tmp_path / "point0-mode1.vtu"
    assert b"<VTKFile" in (tmp_path / "point0-mode1.vtu").read_bytes()
    assert result.download(mode, tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    assert len(result.job.download("result.csv", tmp_path).read_text().splitlines()) == 5
    x, y, u = result.field(mode)
    assert u.shape == (len(y), len(x))
    row, column = np.unravel_index(abs(u).argmax(), u.shape)
    assert abs(x[column] % 1 - 0.5) < 0.03 and 0 < y[row] < 1, "the mode sits in the slit"


def test_a_job_is_found_again_by_id_key_and_list_until_it_is_deleted(client, daemon):
    job = client.submit(quick(name="mine"), key="my key")
    assert client.submit(quick(name="mine"), key="my key").id == job.id
    again = fano.Client(daemon.url.removeprefix("http://") + "/").job(job.id)
    assert len(again.wait(progress=False).resonances) == 1
    assert again.spec() == quick(name="mine") and again.log()
    assert job.id in [listed.id for listed in client.jobs("succeeded")]
    assert again.cancel().state == "succeeded"
    job.delete()
    with pytest.raises(fano.ApiError) as caught:
        client.job(job.id)
    assert caught.value.status == 404


def test_a_bad_spec_raises_with_every_pointer(client):
    spec = example("gold-slit")
    spec["geometry"]["period"] = -1
    spec["regoin"] = spec["region"]
    with pytest.raises(fano.SpecError, match="/geometry/period: ") as caught:
        client.run(spec)
    assert {"/geometry/period", "/regoin"} <= {fault.pointer for fault in caught.value.faults}


def test_a_running_job_gives_its_points_times_out_and_is_cancelled(client):
    job = client.submit(slow())
    with pytest.raises(TimeoutError):
        job.wait(timeout=0)
    assert wait_for(job.points)[0].resonances[0].k.real == pytest.approx(3, abs=0.3)
    assert job.cancel().state == "cancelled"
    with pytest.raises(fano.JobCancelled):
        job.wait()


def test_a_stopped_job_gives_a_partial_result_and_is_retried(client, tmp_path):
    job = client.submit(slow(name="long"))
    wait_for(job.points)
    result = job.cancel().result(partial=True)
    assert not result.complete and result.partial["total"] == SLOW_POINTS
    assert result.points == job.points()
    assert result.field(result.resonances[-1])[2].any()
    table = job.download("result.csv", tmp_path, partial=True).read_text()
    assert len(table.splitlines()) == 1 + len(result.resonances)
    again = job.retry()
    assert again.id != job.id and again.raw["progress"]["finished"] == len(result.points)
    again.cancel()


def test_jobs_are_renamed_ranked_shared_and_found(start_daemon):
    daemon = start_daemon()
    admin, bob = (fano.Client(daemon.url, daemon.add_token(name, name == "admin"))
                  for name in ("admin", "bob"))
    admin.pause()
    assert bob.health()["paused"]
    first, second = admin.submit(quick()), admin.submit(quick())
    assert (second.position, second.task) == (2, "resonances") and second.size > 0
    assert second.update(name="a & b", priority=np.int64(1), shared=True).position == 1
    assert [job.id for job in admin.jobs(search="A & B")] == [second.id]
    assert [job.name for job in bob.jobs(shared=True)] == ["a & b"] and list(bob.jobs()) == []
    with pytest.raises(fano.ApiError, match="/priority") as caught:
        first.update(priority=5000)
    assert not isinstance(caught.value, fano.SpecError)
    admin.resume()
    assert bob.job(second.id).wait(progress=False).job.summary.endswith("1 found")


def test_ctrl_c_leaves_the_job_running_and_says_how_to_stop_it(client):
    script = ("import fano, signal; signal.signal(signal.SIGINT, signal.default_int_handler); "
              f"fano.Client({client.url!r}).run({slow()!r})")
    with subprocess.Popen([sys.executable, "-c", script], cwd=ROOT / "clients" / "python",
                          stderr=subprocess.PIPE, text=True) as process:
        assert "%" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        said = process.stderr.read()
    assert "is still running" in said and "KeyboardInterrupt" in said
    assert eval(re.search(r"Stop it: +(.*)", said)[1]).state == "cancelled"


def test_lost_replies_are_retried_and_make_one_job(client, daemon):
    fates = ["drop", 502, "drop", 503]
    with lossy_proxy(daemon, fates) as url:
        job = fano.Client(url).submit(quick(name="retried"))
    assert fates == []
    assert [listed.id for listed in client.jobs() if listed.name == "retried"] == [job.id]


def test_waiting_outlasts_a_restart_of_the_daemon(start_daemon):
    daemon = start_daemon()
    job = fano.Client(daemon.url).submit(quick())
    daemon.listen = daemon.url.removeprefix("http://")
    daemon.kill()
    restart = threading.Timer(0.3, daemon.start)
    restart.start()
    assert len(job.wait().resonances) == 1
    restart.join()


def test_a_server_that_is_not_there_is_named():
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{unused.getsockname()[1]}"
        with pytest.raises(fano.Unreachable, match=url):
            fano.Client(url, patience=0).info()


def test_a_token_is_sent(start_daemon):
    daemon = start_daemon()
    token = daemon.add_token("ada")
    assert fano.Client(daemon.url, token + "\n").submit(quick()).raw["owner"] == "ada"
    with pytest.raises(fano.ApiError) as caught:
        fano.Client(daemon.url).submit(quick())
    assert caught.value.status == 401


def test_a_batch_keeps_its_order_and_submits_nothing_if_a_spec_is_bad(client, monkeypatch):
    monkeypatch.setattr("fano.client.BATCH_WINDOW", 2)
    specs = [quick(name=f"batch {i}", kappa=np.float64(7.5 + i / 10)) for i in range(3)]
    bad = quick(length_unit="furlong")
    with pytest.raises(fano.SpecError, match="Spec 3"):
        client.run_many([*specs, bad])
    assert not any(job.name.startswith("batch") for job in client.jobs())

    first, error, *rest = client.run_many([specs[0], bad, *specs[1:]], keep_errors=True)
    assert error.faults[0].pointer == "/length_unit"
    assert [result.points[0].kappa for result in (first, *rest)] == pytest.approx([7.5, 7.6, 7.7])


def test_permittivity_of_a_material_as_a_spec_gives_it(client):
    material = {"model": "constant", "n": 2, "k": 0.5}
    assert client.permittivity(material, np.array([500, 600]), "nm") == pytest.approx(
        [(2 + 0.5j) ** 2] * 2)


def test_an_incomplete_search_warns(client):
    spec = {**example("sheet-metal"), "region": {"center": {"re": 0.707, "im": 0}, "radius": 0.002},
            "solver": {"tolerance": 1e-2}}
    with pytest.warns(fano.ResultWarning, match="not searched"):
        result = client.run(spec)
    assert not result.complete and result.points[0].unsearched
    assert fano.Result(json.loads(json.dumps(result.raw))).points == result.points

"""Refusals and limits reach the user with their reason."""

import shlex
import sys
from pathlib import Path

import pytest

from slurm.server import Server, slowly
from support import FANOD, run
from support.specs import quick, slow


def hog(mebibytes):
    """Shell words that fill memory and wait."""
    code = f"import time; held = b'x' * ({mebibytes} << 20); time.sleep(100)"
    return shlex.join([sys.executable, "-c", code])


@pytest.mark.parametrize("setting, reason", [
    ("--slurm-partition=absent", "Invalid partition name"),
    ("--slurm-options=--mem=1T", "Memory specification can not be satisfied"),
    ("--slurm-options=--no-such-option", "unrecognized option"),
    ("--slurm-options=--mincpus=64", "Requested node configuration is not available"),
])
def test_a_refusal_has_the_words_of_sbatch(start_server, setting, reason):
    server = start_server(setting)
    assert reason in server.failure(server.submit(quick()), "slurm_refused")
    assert len(server.calls("sbatch")) == 1


def test_a_job_that_can_never_start_does_not_wait_for_ever(start_server, cluster):
    server = start_server("--slurm-partition", "brief")
    server.before("sinfo", "echo 'sinfo: error: Access/permission denied' >&2; exit 1")
    assert "PartitionTimeLimit" in server.failure(server.submit(quick()), "slurm_refused")
    assert not cluster.queue()


def test_a_time_limit_below_a_minute_holds(start_server, cluster):
    server = start_server("--job-time", "2s")
    assert "limit is 2 s" in server.failure(server.submit(slow()), "time_limit")
    assert not cluster.queue()


def test_the_memory_limit_holds_where_slurm_would_allow_more(start_server):
    server = start_server("--job-memory", "400M", "--slurm-options=--mem=3000M")
    server.before("fano", f"exec {hog(500)}")
    assert "400 MiB" in server.failure(server.submit(quick()), "memory_limit")


def test_a_task_that_outgrows_its_estimate_gets_more_memory(start_server, cluster):
    server = start_server()
    server.before("fano", f'[ "$SLURM_MEM_PER_NODE" -gt 500 ] || exec {hog(500)}')
    job = server.submit(quick())
    assert server.result(job)["points"][0]["resonances"]
    assert "OUT_OF_MEMORY" in server.job_log(job) and server.job(job)["attempts"] == 1
    slowly(lambda: not cluster.queue(), "an empty queue")
    first, second = (int(task["memory"].rstrip("M")) if task["memory"].endswith("M")
                     else 1024 * int(task["memory"].rstrip("G")) for task in cluster.tasks(job))
    assert first <= 500 < second


@pytest.mark.parametrize("setting, message", [
    ("--slurm-options=--qos=long extra", '"extra"'),
    ("--slurm-options=--comment='open", "not closed"),
    ("--slurm-options=--time=5", "job_time"),
    ("--slurm-options=-a 1-3", "slurm_max_parts"),
    ("--slurm-options=--wait", "--wait"),
    ("--slurm-commands=/no/such/folder", "sbatch is not in /no/such/folder"),
])
def test_bad_settings_stop_the_daemon_at_once(tmp_path, cluster, setting, message):
    assert message in run(FANOD, "--data", tmp_path, "--listen", "127.0.0.1:0", "--executor",
                          "slurm", setting, env=cluster.env, status=2)


def test_job_folders_may_be_on_nfs_but_not_the_database(tmp_path, cluster):
    shim = tmp_path / "on_nfs.so"
    run("cc", "-shared", "-fPIC", "-o", shim, Path(__file__).with_name("on_nfs.c"))
    server = Server(tmp_path / "nfs", cluster, "--database", tmp_path / "local" / "fano.db")
    server.env = {**server.env, "LD_PRELOAD": str(shim)}
    message = run(FANOD, "--data", server.data, "--listen", "127.0.0.1:0", "--executor", "slurm",
                  env=server.env, status=2)
    assert "on NFS" in message and "--database" in message
    with server:
        assert server.solve(quick())["points"][0]["resonances"]
    assert not list(server.data.rglob("*.db*"))

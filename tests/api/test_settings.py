"""The command line and the config file."""

import re

import pytest

from support import FANOD, ROOT, run

TIDY = "max_body = 1M\njob_time = 90min\nmax_queued_per_user = 7\nretention = 30d\n"
UNTIDY = ("\ufeff# Ours\r\n\r\n  Max-Body=1024 KiB  # enough\r\njob_time = '1.5 h'\r\n"
          'max_queued_per_user\t=\t"7"\r\nRETENTION = 30 days')


@pytest.mark.parametrize("text", [TIDY, UNTIDY])
def test_a_file_sets_the_limits_and_a_flag_overrides_it(start_daemon, tmp_path, text):
    (tmp_path / "fanod.conf").write_bytes(f"{text}\ndatabase = db/jobs.db".encode())
    daemon = start_daemon("--retention=none", "--config", tmp_path / "fanod.conf")
    limits = daemon.get("/v1/info").json["limits"]
    assert [limits[name] for name in ("body_bytes", "job_seconds", "queued_per_user",
                                      "retention_seconds")] == [1 << 20, 5400, 7, None]
    assert (tmp_path / "db/jobs.db").exists()


@pytest.mark.parametrize("line, said", [
    ("wrokers = 2", "did you mean workers"), ("workers 2", "name = value"),
    ("workers = 0", "from 1"), ("workers = 1.5", "whole number"), ("max_body = 8 apples", "8M"),
    ("job_time = 5m", "10min"), ("retention = -1d", "from 0"), ('data = "open', "quote"),
    ("listen =", "empty")])
def test_a_bad_line_is_named(tmp_path, line, said):
    (tmp_path / "fanod.conf").write_text(f"# first\n{line}\n")
    message = run(FANOD, "--config", tmp_path / "fanod.conf", status=2, cwd=tmp_path)
    assert "fanod.conf, line 2" in message and said in message
    assert not (tmp_path / "fano-data").exists()


@pytest.mark.parametrize("words, said", [
    (["--workers"], "needs a value"), (["--config", "none.conf"], "none.conf"),
    (["serve"], "unknown"), (["token", "add"], "incomplete"), (["--admin"], "token add"),
    (["--listen", "8470"], "HOST:PORT"), (["--executor", "pbs"], "no executor"),
    (["--tls-key", "key.pem"], "go together"), (["--cors-origins", "*"], "wildcard"),
    (["--cors-origins", "https://lab.example.org/page"], "no path"),
    (["--cores", "1", "--job-threads", "2"], "1 cores"), (["--max-body", "1G"], "at most 16M"),
    (["--base-path", "fano"], "such as /fano"), (["--base-path", '/a"b'], "such as /fano"),
    (["--base-path", "//lab.example.org"], "such as /fano")])
def test_bad_usage_is_named(tmp_path, words, said):
    assert said in run(FANOD, "--listen", "127.0.0.1:0", *words, status=2, cwd=tmp_path)


def test_the_manual_has_every_setting_with_its_default():
    assert re.fullmatch(r"fanod \d+\.\d+\.\d+\n", run(FANOD, "--version"))
    manual = "".join(path.read_text() for name in ("server", "slurm")
                     for path in ROOT.glob(f"docs/{name}.md"))
    rows = dict(re.findall(r"^\| `(\w+)` \|([^|]*)\|", manual, re.M))
    settings = re.findall(r"^  --([\w-]+) [A-Z]+ .*?(?: \((\S+)\))?$", run(FANOD, "--help"), re.M)
    assert len(settings) > 25
    for flag, default in settings:
        assert default in rows[flag.replace("-", "_")], flag


def test_the_sample_file_is_good_with_every_line_switched_on(tmp_path):
    text = re.sub(r"^#(?=\w)", "", (ROOT / "deploy/fanod.conf").read_text(), flags=re.M)
    (tmp_path / "fanod.conf").write_text(text)
    assert "\nretention = " in text
    settings = "--config", tmp_path / "fanod.conf", "--data", tmp_path
    assert run(FANOD, "token", "list", *settings) == ""

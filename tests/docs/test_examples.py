"""The scripts of examples/ against the real daemon. tests/install builds the C one."""

import json
import re
import sys

import pytest
from PIL import Image

from support import EXAMPLES, ROOT, run
from support.known import assert_gold_slit, printed_ks
from support.specs import quick


@pytest.fixture
def env(start_daemon):
    daemon = start_daemon("--workers", 2)
    return {"FANO_URL": daemon.url, "FANO_TOKEN": daemon.add_token("ada"),
            "PYTHONPATH": ROOT / "clients" / "python", "MPLBACKEND": "Agg", "no_proxy": "127.0.0.1"}


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.json")), ids=lambda path: path.stem)
def test_every_spec_is_valid(daemon, path):
    checked = daemon.post("/v1/validate", path.read_bytes()).expect(200).json
    assert checked["spec"]["name"] == path.stem and checked["warnings"] == []


def test_curl(env, tmp_path):
    script = ["sh", EXAMPLES / "curl.sh"]
    assert_gold_slit(printed_ks(run(*script, EXAMPLES / "gold-slit.json", env=env, cwd=tmp_path)))
    assert b"<VTKFile" in (tmp_path / "mode.vtu").read_bytes()
    assert len((tmp_path / "result.csv").read_text().splitlines()) == 5

    (tmp_path / "bad.json").write_text(json.dumps(quick(length_unit="furlong")))
    assert "/length_unit" in run(*script, "bad.json", env=env, cwd=tmp_path, status=1)


def test_octave(env):
    octave = ["octave-cli", "--no-init-file", "--no-history", "--eval"]
    assert_gold_slit(printed_ks(run(*octave, "gold_slit", env=env, cwd=EXAMPLES)))
    bad = """fano_run(struct('name', '"\\'), getenv('FANO_URL'), getenv('FANO_TOKEN'))"""
    assert "/length_unit" in run(*octave, bad, env=env, cwd=EXAMPLES, status=1)


def test_the_papers_band_diagrams(env, tmp_path):
    output = run(sys.executable, EXAMPLES / "paper_bands.py", 5, "paper-bands.png", 2.25,
                 env=env, cwd=tmp_path)
    edges = {name: [float(k) for k in ks.split()]
             for name, ks in re.findall(r"(\S+)-bands: .* at the zone's edge, Re k = (.*)", output)}
    # The paper's values, which its meshes leave up to 0.8 % too high.
    assert edges["gold-slit"] == pytest.approx([0.8233, 1.4041, 1.7825, 2.0466, 2.2421], rel=0.01)
    assert edges["gold-trapezoid"] == pytest.approx([0.9380, 1.5988, 2.0118], rel=0.01)
    assert len(edges["sheet-metal"]) == 4
    assert len(Image.open(tmp_path / "paper-bands.png").getcolors(1 << 20)) > 100

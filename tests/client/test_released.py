"""The clients of earlier releases, kept whole in released/, against this daemon."""

import json
import sys
import tarfile
from pathlib import Path

import pytest

from support import run
from support.specs import quick, slow

RELEASED = Path(__file__).parent / "released"


@pytest.mark.parametrize("archive", sorted(RELEASED.glob("*.tar.gz")), ids=lambda path: path.name)
def test_a_program_for_a_released_client_still_works(start_daemon, tmp_path, archive):
    with tarfile.open(archive) as files:
        files.extractall(tmp_path)
    daemon = start_daemon()
    said = run(sys.executable, RELEASED / "program.py", daemon.url, daemon.add_token("ada"),
               json.dumps(quick()), json.dumps(slow()), env={"PYTHONPATH": tmp_path}, cwd=tmp_path)
    assert said == f"all well with {archive.name.removesuffix('.tar.gz')}\n"

"""Each cmocka program is one test here, so that one run and one count cover everything."""

import subprocess

import pytest

from support import BUILD, ROOT

UNIT = ROOT / "tests" / "unit"
PROGRAMS = sorted(str(path.relative_to(UNIT).with_suffix("")) for path in UNIT.glob("*/test_*.c"))


@pytest.mark.parametrize("name", PROGRAMS)
def test_program(name):
    done = subprocess.run([BUILD / "tests" / name], cwd=ROOT, text=True, errors="replace",
                          timeout=1800, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    assert done.returncode == 0 and "[       OK ]" in done.stdout, done.stdout

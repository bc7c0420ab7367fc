"""A program written for the client of 0.1.0: program.py URL TOKEN QUICK_SPEC SLOW_SPEC."""

import json
import sys
import time

import fano

url, token, quick, slow = sys.argv[1:]
client = fano.Client(url, token)
assert client.info()["user"] == {"name": "ada", "admin": False}
assert client.validate(quick)["estimate"]["points"] == 1
assert client.permittivity({"model": "constant", "n": 2}, [500], "nm") == [4]

job = client.submit(quick, key="once")
assert client.submit(quick, key="once").id == job.id
result = job.wait(timeout=600)
(mode,) = result.resonances
assert result.complete and abs(mode.k - 3) < 0.3 and "Re k" in result.table()
assert b"<VTKFile" in result.download(mode, "mode.vtu").read_bytes()
assert len(job.download("result.csv").read_text().splitlines()) == 2
assert job.spec() == json.loads(quick) and "succeeded" in job.log()

bad = {**json.loads(quick), "length_unit": "furlong"}
(error,) = client.run_many([bad], keep_errors=True, progress=False)
assert isinstance(error, fano.SpecError) and error.faults[0].pointer == "/length_unit"

long = client.submit(slow)
while not long.points():
    assert not long.ended
    time.sleep(0.05)
assert long.cancel().state == "cancelled"
assert [each.id for each in client.jobs()] == [long.id, job.id]
job.delete()
assert list(client.jobs("succeeded")) == []
print(f"all well with {fano.__version__}")

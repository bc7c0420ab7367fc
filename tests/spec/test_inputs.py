"""The rows of inputs.json, through the daemon."""

import json

import pytest

from spec.asking import DROP, changed
from support import ROOT, example

HERE = ROOT / "tests/spec"
ROWS = json.loads((HERE / "inputs.json").read_text())


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["name"])
def test_row(daemon, row):
    base = HERE / f"{row['base']}.json"
    clean = json.loads(base.read_text()) if base.exists() else example(row["base"])
    spec = changed(clean, {**row.get("set", {}), **dict.fromkeys(row.get("drop", []), DROP)})
    body = json.dumps(spec, indent=2).replace("\n", "\r\n").encode(row.get("encoding", "utf-8"))
    headers = {"Content-Type": row.get("content_type", "application/json")}
    if row.get("same"):
        reply = daemon.post("/v1/validate", body, headers).expect(200)
        assert reply.json == daemon.post("/v1/validate", clean).json
    else:
        errors = daemon.post("/v1/jobs", body, headers).expect(422).json["errors"]
        details = [e["detail"] for e in errors if e["pointer"].startswith(row["refused"])]
        assert any(row.get("says", "") in detail for detail in details), errors

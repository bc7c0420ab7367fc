"""The OpenAPI file against the tables in the source, the examples and the docs."""

import json
import re

import jsonschema
import pytest

from api.contract import API, OPERATIONS, PUBLIC, check_reply, conform, resolve, words
from support import EXAMPLES, ROOT, Reply, example

SCHEMAS = API["components"]["schemas"]


def source(*patterns):
    return "\n".join(path.read_text() for pattern in patterns for path in ROOT.glob(pattern))


def nodes(node):
    if isinstance(node, dict):
        yield node
        node = list(node.values())
    for child in node if isinstance(node, list) else ():
        yield from nodes(child)


def test_the_route_table_is_the_one_described():
    rows = re.findall(r'\{"([A-Z]+)", "(/[^"]*)", (FOR_\w+)', source("server/http/routes.c"))
    assert sorted(row[:2] for row in rows) == sorted(OPERATIONS)
    assert sorted(row[:2] for row in rows if row[2] == "FOR_ANYONE") == sorted(PUBLIC)
    assert all((rule in ("FOR_OWNER", "FOR_READERS")) == ("{id}" in path) for _, path, rule in rows)
    assert all(method == "GET" for method, _, rule in rows if rule == "FOR_READERS")


def test_the_document_is_well_formed():
    assert all(resolve(node) for node in nodes(API) if "$ref" in node)
    jsonschema.Draft202012Validator.check_schema({"$defs": SCHEMAS})
    assert len({operation["operationId"] for operation in OPERATIONS.values()}) == len(OPERATIONS)
    for path, item in API["paths"].items():
        named = [resolve(parameter)["name"] for parameter in item.get("parameters", [])]
        assert named == re.findall(r"\{(\w+)\}", path)


def test_the_daemon_serves_it(daemon):
    assert daemon.get("/v1/openapi.json").json == API
    assert daemon.get("/v1/info").json["version"] == API["info"]["version"]


def test_every_problem_code_is_listed_and_used():
    listed = words(SCHEMAS["ProblemCode"])
    kinds = set(re.findall(r'\{"(\w+)", \d{3},', source("server/service/problem.c")))
    text = source("server/**/*.c", "core/base/error.c")
    made = r'(?:refuse\(\w+,|problem_make\(|run_end\(\w+, \w+,)\s*"(\w+)"'
    assert set(re.findall(made, text)) <= kinds <= listed
    others = r'(?:fano_failure_problem\(\w+,|"code",)\s*"(\w+)"'
    assert set(re.findall(others, text)) <= listed
    statuses = re.findall(r'\[FANO_\w+\] = "(\w+)"', source("core/base/error.c"))
    assert set(statuses) - listed == {"ok", "cancelled"}
    assert [code for code in listed if f'"{code}"' not in text] == []


def test_every_warning_and_reason_is_listed_and_used():
    listed = words(SCHEMAS["WarningCode"])
    listed |= words(SCHEMAS["Resonance"]["properties"]["no_sensitivities"])
    for name in ("Gap", "Suspect"):
        listed |= words(SCHEMAS[name]["properties"]["reason"])
    # In the core, a literal of several words in snake case can only be a code or a reason.
    core = re.sub(r"#include.*", "", source("core/*/*.c"))
    server = source("server/spec/*.c", "server/worker/*/*.c")
    found = re.findall(r'"([a-z]+(?:_[a-z]+)+)"', core)
    found += re.findall(r'warn\([^"();]*"(\w+)"', core + server)
    assert set(found) - listed - words(SCHEMAS["ProblemCode"]) == set()
    assert [word for word in listed if f'"{word}"' not in core + server] == []


def test_the_spec_has_the_members_that_the_reader_knows(daemon):
    """The reader refuses a stranger in each object of a spec, as the schema does."""
    described = {name for node in nodes(SCHEMAS) for name in node.get("properties", ())}
    read = re.findall(r'fano_member\([^"();]*"([\w$]+)"\)', source("server/spec/*.c"))
    assert len(read) > 40 and set(read) <= described
    for name in ("sensor-sweep", "sensor-spectrum", "rods-bands"):
        spec = example(name)
        for node in [node for node in nodes(spec) if node is not spec.get("materials")]:
            node["stranger"] = 1
            daemon.post("/v1/validate", spec).expect(422)
            with pytest.raises(AssertionError):
                conform(spec, "Spec")
            del node["stranger"]


def test_the_examples_fit_the_schema_as_sent_and_as_resolved(daemon):
    shown = API["components"]["requestBodies"]["Spec"]["content"]["application/json"]["example"]
    for spec in [shown, *(json.loads(path.read_text()) for path in EXAMPLES.glob("*.json"))]:
        conform(spec, "Spec")
        daemon.post("/v1/validate", spec).expect(200)


def test_the_check_notices_a_wrong_reply(daemon):
    good = daemon.get("/v1/info")
    for status, body in [(200, {**good.json, "extra": 1}), (200, {**good.json, "workers": "2"}),
                         (200, {}), (418, good.json)]:
        with pytest.raises(AssertionError):
            check_reply(Reply("GET", "/v1/info", status, good.headers, json.dumps(body).encode()))


@pytest.mark.parametrize("stranger", ["1", True, [1.5], {}])
def test_the_check_notices_one_stranger_among_numbers(stranger):
    row = {"type": "array", "items": {"type": ["number", "null"]}}
    conform([0.5, None, 1], row)
    with pytest.raises(AssertionError):
        conform([0.5, 1, stranger, None, 1, 0.5], row)


def test_the_manual_names_every_route_and_code():
    manual = source("docs/api.md")
    assert [path for _, path in OPERATIONS
            if path.replace("/v1/jobs/{id}/", "/") not in manual] == []
    assert [code for code in words(SCHEMAS["ProblemCode"]) if f"`{code}`" not in manual] == []

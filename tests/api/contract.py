"""The OpenAPI file as a check on real replies."""

import functools
import json
import re

import jsonschema
import yaml

from support import ROOT

API = yaml.load((ROOT / "api-spec/openapi.yaml").read_text(), yaml.CSafeLoader)
OPERATIONS = {(method.upper(), path): operation for path, item in API["paths"].items()
              for method, operation in item.items() if method != "parameters"}
PUBLIC = [route for route, operation in OPERATIONS.items() if operation.get("security") == []]


def resolve(node):
    while "$ref" in node:
        node = functools.reduce(dict.__getitem__, node["$ref"].split("/")[1:], API)
    return node


def closed(node):
    """Clients must allow for new members, but we must not send one that is not described."""
    if isinstance(node, list):
        return [closed(item) for item in node]
    if not isinstance(node, dict):
        return node
    shut = {"additionalProperties": False} if "properties" in node and "type" in node else {}
    return {**shut, **{key: closed(value) for key, value in node.items()}}


COMPONENTS = closed(API["components"])


def check_items(validator, items, array, schema):
    """In an array of any numbers, such as a row of a field, one item stands for all of its type."""
    if isinstance(array, list) and items in ({"type": "number"}, {"type": ["number", "null"]}):
        array = list({type(item): item for item in array}.values())
    return jsonschema.Draft202012Validator.VALIDATORS["items"](validator, items, array, schema)


def check_reference(validator, reference, value, _):
    """The library's own resolver takes longer than the checks."""
    return validator.descend(value, functools.reduce(dict.__getitem__, reference.split("/")[2:],
                                                     COMPONENTS))


Validator = jsonschema.validators.extend(jsonschema.Draft202012Validator,
                                         {"items": check_items, "$ref": check_reference})


def conform(value, schema):
    """`schema` is a schema, or the name of one."""
    if isinstance(schema, str):
        schema = {"$ref": f"#/components/schemas/{schema}"}
    fault = jsonschema.exceptions.best_match(Validator(closed(schema)).iter_errors(value))
    assert fault is None, f"{list(fault.absolute_path)}: {fault.message[:500]}"


@functools.lru_cache(maxsize=64)
def conform_once(body, schema):
    """Both are JSON texts. A test that waits gets the same reply many times."""
    conform(json.loads(body), json.loads(schema))


def words(schema):
    """The constants of a schema that lists codes or reasons."""
    return {choice["const"] for choice in schema["oneOf"] if "const" in choice}


@functools.cache
def pattern_of(path):
    return re.sub(r"\\{\w+\\}", "[^/]+", re.sub(r"\\{[pm]\\}", "[0-9]+", re.escape(path)))


def operation_of(method, target):
    for (known, path), operation in OPERATIONS.items():
        if known == method and re.fullmatch(pattern_of(path), target.partition("?")[0]):
            return operation
    return None


def check_reply(reply):
    """The status, the headers, the type and the body must be as described for the route."""
    if reply.method in ("OPTIONS", "HEAD"):
        return
    operation = operation_of(reply.method, reply.path)
    responses = operation["responses"] if operation else {
        status: API["components"]["responses"]["NotFound"] for status in ("403", "404", "405")}
    response = responses.get(str(reply.status)) or responses.get(f"{reply.status // 100}XX")
    assert response, f"{reply.method} {reply.path} answered {reply.status}: {reply.body!r}"
    response = resolve(response)
    for name, header in response.get("headers", {}).items():
        assert name in reply.headers or not resolve(header).get("required"), name
    if "content" not in response:
        assert reply.body == b""
        return
    kind = reply.headers.get_content_type()
    content = response["content"].get(kind, response["content"].get("*/*"))
    assert content is not None, f"{reply.path} answered with {kind}"
    if kind.endswith("json"):
        conform_once(reply.body, json.dumps(content["schema"]))
    if kind == "application/problem+json":
        assert reply.json["status"] == reply.status


def fill(path, job="0" * 32):
    """A real path for a route's pattern."""
    name = "Au" if "materials" in path else "main.js"
    return path.format(id=job, p=0, m=0, name=name)

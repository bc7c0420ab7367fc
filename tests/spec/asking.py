"""Ask `fano` about a spec or a material."""

import copy
import json

from support import example, fano

DROP = object()


def changed(spec, changes):
    """A copy of a spec, or of the example of that name, with {pointer: value or DROP} applied."""
    spec = example(spec) if isinstance(spec, str) else copy.deepcopy(spec)
    for pointer, value in changes.items():
        *steps, last = pointer[1:].split("/")
        parent = spec
        for step in steps:
            parent = parent[int(step)] if isinstance(parent, list) else parent.setdefault(step, {})
        last = int(last) if isinstance(parent, list) else last
        if value is DROP:
            del parent[last]
        else:
            parent[last] = copy.deepcopy(value)
    return spec


def ask(command, body, status):
    body = body if isinstance(body, bytes) else json.dumps(body).encode()
    done = fano(command, "-", stdin=body)
    assert done.returncode == status, (done.stdout[:2000], done.stderr)
    return json.loads(done.stdout)


def accepted(spec):
    return ask("validate", spec, 0)


def faults(body, command="validate"):
    """{pointer: detail} for a body that must be refused."""
    return {fault["pointer"]: fault["detail"] for fault in ask(command, body, 2)["errors"]}


def codes(reply):
    return [warning["code"] for warning in reply["warnings"]]


def request(material, wavelengths, unit="nm"):
    return {"material": material, "length_unit": unit, "wavelengths": wavelengths}


def evaluate(material, wavelengths, unit="nm"):
    return ask("material", request(material, wavelengths, unit), 0)


def permittivities(reply):
    return [complex(value["eps"]["re"], value["eps"]["im"]) for value in reply["values"]]


def indices(reply):
    return [complex(value["n"], value["k"]) for value in reply["values"]]


def table(text, **members):
    return {"model": "table", "text": text, **members}

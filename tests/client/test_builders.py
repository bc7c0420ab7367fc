"""The builders against the OpenAPI file, and the shape of the package."""

import ast
import graphlib
import inspect
import pickle
import sys

import numpy as np
import pytest
import yaml

import fano
from fano.part import Part
from support import ROOT, example, run

OPENAPI = ROOT / "api-spec" / "openapi.yaml"
PACKAGE = ROOT / "clients" / "python" / "fano"


def objects(schema, schemas, seen):
    """Every schema with members that can be reached from this one."""
    if isinstance(schema, list):
        return [found for item in schema for found in objects(item, schemas, seen)]
    if not isinstance(schema, dict) or id(schema) in seen:
        return []
    seen.add(id(schema))
    inner = [schemas[schema["$ref"].split("/")[3]]] if "$ref" in schema else []
    return [schema] * ("properties" in schema) + objects([*inner, *schema.values()], schemas, seen)


def test_they_are_those_that_make_builders_writes(tmp_path):
    run(sys.executable, ROOT / "mk" / "write_builders.py", OPENAPI, tmp_path / "builders.py")
    assert (tmp_path / "builders.py").read_text() == (PACKAGE / "builders.py").read_text(), \
        "run `make builders`"


def test_each_object_of_a_spec_has_a_builder_with_its_members():
    schemas = yaml.load(OPENAPI.read_text(), yaml.CSafeLoader)["components"]["schemas"]
    described = {(frozenset(schema["properties"]) - {"$schema"},
                  frozenset(schema.get("required", [])))
                 for schema in objects(schemas["Spec"], schemas, set())}
    built = {(frozenset(["re", "im", "comment"]), frozenset())}  # Python's own complex
    for builder in Part.__subclasses__():
        assert getattr(fano, builder.__name__) is builder, "another class has its name"
        parameters = inspect.signature(builder).parameters.values()
        least = builder(**{p.name: 1 for p in parameters if p.default is p.empty})
        most = builder(**{p.name: 1 for p in parameters})
        built.add((frozenset(fano.load_spec(most)), frozenset(fano.load_spec(least))))
    assert built == described


def test_a_built_spec_is_the_written_one():
    gold = fano.Layer("Au", 100, slits=(fano.Slit(width) for width in [np.float32(100)]))
    spec = fano.Spec("nm", fano.Geometry(600, above="water", below="glass", layers=[gold]),
                     name="sensor-spectrum", task="spectrum",
                     materials={"water": fano.Constant(1.33), "glass": fano.Constant(n=1.5)},
                     spectrum=fano.Spectrum(fano.Series(810, 1100, 291), angle=0))
    assert fano.load_spec(spec) == fano.load_spec({**spec}) == example("sensor-spectrum")
    assert eval(repr(spec), vars(fano)) == spec == pickle.loads(pickle.dumps(spec))

    changed = spec.replace(polarization="Ez")
    changed.geometry.period = 500
    assert (spec.geometry.period, spec.polarization) == (600, None) and changed != spec
    with pytest.raises(AttributeError, match="perod"):
        spec.geometry.perod = 500
    with pytest.raises(TypeError, match="perod"):
        fano.Geometry(perod=500)


def test_no_module_imports_itself_by_way_of_others():
    """Imports inside functions, and those only for type checkers, count too."""
    modules = {path.stem: ast.parse(path.read_text()) for path in PACKAGE.glob("*.py")}
    imports = {name: {target for node in ast.walk(tree)
                      if isinstance(node, ast.ImportFrom) and node.level
                      for target in ([node.module] if node.module else [
                          a.name if a.name in modules else "__init__" for a in node.names])}
               for name, tree in modules.items()}
    order = [*graphlib.TopologicalSorter(imports).static_order()]
    assert order.index("views") < order.index("result") < order.index("job")


def test_importing_needs_no_other_package():
    run(sys.executable, "-S", "-c", "import fano", env={"PYTHONPATH": PACKAGE.parent})

"""Reading what `fano` writes, strictly."""

import csv
import functools
import json
from xml.etree import ElementTree

import jsonschema
import numpy as np
import pytest
import yaml

from support import ROOT, fano

SVG = "{http://www.w3.org/2000/svg}"
HOSTILE = '=1+1;@x "<script>&\x1b[2J\nκ'


def loads(text):
    return json.loads(text, parse_constant=lambda word: pytest.fail(f"{word} is not JSON"))


def load(path):
    return loads(path.read_text())


@functools.cache
def components():
    text = (ROOT / "api-spec" / "openapi.yaml").read_text()
    return yaml.load(text, yaml.CSafeLoader)["components"]


def check_schema(value, name):
    schema = {"components": components(), "$ref": f"#/components/schemas/{name}"}
    jsonschema.Draft202012Validator(schema).validate(value)


def succeed(*arguments, **options):
    done = fano(*arguments, **options)
    assert done.returncode == 0, done.stderr
    return done


def solve_into(folder, spec, *arguments):
    """The result of `fano solve --out folder`."""
    succeed("solve", "-", "--out", folder, "--threads", 1, *arguments, stdin=spec)
    return load(folder / "result.json")


def job_folder(folder, spec):
    folder.mkdir(exist_ok=True)
    (folder / "spec.json").write_text(json.dumps(spec))
    return folder


def number(pair):
    return complex(pair["re"], pair["im"])


def assert_same_modes(result, other):
    """The same points and bands, with each k within the sum of the stated errors."""
    for a, b in zip(result["points"], other["points"], strict=True):
        assert (a["kappa"], a["parameter"]) == (b["kappa"], b["parameter"])
        assert a["resonances"]
        for x, y in zip(a["resonances"], b["resonances"], strict=True):
            assert x["band"] == y["band"]
            assert abs(number(x["k"]) - number(y["k"])) <= (
                abs(number(x["error"])) + abs(number(y["error"])))


def csv_rows(folder):
    with open(folder / "result.csv", newline="", encoding="utf-8") as file:
        rows = list(csv.DictReader(file, strict=True))
    assert all(None not in row and None not in row.values() for row in rows)
    return rows


class Plot:
    """A folder's plot.svg, which must be inert and hold only finite numbers."""

    def __init__(self, folder):
        self.root = ElementTree.parse(folder / "plot.svg").getroot()
        self.texts = [element.text or "" for element in self.all("text")]
        assert not self.all("script") and not self.all("style")
        for element in self.root.iter():
            for name, value in element.attrib.items():
                assert "href" not in name and "nan" not in value and "inf" not in value

    def all(self, tag):
        return list(self.root.iter(SVG + tag))

    def dots(self):
        """Where the modes are drawn, in pixels. The legend's symbols have no place of their own."""
        return np.array([[float(dot.get("cx")), float(dot.get("cy"))]
                         for dot in self.all("circle") if dot.get("cx")])

    def band_numbers(self):
        """The centre of each band's label, in pixels."""
        return {int(e.text): (float(e.get("x")), float(e.get("y")) - 4)
                for e in self.all("text") if e.get("font-style") and e.get("x")}

    def bottom_axis(self):
        """Pixels to values, as a reader would get them from the tick labels."""
        centred = [e for e in self.all("text")
                   if e.get("text-anchor") == "middle" and not e.get("font-size")]
        lowest = max(float(e.get("y")) for e in centred)
        return self._scale([(float(e.get("x")), e.text) for e in centred
                            if float(e.get("y")) == lowest])

    def left_axis(self, top=0, bottom=np.inf):
        """From the ticks between two heights."""
        return self._scale([(float(e.get("y")) - 4.5, e.text) for e in self.all("text")
                            if e.get("text-anchor") == "end" and top < float(e.get("y")) < bottom])

    @staticmethod
    def _scale(ticks):
        values = [float(label.replace("\u2212", "-")) for _, label in ticks]
        return np.poly1d(np.polyfit([place for place, _ in ticks], values, 1))


class Samples:
    """modes/M.json, with u[j, i] at x[i], y[j]."""

    def __init__(self, folder, point, mode):
        self.json = loads(succeed("render", folder, point, mode, "json").stdout)
        self.x, self.y = np.array(self.json["x"]), np.array(self.json["y"])
        self.u = np.array(self.json["re"], float) + 1j * np.array(self.json["im"], float)

    def along_y(self, x, y):
        return np.interp(y, self.y, self.u[:, np.argmin(abs(self.x - x))])

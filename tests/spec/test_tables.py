"""A table in any dialect gives the permittivity of the plain rows, or a message with the line."""

import json
import math

import pytest

from spec.asking import codes, evaluate, faults, indices, permittivities, request, table
from support import fano

EV_UM = 1.2398419843320026
ROWS = [(w, round(((9 - 80 / (EV_UM / w * (EV_UM / w + 0.07j))) ** 0.5).real, 4),
         round(((9 - 80 / (EV_UM / w * (EV_UM / w + 0.07j))) ** 0.5).imag, 4))
        for w in (0.55, 0.6, 0.675, 0.75, 0.825, 0.9, 1.0, 1.125, 1.25)]
AT = [600, 777, 1200]


def lines(form, rows=ROWS):
    """One line a row, in which the form may name w, nm, ev, n, k, e1, e2 and i."""
    return "".join(form.format(w=w, nm=round(1000 * w), ev=EV_UM / w, n=n, k=k, e1=n * n - k * k,
                               e2=2 * n * k, i=i) + "\n" for i, (w, n, k) in enumerate(rows))


def commas(text):
    return text.replace(".", ",")


PLAIN = lines("{w},{n},{k}")
YAML = ("# a page\nREFERENCES: |\n    Someone, <i>J</i> 1 (2000)\nDATA:\n  - type: tabulated nk\n"
        "    data: |\n" + lines("        {w} {n} {k}") + "CONDITIONS:\n    temperature: 293\n")
DIALECTS = {
    "no header": PLAIN,
    "header": "wl,n,k\n" + PLAIN,
    "two blocks": "wl,n\n" + lines("{w},{n}") + "\nwl,k\n" + lines("{w},{k}"),
    "two blocks, k first": "wl\tk\n" + lines("{w}\t{k}") + "wl\tn\n" + lines("{w}\t{n}"),
    "two blocks resaved": commas("wl;n\n" + lines("{w};{n}") + ";\nwl;k\n" + lines("{w};{k}")),
    "side by side": "wl,n,,wl,k\n" + lines("{w},{n},,{w},{k}"),
    "semicolons": commas("Wellenlänge (µm);Brechzahl;Extinktionskoeffizient\n"
                         + lines("{w};{n};{k}")),
    "tabs and decimal commas": commas(lines("{w}\t{n}\t{k}")),
    "blanks and decimal commas": commas(lines("  {w}  {n} {k}")),
    "quoted decimal commas": '"wl","n","k"\n' + commas(lines('"{w}","{n}","{k}"')),
    "commas and blanks": lines("{w}, {n}, {k}"),
    "tabs that align": "wl\tn\tk\n" + lines("{w}\t\t{n}\t{k}"),
    "title": "Gold, 50 nm, measured 2019\n3,12,2019\n\nwl,n,k\n" + PLAIN,
    "title and no header": "50 nm of gold on 2 mm of glass\n9\n" + PLAIN,
    "footer": "wl,n,k\n" + PLAIN + "\nMean,0.1,5\nSource: run 12\n",
    "empty rows and columns": "sep=;\n;;;;\n;wl;n;k;\n" + lines(";{w};{n};{k};\n;;;;"),
    "descending": lines("{w},{n},{k}", ROWS[::-1]),
    "repeated rows and header": "wl,n,k\n" + PLAIN + "wl,n,k\n" + lines("{w},{n},{k}", ROWS[-2:]),
    "old line ends": PLAIN.replace("\n", "\r"),
    "mark and Windows line ends": "\ufeff" + PLAIN.replace("\n", "\r\n"),
    "numpy": "# wavelength/nm n k\n" + lines("{nm:.18e} {n:.18e} {k:.18e}"),
    "pandas": ",wavelength_nm,n,k\n" + lines("{i},{nm},{n},{k}"),
    "Fortran": lines("{w:.6E} {n:.6E} {k:.6E}").replace("E", "D"),
    "Markdown": "| λ (nm) | n | k |\n|---|---|---|\n" + lines("| {nm} | {n} | {k} |"),
    "unsplit lines": '"wl,n,k"\n' + lines('"{w},{n},{k}"'),
    "columns in another order": "k;Wavelength [nm];n\n" + lines("{k};{nm};{n}"),
    "long names": '"Wavelength, nm","Refractive index, n","Extinction coefficient, k"\n'
                  + lines("{nm},{n},{k}"),
    "long names between blanks": "Wavelength (nm) Refractive index Extinction coefficient\n"
                                 + lines("{nm} {n} {k}"),
    "full-width marks": "Wavelength\uff08\uff4e\uff4d\uff09\uff0cn\uff0ck\n"
                        + lines("{nm}\uff0c{n}\uff0c\u3000{k}"),
    "row of units": "Wavelength\tn\tk\nnm\t\t\n" + lines("{nm}\t{n}\t{k}"),
    "more columns": "Sample,Energy (eV),wl,n,n_err,k,Notes\n"
                    + lines("Au,{ev:.2f},{w},{n},0.02,{k},as grown"),
    "remarks": "% gold\n" + lines("{w} {n} {k} # row {i}") + "#1.3 9 9\n",
    "energy": "Energy (eV),n,k\n" + lines("{ev},{n},{k}"),
    "angstroms": "Wavelength (Å),Re(n),Im(n)\n" + lines("{nm}0,{n},{k}"),
    "wavenumbers": "Wavenumber (cm-1),n,k\n" + "".join(f"{1e4 / w},{n},{k}\n" for w, n, k in ROWS),
    "terahertz": "f/THz,n,k\n" + "".join(f"{299.792458 / w},{n},{k}\n" for w, n, k in ROWS),
    "permittivity": "wl,eps1,eps2\n" + lines("{w},{e1},{e2}").replace("-", "\u2212"),
    "primes": "λ;ε′;ε″\n" + lines("{w};{e1};{e2}"),
    "ellipsometer": "Gold\neV\nE1E2\n" + lines("{ev}\t{e1}\t{e2}"),
    "thousands": "wl (nm),n,k\n" + lines('"{nm:,}",{n},{k}'),
    "thousands and decimals": "wl (nm);n;k\n" + lines("{nm:,.1f};{n};{k}").translate(
        str.maketrans(",.", ".,")),
    "YAML": YAML,
    "YAML from Windows": "\ufeff" + YAML.replace("\n", "\r\n"),
    "YAML in two entries": "DATA:\n- type: tabulated n\n  data: |\n" + lines("    {w} {n}")
                           + "- data: |\n" + lines("    {w} {k}") + "  type: tabulated k\n",
}


@pytest.fixture(scope="module")
def expected():
    reply = evaluate({"model": "table", "rows": ROWS}, AT)
    assert indices(reply)[0] == pytest.approx(complex(*ROWS[1][1:]), abs=1e-4)
    return pytest.approx(permittivities(reply), rel=1e-7)


@pytest.mark.parametrize("name", DIALECTS)
def test_dialect(expected, name):
    reply = evaluate(table(DIALECTS[name]), AT)
    assert permittivities(reply) == expected and reply["fit"]["samples"] == 8
    assert codes(reply) == ["table_note"] * (name == "thousands")


FILES = {
    **{encoding: DIALECTS["semicolons"].encode(encoding)
       for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")},
    "cp1252 quotes in YAML": YAML.replace("Someone", "\u201cGold\u201d").encode("cp1252"),
    "cp1252 dashes": DIALECTS["permittivity"].replace("\u2212", "\u2013").encode("cp1252"),
    "a stray byte in UTF-8": b"Zo\xeb's film\n" + DIALECTS["primes"].encode(),
}


@pytest.mark.parametrize("name", FILES)
def test_a_file_is_found_beside_the_spec(expected, tmp_path, name):
    (tmp_path / "gold.csv").write_bytes(FILES[name])
    path = tmp_path / "request.json"
    path.write_text(json.dumps(request({"model": "table", "file": "gold.csv"}, AT)))
    assert permittivities(json.loads(fano("material", path).stdout)) == expected


def test_the_daemon_fits_text_and_opens_no_file(daemon, expected, tmp_path):
    reply = daemon.post("/v1/materials/evaluate", request(table(PLAIN), AT)).expect(200)
    assert permittivities(reply.json) == expected
    (tmp_path / "gold.csv").write_text(PLAIN)
    named = request({"model": "table", "file": str(tmp_path / "gold.csv")}, AT)
    error, = daemon.post("/v1/materials/evaluate", named).expect(422).json["errors"]
    assert error["pointer"] == "/material/file"


def test_a_gap_is_interpolated_with_a_note():
    text = "wl,n,k\n0.5,2,0.1\n0.7,2,\n0.9,NaN,0.1\n1.3,2,0.1\n"
    reply = evaluate(table(text), AT)
    assert indices(reply) == pytest.approx([2 + 0.1j] * 3) and codes(reply) == ["table_note"]


@pytest.mark.parametrize("text", ["wl,n\n0.5,2\n1.3,2\n", "0.5;2;\n1.3;2;\n",
                                  "wl,eps1\n0.5,4\n1.3,4\n"])
def test_a_missing_loss_is_noted(text):
    reply = evaluate(table(text), AT)
    warning, = reply["warnings"]
    assert indices(reply) == pytest.approx([2] * 3) and "no loss" in warning["detail"]


def test_every_assumption_is_noted():
    warning, = evaluate(table("wl,n,k\n0.5,2,1e-5\n0.7,2,\n1.3,2,-1e-5\n"), AT)["warnings"]
    assert "interpolated" in warning["detail"] and "scatter" in warning["detail"]


BAD = [
    ("wl,n,k\n" + lines("{w},{n},"), "column is empty"),
    ("gold.csv", "`file`"),
    ("wl,n,k\n0.5,1,2\n", "two wavelengths"),
    ("wl,n,k\n0.5,1,2\n0.9,l.2,3\n1.3,1,4\n", 'line 3: "l.2"'),
    ("wl,n,k\n0.5,1,2\nO.9,1,3\n1.3,1,4\n", 'line 3: "O.9"'),
    ("wl,n,k\n0.5,1,2\n,1,3\n1.3,1,4\n", "line 3"),
    ("0.5 1 2\n0.9 3\n1.3 1 4\n", "line 2"),
    (commas("wl,n,k\n" + PLAIN), "semicolons"),
    (commas(PLAIN), "commas both"),
    (lines("{w},{n}") + "\n" + lines("{w},{k}"), "`wl,k`"),
    ("wl,n_o,n_e\n" + PLAIN, "one crystal axis"),
    ("wl,n,alpha (1/cm)\n" + PLAIN, "`n` and `k`"),
    ("wl,Psi,Delta\n" + PLAIN, "`n` and `k`"),
    ("wl,Real,Imag\n" + PLAIN, "`eps1`"),
    ("Energy,n,k\n" + PLAIN, "unit"),
    (lines("{w},{e1},{e2}"), "`eps1`"),
    (lines("{w},{n},-{k}"), "gain"),
    (lines("{nm},{n},{k}"), "`wavelength_unit`"),
    (lines("{w},{n},{k}", ROWS[:-1]), "does not cover"),
    (YAML.replace("0.75 ", "0.75, "), "line 10"),
    (YAML.replace("tabulated nk", "tabulated n2"), "line 5"),
    (YAML.replace("CONDITIONS:", "CONDITIONS: [["), "broken"),
    ("DATA:\n  - type: formula 1\n    coefficients: 0 1 0.1\n", "wavelength_range"),
    ("".join(f"{1 + i / 1e6} 1\n" for i in range(100001)), "limit"),
]


@pytest.mark.parametrize("text, says", BAD, ids=[says for _, says in BAD])
def test_what_cannot_be_read_names_the_cause(text, says):
    (pointer, detail), = faults(request(table(text), AT), "material").items()
    assert pointer.startswith("/material") and says in detail


def test_a_stated_unit_must_agree_with_the_header(expected):
    material = table(lines("{nm},{n},{k}"), wavelength_unit="NM")
    assert permittivities(evaluate(material, AT)) == expected
    material = table(DIALECTS["pandas"], wavelength_unit="um")
    assert list(faults(request(material, AT), "material")) == ["/material/wavelength_unit"]


@pytest.mark.parametrize("number, coefficients, index", [
    (1, "0.2 0.7 0.07 0.9 9.9",
     lambda w: math.sqrt(1.2 + 0.7 / (1 - (0.07 / w) ** 2) + 0.9 / (1 - (9.9 / w) ** 2))),
    (2, "0 1.04 0.006 1.01 103",
     lambda w: math.sqrt(1 + 1.04 / (1 - 0.006 / w ** 2) + 1.01 / (1 - 103 / w ** 2))),
    (3, "2.27 -0.01 2 0.011 -2", lambda w: math.sqrt(2.27 - 0.01 * w ** 2 + 0.011 / w ** 2)),
    (4, "5.913 0.2441 0 0.0803 1 0 0 0 1", lambda w: math.sqrt(5.913 + 0.2441 / (w * w - 0.0803))),
    (5, "1.45 0.004 -2 1e-4 -4", lambda w: 1.45 + 0.004 / w ** 2 + 1e-4 / w ** 4),
    (6, "0 0.058 238", lambda w: 1 + 0.058 / (238 - w ** -2)),
    (7, "3.4 0.14 1e-4 -2e-5", lambda w: 3.4 + 0.14 / (w * w - 0.028)
     + 1e-4 / (w * w - 0.028) ** 2 - 2e-5 * w * w),
    (8, "0.45 0.1 0.07 -1e-4", lambda w: math.sqrt(
        3 / (1 - 0.45 - 0.1 / (1 - 0.07 / w ** 2) + 1e-4 * w * w) - 2)),
    (9, "2.5 0.024 0.03 0.02 3.5 0.9", lambda w: math.sqrt(
        2.5 + 0.024 / (w * w - 0.03) + 0.02 * (w - 3.5) / ((w - 3.5) ** 2 + 0.9))),
])
def test_dispersion_formulas(number, coefficients, index):
    reply = evaluate(table(f"DATA:\n  - type: formula {number}\n    wavelength_range: 0.4 2\n"
                           f"    coefficients: {coefficients}\n"), AT)
    wanted = [index(wavelength / 1000) for wavelength in AT]
    assert indices(reply) == pytest.approx(wanted, rel=1e-13 if number <= 2 else 1e-4)
    assert all(value["k"] == 0 for value in reply["values"])


def test_a_formula_with_tabulated_loss():
    text = ("DATA:\n  - type: formula 2\n    range: 0.3 2.5\n    coefficients: 0 1.25 0.009\n"
            "  - type: tabulated k\n    data: |\n      0.5 1e-5\n      1.3 1e-5\n")
    for index, nm in zip(indices(evaluate(table(text), AT)), AT):
        assert index.real == pytest.approx(math.sqrt(1 + 1.25 / (1 - 9000 / nm ** 2)), rel=1e-4)
        assert index.imag == pytest.approx(1e-5, rel=0.3)

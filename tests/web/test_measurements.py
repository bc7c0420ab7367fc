"""Measured files as people save them, read by the page's own modules."""

import numpy as np
import pytest

ROWS = [(950, 0.125), (1000, 0.5), (1050.5, 0.75)]
SPECTRUM = {"length_unit": "nm", "geometry": {"period": 500},
            "spectrum": {"wavelengths": {"from": 900, "to": 1100}}}
READ = """
const [texts, spec, done] = arguments;
Promise.all(["measurement", "units", "inputs"].map((name) => import(`./web/${name}.js`))).then(
  ([{ readMeasurement, valuesOn }, { Units }, { inputsOf }]) => done(texts.map((text) => {
    try {
      const { columns, x, y, notes } = readMeasurement(text), units = new Units(spec);
      const axes = [valuesOn(columns[x], inputsOf(units)[0], units),
                    valuesOn(columns[y], { kind: "fraction", label: "R" }, units)];
      return { values: axes.map(({ values }) => values),
               said: [...notes, ...axes.map(({ remark }) => remark ?? "")].join("") };
    } catch (error) {
      return { refusal: error.message };
    }
  })));"""


def table(head, row, x=lambda nm: nm, y=lambda r: r, end="\n"):
    return end.join([*head.splitlines(), *(row.format(x(a), y(b), i)
                                           for i, (a, b) in enumerate(ROWS)), ""])


def commas(text):
    return text.replace(".", ",")


def percent(r):
    return 100 * r


# Each with what the page must say of it; "" where nothing had to be assumed.
READABLE = [
    (table("wavelength (nm),R", "{},{}"), ""),
    (table("\ufeffλ / µm\tT", "{}\t{}", lambda nm: nm / 1000, end="\r\n"), ""),
    (commas(table("sep=;\nProbe 7;;\n;;\nWellenlänge [nm];R [%];", "{};{};", y=percent)), ""),
    (commas(table("nm\t%T", "{}\t{}", y=percent, end="\r")), ""),
    (table('"wl_nm","R at 10°"', '"{}", "{}"'), ""),
    ('nm,R\n950,"0,125"\n1000,"0,5"\n"1050,5","0,75"', ""),
    ('nm,R\n950,0.125\n"1,000",0.5\n"1,050.5",0.75', ""),
    ("nm;R\n950;0,125\n1.000;0,5\n1.050,5;0,75", ""),
    ("nm;R\n950;12,5 %\n1\u00a0000;50 %\n1\u00a0050,5;75 %", ""),
    (table("# 2 scans, 3 s each\n# Wavelength (nm)   Reflectance (%)", "  {}   {}", y=percent), ""),
    (table("Wavelength,Reflectance\nnm,%", "{},{}", y=percent), ""),
    (table("x,y", "{} nm,{}"), ""),
    (table(",wavelength_nm,R", "{2},{0},{1}"), ""),
    (table("sample,R,lambda (nm)", "A,{1},{0}"), ""),
    (table("Energy (eV),R", "{},{}", lambda nm: 1239.841984 / nm), ""),
    (table("cm-1,Absorbance", "{},{}", lambda nm: 1e7 / nm, lambda r: -np.log10(r)), ""),
    (table("f [THz];T [dB]", "{};{}", lambda nm: 299792.458 / nm,
           lambda r: 10 * np.log10(r)).replace("-", "−"), ""),
    (table("wavelength (m) R", "{:.6E} {:.4E}", lambda nm: nm * 1e-9), ""),
    ("nm,R\n950,0.125\n\n975,#N/A\n1000,0.5\n1025,\n1050.5,0.75\n\nEnd of scan\nPoints,5", ""),
    ("nm,R (%)\n900,n/a\n,1\n９５０,12.5\n1000,50\n1050.5,75", ""),
    (table("", "{} {}"), "taken as wavelength (nm)"),
    (commas(table("", "{} {}", lambda nm: nm / 1000)), "taken as µm"),
    (table("TITLE,film\nFIRSTX,950\nNPOINTS,3\nXYDATA", "{},{}", y=percent), "taken as %"),
]

UNREADABLE = [
    ("", "is empty"),
    ("wavelength,R\n", "no line of it has two numbers"),
    ("R\n0.1\n0.2\n0.3", "only one column"),
    ("nm,R\n950,0.1\n1000,O.5\n1050,0.7", "line 3 has “O.5” in place of a number"),
    ("nm,R\nca. 950,0.1\n1000,0.5\n1050,0.7", "line 2 has “ca. 950”"),
    ("nm,R\n950,0.1\n1000,0.5\nnm,T\n950,0.7\n1000,0.2", "line 4 has “nm”"),
    ("nm,R\n950,5,0,125\n1000,0,0,5", "line 2 may use commas both for decimals and between"),
    ("nm," + ",".join(map(str, range(900, 920))) + "\nR" + ",0.5" * 20, "along its rows"),
]


def read(page, daemon, cases):
    page.open(f"{daemon.url}/#/jobs")
    return page.driver.execute_async_script(READ, [text for text, _ in cases], SPECTRUM)


def test_every_way_to_save_a_spectrum_gives_the_same_points(page, daemon):
    for (text, remark), found in zip(READABLE, read(page, daemon, READABLE)):
        assert "values" in found, (text, found)
        points = [point for point in zip(*found["values"]) if None not in point]
        assert np.array(points) == pytest.approx(np.array(ROWS), rel=1e-7), text
        assert remark in found["said"] and bool(remark) == bool(found["said"]), (text, found)


def test_a_file_that_cannot_be_read_is_told_why(page, daemon):
    for (text, cause), found in zip(UNREADABLE, read(page, daemon, UNREADABLE)):
        assert cause in found.get("refusal", ""), (text, found)

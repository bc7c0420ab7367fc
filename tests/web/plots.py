"""Opening a job on the page, and reading what its plots and tables show."""

import base64
import csv
import io

import numpy as np
from PIL import Image

LOOSE = {"solver": {"tolerance": 1e-3}}


def open_job(page, daemon, spec):
    job_id = daemon.submit(spec)
    result = daemon.result(job_id)
    page.open(f"{daemon.url}/#/jobs/{job_id}")
    return result


def column(page, label, table="#modes"):
    page.expect(f"{table} th", label)
    index = page.texts(f"{table} th").index(label) + 1
    return [float(text.replace("−", "-")) for text in page.texts(f"{table} td:nth-child({index})")]


def shown_field(page):
    page.find("#field:not([aria-busy]) image")
    address = page.find("#field image").get_dom_attribute("href")
    picture = Image.open(io.BytesIO(base64.b64decode(address.partition(",")[2])))
    assert page.find("#field image").is_displayed()
    return np.asarray(picture.convert("L"), float)


def save(page, plot, label, pattern):
    """Press a button under the plot with that id."""
    page.click(f"//*[@id='{plot}']/..//button[.='{label}']")
    return page.downloaded(pattern)


def plotted(page, plot):
    """The download of a plot's numbers: the names of its columns, and its rows by series."""
    text = save(page, plot, "Data", "*-plot.csv").decode("utf-8-sig")
    (_, *names), *rows = csv.reader(io.StringIO(text))
    series = {}
    for name, *cells in rows:
        series.setdefault(name, []).append([float(cell or "nan") for cell in cells])
    return names, {name: np.array(points) for name, points in series.items()}


def add_measurement(page, path, data):
    path.write_bytes(data)
    page.find(".overlays input[type=file]").send_keys(str(path))

"""`fano solve`: the table, the JSON, the CSV and the output folder."""

import json
import math
import os
import pty
import re
import subprocess
from xml.etree import ElementTree

import pytest

from cli.outputs import (HOSTILE, Plot, assert_same_modes, check_schema, csv_rows, job_folder, load,
                         loads, number, solve_into, succeed)
from support import FANO, ROOT, example, fano, solve
from support.known import GOLD_SLIT, assert_gold_slit, result_ks
from support.specs import quick

KAPPAS = {"unit": "pi/d", "from": 0.9, "to": 1, "points": 7}


@pytest.fixture(scope="module")
def gold(tmp_path_factory):
    folder = tmp_path_factory.mktemp("gold")
    done = succeed("solve", "-", "--out", folder, stdin={**example("gold-slit"), "name": HOSTILE})
    return folder, load(folder / "result.json"), done


@pytest.fixture(scope="module")
def sensor(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sensor")
    spec = {**example("sensor"), "polarization": "TM", "kappa": {"unit": "pi/d", "values": [0.1]},
            "region": {"wavelength": [950, 1000], "min_q": 20}, "solver": {"tolerance": 1e-4}}
    return folder, solve_into(folder, spec, "--fields", "none")


def test_the_result_follows_the_contract(gold):
    _, result, _ = gold
    check_schema(result, "Result")
    assert_gold_slit(result_ks(result))
    (point,) = result["points"]
    assert (point["kappa"], point["parameter"], point["complete"]) == (math.pi, None, True)
    for band, mode in enumerate(point["resonances"]):
        k = number(mode["k"])
        assert mode["q"] == pytest.approx(k.real / (-2 * k.imag), rel=1e-12)
        assert mode["wavelength"] == pytest.approx(2 * math.pi / k.real, rel=1e-12)
        assert mode["d_over_lambda"] == pytest.approx(k.real / (2 * math.pi), rel=1e-12)
        assert (mode["band"], mode["converged"], mode["frequency_thz"], mode["energy_ev"]) == (
            band, True, None, None)
    assert all(result["stats"][name] > 0
               for name in ("unknowns", "factorizations", "seconds", "peak_bytes"))


def test_the_table_shows_the_modes(gold):
    rows = [line.split() for line in gold[2].stdout.splitlines() if re.match(r" +\d+ +\d+ ", line)]
    assert [complex(float(row[2]), float(row[3])) for row in rows] == pytest.approx(
        GOLD_SLIT, rel=2e-6)
    assert "4 resonances, search complete" in gold[2].stdout


def test_the_csv_holds_the_same_numbers(gold):
    folder, result, _ = gold
    for row, mode in zip(csv_rows(folder), result["points"][0]["resonances"], strict=True):
        assert complex(float(row["k_re"]), float(row["k_im"])) == number(mode["k"])
        assert (float(row["q"]), row["kind"], row["energy_ev"], row["complete"]) == (
            mode["q"], mode["kind"], "", "true")


def test_a_name_stays_text(gold):
    folder, result, done = gold
    assert result["spec"]["name"] == HOSTILE
    assert csv_rows(folder)[0]["name"] == "'=1+1;'@x \"<script>& [2J κ"
    assert '=1+1;@x "<script>& [2J κ' in Plot(folder).texts
    assert "\x1b" not in done.stdout + done.stderr


def test_names_stay_text_in_logs_headers_and_fields(tmp_path):
    material = '=x;+y,"<&>/~\x1b'
    spec = quick(name=HOSTILE + "é" * 100, sensitivities=True,
                 materials={material: {"model": "constant", "n": 1}},
                 sweep={"pointer": '/materials/=x;+y,"<&>~1~0\x1b/n', "values": [1, 1.01]})
    spec["geometry"]["layers"][0]["slits"][0]["material"] = material
    log = succeed("run", job_folder(tmp_path, spec)).stderr
    assert all(re.fullmatch(r"\d{4}-\S+Z [^\x00-\x1f]+", line) for line in log.split("\n")[:-1])
    assert '"<script>& [2J κ' in log
    assert material in load(tmp_path / "result.json")["points"][0]["resonances"][0]["dk_dn"]
    assert float(csv_rows(tmp_path)[0]["dk_dn_re_=x;'+y,\"<&>/~ "]) < 0
    texts = Plot(tmp_path).texts
    assert '=x;+y,"<&>/~  n' in texts and texts[0].endswith("éé…")
    arrays = ElementTree.fromstring(succeed("render", tmp_path, 0, 0, "vtu").stdout).iter()
    assert 'material_=x;+y,"<&>/~ ' in [array.get("Name") for array in arrays]


def test_every_link_is_a_file(gold):
    folder, result, _ = gold
    links = {folder / link for mode in result["points"][0]["resonances"]
             for link in mode["links"].values()}
    assert len(links) == 12 and links == set(folder.glob("points/*/modes/*"))


def test_the_complex_plane_shows_the_modes_where_they_are(gold):
    plot = Plot(gold[0])
    x, y = plot.dots().T
    assert plot.bottom_axis()(x) == pytest.approx([k.real for k in GOLD_SLIT], abs=1e-3)
    assert plot.left_axis()(y) == pytest.approx([k.imag for k in GOLD_SLIT], abs=1e-4)
    assert len(plot.all("ellipse")) == len(gold[1]["points"][0]["indicators"]) > 0


def test_physical_units(sensor):
    _, result = sensor
    (mode,) = result["points"][0]["resonances"]
    assert mode["wavelength"] == pytest.approx(969.320, rel=1e-4)
    assert mode["frequency_thz"] * mode["wavelength"] == pytest.approx(299792.458, rel=1e-12)
    assert mode["energy_ev"] * mode["wavelength"] == pytest.approx(1239.841984332, rel=1e-11)
    assert result["conventions"]["polarization"] == "Hz" and "TM" in result["conventions"]["field"]


def test_sensitivities_in_a_laboratorys_terms(sensor):
    folder, result = sensor
    check_schema(result, "Result")
    (mode,) = result["points"][0]["resonances"]
    assert set(mode["dk_dn"]) == set(mode["nm_per_riu"]) == {"water", "glass"}
    assert mode["group_index"] == pytest.approx(1 / mode["dk_dkappa"]["re"])

    swept = solve({**result["spec"], "sensitivities": False, "solver": {"tolerance": 1e-5},
                   "sweep": {"pointer": "/materials/glass/n", "values": [1.49, 1.51]}})
    low, high = (point["resonances"][0]["wavelength"] for point in swept["points"])
    assert mode["nm_per_riu"]["glass"] == pytest.approx((high - low) / 0.02, rel=3e-3)
    (row,) = csv_rows(folder)
    assert float(row["nm_per_riu_glass"]) == mode["nm_per_riu"]["glass"]
    assert float(row["dk_dn_im_water"]) == mode["dk_dn"]["water"]["im"]


def test_the_manual_names_every_member(sensor):
    _, result = sensor
    point = result["points"][0]
    manual = (ROOT / "docs" / "results.md").read_text()
    names = [*result, *result["stats"], *point, *point["resonances"][0]]
    assert [name for name in names if f"`{name}`" not in manual] == []


def test_a_fixed_discretisation_claims_no_error(tmp_path):
    result = solve_into(tmp_path, quick(solver={"order": 2, "operator": "full"}),
                        "--fields", "none")
    check_schema(result, "Result")
    (mode,) = result["points"][0]["resonances"]
    assert (mode["error"], mode["converged"], mode["links"]) == (None, None, {})
    assert abs(number(mode["smallest_eigenvalue"])) < 1e-8
    (row,) = csv_rows(tmp_path)
    assert (row["error_re"], row["converged"]) == ("", "")
    assert float(row["smallest_eigenvalue_re"]) == mode["smallest_eigenvalue"]["re"]


def test_a_region_that_cannot_be_searched_is_marked_everywhere(tmp_path):
    spec = {**example("gold-slit"), "region": {"re": [0, 0.4], "im": [-0.1, 0]},
            "solver": {"tolerance": 1e-3}, "kappa": {"unit": "pi/d", "values": [0.9, 1]}}
    table = succeed("solve", "-", "--out", tmp_path, stdin=spec).stdout
    assert "not searched: within" in table and "search NOT COMPLETE at 2 of 2 points" in table
    texts = Plot(tmp_path).texts
    assert "search not complete" in texts
    assert any("not complete at 2 of 2 points" in text for text in texts)
    check_schema(load(tmp_path / "result.json"), "Result")


def test_points_keep_the_specs_order_on_any_number_of_threads():
    spec = quick(kappa={"unit": "pi/d", "values": [1, 0.9, 0.95]},
                 sweep={"pointer": "/geometry/layers/0/thickness", "values": [1.02, 0.98, 1]})
    one, three = solve(spec, "--threads", 1), solve(spec, "--threads", 3)
    assert [(point["parameter"], round(point["kappa"] * 0.4 / math.pi, 9))
            for point in one["points"]] == [(t, k) for t in (1.02, 0.98, 1) for k in (1, 0.9, 0.95)]
    assert_same_modes(one, three)


def test_an_output_folder_keeps_what_is_not_ours_and_drops_what_is_stale(tmp_path):
    def drawn():
        return sorted(path.parts[-3] for path in tmp_path.glob("points/*/modes/0.vtu"))

    (tmp_path / "spec.json").write_text("mine")
    result = solve_into(tmp_path, quick(kappa=KAPPAS))
    assert drawn() == ["0", "3", "6"]
    assert [bool(point["resonances"][0]["links"]) for point in result["points"]] == [
        index % 3 == 0 for index in range(7)]
    (tmp_path / "points/3/modes/notes.txt").write_text("mine")
    printed = succeed("solve", "-", "--json", "--out", tmp_path, "--fields", 1,
                      stdin=quick(kappa={**KAPPAS, "points": 2})).stdout
    assert loads(printed) == load(tmp_path / "result.json")
    assert drawn() == ["1"]
    for name in ("spec.json", "points/3/modes/notes.txt"):
        assert (tmp_path / name).read_text() == "mine"


def test_an_output_folder_that_cannot_be_made(tmp_path):
    (tmp_path / "file").touch()
    done = fano("solve", "-", "--out", tmp_path / "file" / "out", stdin=quick())
    assert done.returncode == 1 and "Not a directory" in done.stderr


def run_quick(*arguments, **options):
    return subprocess.run([FANO, "solve", "-", *arguments], input=json.dumps(quick()), text=True,
                          timeout=600, **options)


def test_a_reader_that_leaves_costs_no_files(tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    run_quick("--out", tmp_path, stdout=writing)
    os.close(writing)
    assert (tmp_path / "points/0/modes/0.png").exists()


def test_output_that_cannot_be_written_is_a_failure():
    with open("/dev/full", "w") as full:
        done = run_quick("--json", stdout=full, stderr=subprocess.PIPE)
    assert done.returncode == 1 and "No space left" in done.stderr


def test_a_terminal_gets_a_bar_that_is_cleared():
    master, terminal = pty.openpty()
    done = run_quick("--json", stdout=subprocess.PIPE, stderr=terminal,
                     env={**os.environ, "TERM": "xterm"})
    os.close(terminal)
    shown = b""
    with pytest.raises(OSError):  # how a terminal ends
        while chunk := os.read(master, 4096):
            shown += chunk
    os.close(master)
    assert re.search(rb"\r\[#{24}\] 100%  1/1", shown) and shown.endswith(b"\r\x1b[K")
    assert loads(done.stdout)["points"]

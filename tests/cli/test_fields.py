"""A mode's files: VTU, PNG and samples."""

import io

import meshio
import numpy as np
import pytest
from PIL import Image
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import vtkPolyData, vtkStaticCellLocator
from vtkmodules.vtkFiltersCore import vtkProbeFilter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

from cli.outputs import Samples, check_schema, loads, solve_into, succeed
from support import example, fano
from support.specs import quick

KAPPA = 0.8 * np.pi


@pytest.fixture(scope="module")
def gold(tmp_path_factory):
    folder = tmp_path_factory.mktemp("gold")
    result = solve_into(folder, {**example("gold-slit"), "kappa": KAPPA,
                                 "solver": {"tolerance": 1e-4}})
    assert len(result["points"][0]["resonances"]) == 4
    return folder, result


def read_mesh(folder, mode):
    mesh = meshio.read(folder / f"points/0/modes/{mode}.vtu")
    return mesh, mesh.point_data["u_re"] + 1j * mesh.point_data["u_im"]


def read_grid(folder, mode):
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(folder / f"points/0/modes/{mode}.vtu"))
    reader.Update()
    return reader.GetOutput()


def probe(folder, mode, places):
    """u as ParaView would interpolate it."""
    points, cloud, prober = vtkPoints(), vtkPolyData(), vtkProbeFilter()
    points.SetData(numpy_to_vtk(np.pad(places, ((0, 0), (0, 1))), deep=True))
    cloud.SetPoints(points)
    prober.SetInputData(cloud)
    prober.SetSourceData(read_grid(folder, mode))
    prober.SetCellLocatorPrototype(vtkStaticCellLocator())
    prober.Update()
    found = prober.GetOutput().GetPointData()
    return vtk_to_numpy(found.GetArray("u_re")) + 1j * vtk_to_numpy(found.GetArray("u_im"))


def areas(mesh):
    a, b, c = mesh.points[mesh.cells_dict["triangle"]].transpose(1, 0, 2)
    return np.cross(b - a, c - a)[:, 2] / 2


def test_vtk_and_meshio_read_the_same_field(gold):
    folder, result = gold
    mesh, u = read_mesh(folder, 1)
    grid = read_grid(folder, 1)
    assert grid.GetNumberOfCells() == len(mesh.cells_dict["triangle"]) > 100
    assert np.array_equal(vtk_to_numpy(grid.GetPoints().GetData()), mesh.points)
    for name in ("u_re", "u_im", "u_abs"):
        assert np.array_equal(vtk_to_numpy(grid.GetPointData().GetArray(name)),
                              mesh.point_data[name])
    assert np.array_equal(vtk_to_numpy(grid.GetCellData().GetArray("material")),
                          mesh.cell_data["material"][0])
    assert (grid.GetFieldData().GetArray("k_re").GetValue(0)
            == result["points"][0]["resonances"][1]["k"]["re"])
    assert np.allclose(abs(u), mesh.point_data["u_abs"])
    assert abs(u).max() == pytest.approx(1, abs=1e-6)


def test_the_triangles_tile_the_cell_with_the_right_materials(gold):
    folder, result = gold
    mesh, _ = read_mesh(folder, 0)
    area = areas(mesh)
    metal = mesh.cell_data["material"][0] == result["materials"].index("gold")
    assert area.min() > 0
    assert area.sum() == pytest.approx(np.ptp(mesh.points[:, 1]), rel=1e-6)
    assert area[metal].sum() == pytest.approx(0.95, rel=1e-6)


@pytest.mark.parametrize("mode", range(4))
def test_gold_modes_sit_in_the_slit_and_gain_one_node_each(gold, mode):
    mesh, u = read_mesh(gold[0], mode)
    x, y, _ = mesh.points[np.argmax(abs(u))]
    assert abs(x % 1 - 0.5) < 0.026 and 0 < y < 1
    line = Samples(gold[0], 0, mode).along_y(0.5, np.linspace(0.05, 0.95, 90)).real
    assert np.count_nonzero(np.diff(line > 0)) == mode


def test_samples_agree_with_the_mesh_and_carry_the_bloch_factor(gold):
    samples = Samples(gold[0], 0, 2)
    check_schema({**samples.json, **{name: samples.json[name][:2]
                                     for name in ("re", "im", "material")}}, "Field")
    assert abs(samples.u[:, 0]).max() > 0.01
    assert np.allclose(samples.u[:, -1], np.exp(1j * KAPPA) * samples.u[:, 0], atol=1e-4)
    # Between the corners of its small triangles the mesh is linear, and the field is not.
    places = np.stack(np.meshgrid(samples.x, samples.y), axis=-1)[1:-1:3, 1:-1:3].reshape(-1, 2)
    assert abs(probe(gold[0], 2, places) - samples.u[1:-1:3, 1:-1:3].ravel()).max() < 0.01


def test_render_gives_what_solve_wrote(gold):
    for extension in ("vtu", "png", "json"):
        assert (succeed("render", gold[0], 0, 3, extension, stdin=b"").stdout
                == (gold[0] / f"points/0/modes/3.{extension}").read_bytes())


def test_the_picture_shows_the_sign_of_the_field(tmp_path):
    """The first mode of a slit has one sign, the second both. The conductor is grey."""
    spec = quick(region={"re": [2.5, 6], "im": [-0.5, 0]})
    spec["geometry"]["period"] = 0.5
    solve_into(tmp_path, spec, "--fields", "none")
    for mode in (0, 1):
        picture = succeed("render", tmp_path, 0, mode, "png", stdin=b"").stdout
        pixels = np.array(Image.open(io.BytesIO(picture)).convert("RGB"), int)
        panel = pixels[124:-72, 96:576]
        assert np.all(panel == 0x9a, axis=2).mean() > 0.3
        redness = panel[:, :, 0] - panel[:, :, 2]
        slit = redness[:, np.argmax(abs(redness).sum(axis=0))]
        assert (slit.max() > 60 and slit.min() < -60) == (mode == 1)
    succeed("render", tmp_path, 0, 0, "vtu", "--out", tmp_path / "0.vtu")
    mesh = meshio.read(tmp_path / "0.vtu")
    assert areas(mesh).sum() == pytest.approx(0.5 * np.ptp(mesh.points[:, 1]) - 0.45, rel=1e-6)


def test_the_picture_of_an_imaginary_standing_wave_is_not_blank(tmp_path):
    """Along this band the slit's field stays real and dies out, which leaves sin(pi (x - 1/2))."""
    solve_into(tmp_path, {
        "length_unit": "none", "polarization": "Ez",
        "materials": {"slab": {"model": "constant", "n": 3}},
        "geometry": {"period": 1, "layers": [
            {"material": "slab", "thickness": 0.3, "slits": [{"width": 0.1}]}]},
        "kappa": {"unit": "pi/d", "values": [0.1, 0.5, 0.9, 1]}, "solver": {"tolerance": 1e-3},
        "region": {"re": [0.2, 1.75], "im": [-0.01, 0]}}, "--fields", "none")
    assert abs(Samples(tmp_path, 3, 0).u.real).max() < 0.2
    picture = succeed("render", tmp_path, 3, 0, "png", stdin=b"").stdout
    panel = np.array(Image.open(io.BytesIO(picture)).convert("RGB"), int)[124:-72, 96:576]
    redness = panel[:, :, 0] - panel[:, :, 2]
    assert redness.max() > 60 and redness.min() < -60


@pytest.mark.parametrize("point, mode, said", [(1, 0, "no finished point 1"), (0, 4, "no mode 4")])
def test_no_such_mode(gold, tmp_path, point, mode, said):
    done = fano("render", gold[0], point, mode, "vtu", "--out", tmp_path / "mode.vtu")
    assert (done.returncode, loads(done.stdout)["status"]) == (2, 404)
    assert said in done.stderr and list(tmp_path.iterdir()) == []

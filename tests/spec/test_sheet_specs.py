"""Reading sheets and their materials."""

from typing import Any

import pytest

from spec.asking import DROP, accepted, changed, codes, faults, request
from support import solve

SHEET, GRAPHENE = "/geometry/sheets/0", "/materials/graphene"
LIT = {"/task": "spectrum", "/region": DROP, "/spectrum": {"wavelengths": 80}}


def sheet(**members: Any) -> dict[str, Any]:
    return {GRAPHENE: {"model": "sheet", **members}}


@pytest.mark.parametrize("changes, pointer, words", [
    ({SHEET + "/y": DROP}, SHEET + "/y", "required"),
    ({SHEET + "/y": 1e9}, SHEET + "/y", "unit"),
    ({SHEET + "/width": 9}, SHEET + "/width", "wider than the period"),
    ({SHEET + "/width": 0}, SHEET + "/width", "positive"),
    ({SHEET + "/width": 1e-9}, SHEET + "/width", "below the limit"),
    ({SHEET + "/thickness": 1}, SHEET + "/thickness", "not a known member"),
    ({SHEET + "/material": "cover"}, SHEET + "/material", "`graphene` or `sheet`"),
    ({SHEET + "/material": "pec"}, SHEET + "/material", "`graphene` or `sheet`"),
    ({SHEET + "/material": "grafene"}, SHEET + "/material", "`graphene`?"),
    ({SHEET: 3}, SHEET, "object"),
    ({"/geometry/below": "graphene"}, "/geometry/below", "geometry.sheets"),
    ({"/geometry/layers": [{"material": "graphene", "thickness": 1}]},
     "/geometry/layers/0/material", "geometry.sheets"),
    ({"/geometry/sheets": [{"material": "graphene", "y": 0, "width": 3, "center": x}
                           for x in (0.5, 6)]}, "/geometry/sheets/1", "overlaps sheet 0"),
    ({"/geometry/sheets": [{"material": "graphene", "y": y} for y in range(501)]},
     "/geometry/sheets", "limit is 500"),
    ({GRAPHENE + "/relaxation_time_fs": 0}, GRAPHENE + "/relaxation_time_fs", "positive"),
    ({GRAPHENE + "/fermi_energy_ev": DROP}, GRAPHENE + "/fermi_energy_ev", "required"),
    ({GRAPHENE + "/fermi_energy_ev": 1e305}, GRAPHENE + "/fermi_energy_ev", "too large"),
    ({"/length_unit": "none", "/region/unit": "k"}, GRAPHENE, "physical `length_unit`"),
    ({GRAPHENE + "/fermi_energy_ev": 1e-5}, "/region", "unknowns"),
    (sheet(), GRAPHENE, "either `conductivity`"),
    (sheet(conductivity=1e-3, thickness=1), GRAPHENE, "either `conductivity`"),
    (sheet(conductivity=-1e-3), GRAPHENE + "/conductivity", "gain"),
    (sheet(conductivity=1e300), GRAPHENE, "too large"),
    (sheet(material="cover"), GRAPHENE + "/thickness", "required"),
    (sheet(thickness=1e-3), GRAPHENE + "/material", "required"),
    (sheet(material="pec", thickness=1e-3), GRAPHENE + "/material", "bulk material"),
    (sheet(material="graphene", thickness=1e-3), GRAPHENE + "/material", "bulk material"),
    ({"/kappa_z": 0.01}, "/kappa_z", "sheet"),
    ({**LIT, "/spectrum/azimuth": 30}, "/spectrum/azimuth", "sheet"),
])
def test_a_mistake_gets_one_fault(changes: dict[str, Any], pointer: str, words: str) -> None:
    found = faults(changed("graphene-ribbons", changes))
    assert list(found) == [pointer] and words in found[pointer]


@pytest.mark.parametrize("changes, expected", [
    ({}, []),
    ({GRAPHENE + "/fermi_energy_ev": -0.6}, []),
    ({GRAPHENE + "/fermi_energy_ev": 0.025}, ["interband_loss"]),
    ({"/sweep": {"pointer": GRAPHENE + "/fermi_energy_ev", "values": [0.5, 0.025]}},
     ["interband_loss"]),
    ({GRAPHENE + "/fermi_energy_ev": 600}, ["suspicious_unit"]),
    (sheet(conductivity=-1e-3, allow_gain=True), ["gain_allowed"]),
    ({**sheet(material="bulk", thickness=1e-3), "/materials/bulk": {"model": "constant", "n": 4}},
     []),
])
def test_warnings(changes: dict[str, Any], expected: list[str]) -> None:
    assert codes(accepted(changed("graphene-ribbons", changes))) == expected


def test_a_whole_sheet_stays_whole_as_the_period_is_swept() -> None:
    whole = changed("graphene-ribbons", {**LIT, SHEET + "/width": DROP})
    assert accepted(whole)["spec"]["geometry"]["sheets"] == [
        {"material": "graphene", "y": 0, "width": 8, "center": 4}]
    swept = accepted({**whole, "sweep": {"pointer": "/geometry/period", "values": [4, 16]}})["spec"]
    first, second = solve(swept)["spectrum"]
    assert first["absorptance"] == pytest.approx(second["absorptance"], abs=1e-7)


def test_the_bulk_may_be_a_table_or_built_in() -> None:
    table = {"model": "table", "rows": [[wavelength, 4, 0] for wavelength in range(60, 101, 5)]}
    results = [solve(changed("graphene-ribbons", {
        **LIT, **sheet(material="bulk", thickness=0.1), "/materials/bulk": bulk}))["spectrum"][0]
        for bulk in (table, {"model": "constant", "n": 4})]
    assert results[0]["reflectance"] == pytest.approx(results[1]["reflectance"], abs=1e-7)
    assert set(results[0]["absorbed"]) == {"cover", "substrate", "graphene"}
    gold = changed("graphene-ribbons", {**LIT, **sheet(material="Au", thickness=1e-3)})
    assert codes(accepted(gold)) == ["outside_material_range"]


def test_a_sheet_has_no_index_to_evaluate() -> None:
    found = faults(request({"model": "sheet", "conductivity": 1e-3}, 600), "material")
    assert "conductivity" in found["/material"]

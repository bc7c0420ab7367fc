"""A table is judged where the job uses it, and a weak loss there is fitted or warned of."""

import math
import re

import pytest

from spec.asking import accepted, changed, codes, evaluate, faults, indices, request, table

GLASS = "  - type: formula 2\n    wavelength_range: 0.3 5\n    coefficients: 0 1.25 0.009\n"


def glass(um):
    return math.sqrt(1 + 1.25 / (1 - 0.009 / um ** 2))


def entry(kind, rows):
    return f"  - type: tabulated {kind}\n    data: |\n" + "".join(
        "      " + " ".join(map(str, row)) + "\n" for row in rows)


def page(*entries):
    return table("DATA:\n" + "".join(entries))


def fault(material, um):
    return faults(request(material, um, "um"), "material").popitem()[1]


@pytest.mark.parametrize("rows, says", [
    ([(3, 1e-6), (4, 1e-3)], "down to 3 um, where it is 1e-06"),
    ([(0.2, 0.5), (0.4, 0.02)], "up to 0.4 um, where it is 0.02"),
    ([(0.1, 1), (0.2, 0.01)], "up to 0.2 um"),
    ([(0.5, 1e-7)], "up to 0.5 um")])
def test_beyond_a_short_table_of_k_there_is_no_loss(rows, says):
    reply = evaluate(page(GLASS, entry("k", rows)), [1, 2], "um")
    assert indices(reply) == pytest.approx([glass(1), glass(2)], rel=1e-13)
    warning, = reply["warnings"]
    assert warning["code"] == "table_note" and says in warning["detail"]


def test_the_end_of_k_does_not_bend_the_fit_beside_it():
    flat = page(entry("n", [(w / 10, 2) for w in range(5, 30)]), entry("k", [(1, 0.1), (1.2, 0.1)]))
    reply = evaluate(flat, [1, 1.2], "um")
    assert indices(reply) == pytest.approx([2 + 0.1j] * 2) and codes(reply) == []


def test_a_metal_is_not_taken_for_clear_where_its_k_ends():
    metal = page(entry("n", [(0.5, 0.2), (2, 0.3)]), entry("k", [(0.5, 2), (1, 6)]))
    assert "k is still 6" in fault(metal, 1.5)


@pytest.mark.parametrize("row, says", [
    ((1.5, 2, -0.05), "gain"), ((1.5, -2, 0.1), "line 14: n is -2"), ((1.5, 2), "line 14"),
    ((1.5, "NaN", 0.1), "line 14")])
def test_a_bad_row_matters_only_to_a_job_that_needs_it(row, says):
    material = page(entry("nk", [row if w == 15 else (w / 10, 2, 0.1) for w in range(5, 30)]))
    for um in ([0.6, 1.4], [1.6, 2]):
        reply = evaluate(material, um, "um")
        assert indices(reply) == pytest.approx([2 + 0.1j] * 2) and codes(reply) == []
    assert says in fault(material, [1.2, 1.45]) and says in fault(material, [1, 2])


def test_scatter_far_from_the_job_draws_no_note():
    rows = [(0.5, 2, -1e-5), (1, 2, 0), (2, 2, 0), (3, 2, 0.1)]
    assert codes(evaluate(page(entry("nk", rows)), [1, 2], "um")) == []


@pytest.mark.parametrize("formula, coefficients, within", [
    (1, "4 2 30", 1e-13), (4, "5 2 2 900 1 0 0 0 1", 1e-4)])
def test_a_pole_of_a_formula_matters_only_beside_it(formula, coefficients, within):
    material = page(f"  - type: formula {formula}\n    wavelength_range: 1 300\n"
                    f"    coefficients: {coefficients}\n")
    for um in ([2, 5], [100, 200]):
        reply = evaluate(material, um, "um")
        wanted = [math.sqrt(5 + 2 / (1 - 900 / w ** 2)) for w in um]
        assert indices(reply) == pytest.approx(wanted, rel=within) and codes(reply) == []
    assert "no real index" in fault(material, [20, 40]) and "at 28 um" in fault(material, 28)


def test_a_page_with_no_n_says_so():
    assert "has no n" in fault(page(entry("k", [(1, 0.1), (2, 0.1)])), 1.5)


def test_a_sweep_is_judged_as_a_whole():
    rows = [(w / 10, 1.5, -0.01 if w == 13 else 0) for w in range(5, 30)]
    changes = {"/materials/glass": page(entry("nk", rows))}
    assert codes(accepted(changed("sensor", changes))) == []
    changes["/sweep"] = {"pointer": "/region/wavelength/1", "values": [1100, 1300]}
    assert "gain" in faults(changed("sensor", changes))["/materials/glass"]


def tail(um):
    """A semiconductor below its gap, with an Urbach tail."""
    return complex(math.sqrt(1 + 11.3 / (1 - 0.15 / um ** 2)), 2e-7 * math.exp(-17 * (um - 1.5)))


TAIL = {"model": "table",
        "rows": [[w / 50, round(tail(w / 50).real, 6), tail(w / 50).imag] for w in range(50, 150)]}


def test_a_weak_loss_is_fitted():
    at = [1.45, 1.5, 1.55, 1.6]
    reply = evaluate(TAIL, at, "um")
    assert [z.imag for z in indices(reply)] == pytest.approx([tail(w).imag for w in at], rel=0.3)
    assert indices(reply) == pytest.approx([tail(w) for w in at], rel=1e-5) and codes(reply) == []


def test_a_weak_loss_that_is_missed_has_the_q_above_which_it_matters():
    at = [w / 50 for w in range(55, 101)]
    reply = evaluate(TAIL, at, "um")
    detail, = (warning["detail"] for warning in reply["warnings"] if warning["code"] == "weak_loss")
    missed = [2 * abs(z.imag - tail(w).imag) / z.real for z, w in zip(indices(reply), at)
              if not 2 / 3 < z.imag / tail(w).imag < 3 / 2]
    q = float(re.search(r"Q above about (\S+),", detail)[1])
    assert q == pytest.approx(0.1 / max(missed), rel=0.35)


def test_a_loss_that_no_q_could_show_is_none():
    assert [z.imag for z in indices(evaluate(TAIL, [2.2, 2.8], "um"))] == [0, 0]


def test_the_rows_under_a_fit():
    reply = evaluate(TAIL, [2210, 2250])
    assert reply["wavelength_range"] == pytest.approx([1000, 2980]) and reply["source"] is None
    wanted = [[1000 * w, n, k] for w, n, k in TAIL["rows"] if 2.19 < w < 2.27]
    assert sum(reply["rows"], []) == pytest.approx(sum(wanted, []))
    rows = evaluate(page(GLASS), [0.3, 5], "um")["rows"]
    assert len(rows) == 500 and [rows[0][0], rows[-1][0]] == pytest.approx([0.3, 5])

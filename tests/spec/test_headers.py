"""What a header says its columns hold, and the warning when it does not say."""

import pytest

from spec.asking import codes, evaluate, faults, indices, request, table
from support import ROOT

INDEX = 2.18 + 0.04j
EPS = INDEX ** 2


def sheet(header, *cells, delimiter=","):
    return header + "\n" + "".join(delimiter.join([w, *map(str, cells)]) + "\n"
                                   for w in ("0.5", "0.9", "1.3"))


def read(text):
    reply = evaluate(table(text), 900)
    return indices(reply)[0], [warning["detail"] for warning in reply["warnings"]]


@pytest.mark.parametrize("name, nm, index", [
    *((name, [1000, 700, 1200], 2.1805 + 0.0433j) for name in (
        "eps-r-and-i.txt", "eps-camel-case.csv", "eps-ascii-primes.txt", "complex-cells.txt")),
    ("delta-beta.csv", [13.5, 13, 14], 0.9238 + 0.0064j)])
def test_files(name, nm, index):
    reply = evaluate(table((ROOT / "tests/spec/tables" / name).read_text()), nm)
    assert indices(reply)[0] == pytest.approx(index, abs=5e-4) and codes(reply) == []


PERMITTIVITIES = [
    "εr,εi", "epsRe,epsIm", "EpsReal,EpsImag", "ReEps,ImEps", "eps_r,eps_i", "e_r,e_i", "ε_re,ε_im",
    "epsilonR,epsilonI", "Re(ε),Im(ε)", "Re(e),Im(e)", "Re{εr},Im{εr}", "real(epsr),imag(epsr)",
    "εr',εr''", "εr1,εr2", "ɛ1,ɛ2", "ϵ′,ϵ′′", "ε₁,ε₂", "εᵣ,εᵢ", "ε’,ε”", "e',e\"", '"ε\'","ε"""',
    "<e1>,<e2>", "Epsilon 1,Epsilon 2", "epsp,epspp", "eps_p,eps_pp", "eps prime,eps double prime",
    "$\\varepsilon_{1}$,$\\varepsilon_{2}$", "\\epsilon^{\\prime},\\epsilon^{\\prime\\prime}",
    "permittivityReal,permittivityImag", "Dielectric constant,Dielectric loss", "n^2-k^2,2nk",
    "Re eps,Im eps", "eps real,eps imag", "eps.re,eps.im", "'eps1','eps2'",
    "\u0395',\u0395\"", "real(ewfd.epsilonrxx),imag(ewfd.epsilonrxx)",
    "eps1 layer 2,eps2 layer 2", "Re(n**2),Im(n**2)"]
INDICES = ["nRe,nIm", "n_real,n_imag", "ReN,ImN", "Re(ñ),Im(ñ)", "Re n,Im n", "'n','k'", '"n","k"',
           "RefractiveIndex,ExtinctionCoefficient", "Refractive index,Absorption index",
           "折射率,消光系数", "n,imag n", "n β-Ga2O3,k β-Ga2O3", "n δ-Bi2O3,k δ-Bi2O3",
           "ewfd.nxx (1),ewfd.kixx (1)", "n a-Si,k a-Si", "n (E||c),k (E||c)", "n S1E2,k S1E2",
           "n 2021-10-05,k 2021-10-05", "n 10-5-21,k 10-5-21", "n SiOx 100 nm,k SiOx 100 nm",
           "n Ge 20%,k Ge 20%"]
DECREMENTS = ["δ,β", "Δ,\u0392", "Delta,Beta", "1-n,k", "Index decrement δ,Absorption index β"]
PAIRS = {**dict.fromkeys(PERMITTIVITIES, (EPS.real, EPS.imag)),
         **dict.fromkeys(INDICES, (INDEX.real, INDEX.imag)),
         **dict.fromkeys(DECREMENTS, (1 - INDEX.real, INDEX.imag)),
         **dict.fromkeys(["ε',tan δ", "permittivity,loss tangent"],
                         (EPS.real, EPS.imag / EPS.real))}


@pytest.mark.parametrize("names", PAIRS)
def test_spellings_in_either_order(names):
    labels, cells = names.split(","), PAIRS[names]
    assert read(sheet("wl," + names, *cells)) == (pytest.approx(INDEX), [])
    text = sheet("\t".join(["wl", *labels[::-1]]), *cells[::-1], delimiter="\t")
    assert read(text) == (pytest.approx(INDEX), [])


@pytest.mark.parametrize("names", ["εr,εi", "e',e\"", "Re eps,Im eps", "eps real,eps imag",
                                   "Re n,Im n", "n,imag n", "δ,β"])
def test_spellings_between_single_blanks(names):
    text = sheet("# wl (um) " + names.replace(",", " "), *PAIRS[names], delimiter=" ")
    assert read(text) == (pytest.approx(INDEX), [])


def test_a_whole_pair_is_preferred_to_a_lone_n():
    assert read(sheet("wl,n,eps1,eps2", 2.18, EPS.real, EPS.imag)) == (pytest.approx(INDEX), [])


def test_an_x_ray_table():
    text = " Si3N4 Density=3.44\n Energy(keV), Delta, Beta\n  8.0  1.1E-05  1.7E-07\n" \
           "  8.1  1.1E-05  1.7E-07\n"
    index, = indices(evaluate(table(text), 0.154))
    assert (1 - index.real, index.imag) == pytest.approx((1.1e-5, 1.7e-7))


@pytest.mark.parametrize("label", ["k (×10⁻³)", "k x 10^3", "k*1e3", "k (x1000)", "k [1e-3]",
                                   "1000*k", "k (E-03)", "Extinction coefficient (x10^-3)"])
def test_a_factor_in_the_header(label):
    index, (note,) = read(sheet("wl,n," + label, 2.18, 40))
    assert index == pytest.approx(INDEX) and "column 3 was divided by 1e3" in note


@pytest.mark.parametrize("header", ["wl,n 1e15,k 1e15", "wl,n,k at 1e-6 Torr"])
def test_a_power_of_ten_that_names_the_sample_is_no_factor(header):
    index, (_,) = read(sheet(header, 2.18, 0.04))
    assert index == pytest.approx(INDEX)


@pytest.mark.parametrize("label, nm", [("wl (10^-6 m)", 900), ("f (10¹² Hz)", 299792.458 / 0.9),
                                       ("ω (1e15 rad/s)", 1883.6516 / 0.9)])
def test_a_factor_in_the_unit(label, nm):
    reply = evaluate(table(sheet(label + ",n,k", 2.18, 0)), nm)
    low, high = reply["wavelength_range"]
    assert nm in (pytest.approx(low * 0.9 / 0.5), pytest.approx(high * 0.5 / 0.9))
    assert codes(reply) == ["table_note"]


def test_an_export_of_comsol():
    header = ("% Version: COMSOL 6.1\n% lambda0 (µm)   Refractive index, real part (1)   "
              "Refractive index, imaginary part (1)")
    assert read(sheet(header, 2.18, 0.04, delimiter="   ")) == (pytest.approx(INDEX), [])


@pytest.mark.parametrize("delimiter", [",", " ", ";"])
@pytest.mark.parametrize("cell", [
    "2.18+0.04i", "2.18 + 0.04j", "(2.18e+00+4e-02j)", "2.18+i0.04", "2.18 + 0.04*I", "(2.18,0.04)",
    "2.18 + 0.04im", '"2,18+0,04i"'])
def test_complex_cells(cell, delimiter):
    text = sheet(f"wl{delimiter}n+ik", cell, delimiter=delimiter)
    assert read(text) == (pytest.approx(INDEX), [])


@pytest.mark.parametrize("label, real, lossy", [("n", 2, "2+0.1i"),
                                                ("ε' + iε''", 4, "3.99+0.4i")])
def test_real_cells_among_complex_ones_have_no_loss(label, real, lossy):
    text = f"wl,{label}\n" + "".join(f"{w},{lossy if 20 < w < 40 else real}\n"
                                     for w in range(1, 60))
    for um, index in ((10, 2), (30, 2 + 0.1j), (50, 2)):
        reply = evaluate(table(text), um, "um")
        assert indices(reply) == pytest.approx([index]) and codes(reply) == []


@pytest.mark.parametrize("text, says", [
    (sheet("", "2.18+0.04i"), "`n` or `eps`"),
    (sheet("wl,value", "2.18+0.04i"), "`n` or `eps`"),
    (sheet("wl,n,k", "2.18+0.04i", 0.04), "one complex column"),
    (sheet("wl,eps", "4.7-0.17i"), "gain"),
    (sheet("wl,n", "2.18+0.04i") + "1.4,2.18+0.04\n", "line 5"),
    (sheet("wl,eps1,eps2", 4.7, ""), "both column 2 and column 3"),
    (sheet("wl,n,foo", 2.18, 0.04), "`n` and `k`"),
    (sheet("wl,eps1,loss function", 4.7, 0.01), "`n` and `k`"),
    (sheet("wl,εr,εi", 4.7, 0.17) + "1.4,4.7,O.17\n", "line 5"),
    (sheet("wl,n,δ", 2.18, 0.04), "`n` and `k`"),
    (sheet("wl,n,tan δ", 2.18, 0.04), "`n` and `k`")])
def test_what_is_not_guessed(text, says):
    assert says in faults(request(table(text), 900), "material").popitem()[1]


@pytest.mark.parametrize("header, delimiter", [
    ("wl,foo,bar", ","), ("x,y,z", ","), ("Länge;Wert eins;Wert zwei", ";"), ("# a b c", " "),
    ("x (foo) y z", " "), ("x,y,z", "\t"), ("wl,epsxx,epszz", ","), ("wl,δ,foo", ","),
    ("lambda0,nx,k", ","), ("wl,n^2,k", ","), ("lambda0,x,n-type", ","), ("wl,lambda0,ñ", ","),
    ("wl,nRe,nrel", ","), ("wl,1+2i,epsRe", ","),
    ("wl,n,log k", ","), ("wl,n-1,k", ","), ("wl,n,k (%)", ",")])
def test_a_header_that_is_not_understood_draws_a_warning(header, delimiter):
    index, (note,) = read(sheet(header, 2.18, 0.04, delimiter=delimiter))
    assert index == pytest.approx(INDEX)
    assert header.lstrip("# ") in note and "taken for the wavelength, n and k" in note


def test_the_warning_says_which_columns_were_taken():
    index, (note,) = read(sheet("wl,k,T,n^2", 0.04, 7, 2.18))
    assert index == pytest.approx(INDEX) and "columns 1, 4 and 2 were taken" in note


def test_half_a_header_is_completed_with_a_warning():
    index, (note,) = read(sheet("wl,epsRe,foo", EPS.real, EPS.imag))
    assert index == pytest.approx(INDEX) and "the wavelength, eps1 and eps2" in note

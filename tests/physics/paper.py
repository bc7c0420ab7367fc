"""The examples of Xi, Lin and Sun, with the values they print. `make validation` runs this file."""

import math

from cases.known import case
from physics.modes import error, ks, pair_off, point, result, z

PEC = {0.05: 2.85144330, 0.02: 2.98396374, 0.01: 3.04736774}
ASYMPTOTIC = {0.05: 2.8146, 0.02: 2.9741, 0.01: 3.0440}
SHEET = [0.12492920, 0.23916592, 0.27838236, 0.33281163]
GOLD = [0.82333707 - 0.01098713j, 1.40413513 - 0.01417461j, 1.78249483 - 0.01600898j,
        2.04659065 - 0.01685595j, 2.24213036 - 0.01717807j, 2.38932484 - 0.01689001j,
        2.41320003 - 0.00952127j, 2.42594474 - 0.00918862j]
ACROSS = [0.81562760 - 0.01021249j, 1.38472724 - 0.01173458j, 1.51324908 - 0.00230914j,
          1.52492183 - 0.00437709j, 1.78400511 - 0.01661062j, 2.04682049 - 0.01695064j]
CRITICAL = [2.24459845 - 0.01762724j, 2.39786005 - 0.01791077j, 2.51904653 - 0.01788382j,
            2.61689989 - 0.01772865j, 2.66286367 - 0.01832286j, 2.66797279 - 0.01831849j,
            2.69949977 - 0.01779482j]
TRAPEZOID = [0.93798322 - 0.01061232j, 1.59880173 - 0.01400498j, 2.01182415 - 0.01597829j,
             2.28107400 - 0.01677095j, 2.39889904 - 0.01005366j, 2.41709341 - 0.00950237j,
             2.45552736 - 0.01595151j]


def disk(name, kappa, center, radius):
    return case(name, kappa=kappa, region={"center": center, "radius": radius})


SEARCHES = {"across a threshold": (disk("gold-slit", math.pi / 2, 1.5, 0.7), ACROSS),
            "in the critical interval": (disk("gold-slit", math.pi / 2, 2.4, 0.3), CRITICAL),
            "trapezoid": (disk("gold-trapezoid", math.pi, 1.5, 1), TRAPEZOID)}


def linear_elements(levels):
    """The unknowns and the first mode of the widest slit, on meshes halved as in the paper."""
    results = [result(case("pec-slit-0.05"), order=1, corner_layers=0, refinements=level)
               for level in range(levels)]
    return [(got["stats"]["unknowns"], k.real) for got in results for k in ks(got["points"][0])]


def orders(values):
    return [math.log2((a - b) / (b - c)) for a, b, c in zip(values, values[1:], values[2:])]


def without_square(values):
    """Richardson's step, which removes the term in h^2 that the smooth part of a mode leaves."""
    return [(4 * fine - coarse) / 3 for coarse, fine in zip(values, values[1:])]


def check_search(found, printed):
    """Below the critical interval, which begins at 2.3, the paper's values and ours go in pairs."""
    ours, theirs = ([k for k in values if k.real < 2.2] for values in (ks(found), printed))
    assert pair_off(ours, theirs, within=4e-3)[1:] == ([], [])
    assert found["resonances"]
    for mode in found["resonances"]:  # beside the continuum, Fano may say that it fell short
        assert mode["converged"], mode
    assert found["complete"] and found["unsearched"] == [] and found["suspects"] == []


def print_search(title, spec, printed):
    got = result(spec)
    (found,) = got["points"]
    print(f"\n{title}: complete {found['complete']}, {got['stats']['seconds']:.1f} s")
    for mode in found["resonances"]:
        print(f"  mode    {z(mode['k']):.8f}  error {error(mode):.0e}  {mode['character']}"
              + "  not converged" * (not mode["converged"]))
    for suspect in found["suspects"]:
        print(f"  suspect {z(suspect['k']):.5f}  {suspect['reason']}")
    for gap in found["unsearched"]:
        print(f"  gap     {z(gap['center']):.5f}  radius {gap['radius']:.2g}  {gap['reason']}")
    for k in printed:
        distance = min((abs(k - ours) / abs(k) for ours in ks(found)), default=math.inf)
        print(f"  paper   {k:.8f}  {100 * distance:.3f} % from the nearest mode", flush=True)
    check_search(found, printed)


def main():
    for width, printed in PEC.items():
        (k,) = ks(point(case(f"pec-slit-{width}")))
        ratio = (k.real - ASYMPTOTIC[width]) / (width * math.log(width)) ** 2
        print(f"slit {width}: {k.real:.8f}, paper {printed:.8f}, "
              f"distance to the asymptotic value over (delta ln delta)^2 {ratio:.2f}")
    rows = linear_elements(6)
    values = [k for _, k in rows]
    for (unknowns, k), order, rest in zip(rows, [math.nan] * 2 + orders(values),
                                          [math.nan] * 3 + orders(without_square(values))):
        print(f"order 1: {unknowns:7d} unknowns  {k:.8f}  "
              f"order {order:.3f}, without h^2 {rest:.3f}")
    print_search("sheet", case("sheet-metal"), SHEET)
    print_search("gold", case("gold-slit", region={"re": [0.5, 2.45], "im": [-0.1, 0]}), GOLD)
    for title, (spec, printed) in SEARCHES.items():
        print_search(title, spec, printed)


if __name__ == "__main__":
    main()

"""SLEPc's NLEIGS in split form, on exported matrices of one Drude metal in vacuum.

usage: peer.py FOLDER REQUEST, with REQUEST as {"region", "solves": [{"kappa", "count", "lu"}]}

It is given every help: the fewest terms, a region without a cut, and the number of eigenvalues.
Only NEPSolve is timed. It prints a line of JSON for each solve.
"""

import json
import sys
import time
from pathlib import Path

import numpy as np
from petsc4py import PETSc
from slepc4py import SLEPc

from bench.exported import Exported


def rational(numerator, denominator=None):
    function = SLEPc.FN().create()
    function.setType("rational")
    function.setRationalNumerator(numerator)
    if denominator:
        function.setRationalDenominator(denominator)
    return function


def port_function(along, is_open):
    """-i zeta, with the principal root's cut turned away from the region."""
    root = SLEPc.FN().create()
    root.setType("sqrt")
    root.setScale(1, -1j if is_open else 1)
    function = SLEPc.FN().create()
    function.setType("combine")
    sign = 1 if is_open else -1
    function.setCombineChildren(SLEPc.FN.CombineType.COMPOSE,
                                rational([sign, 0, -sign * along**2]), root)
    return function


def split_form(exported, kappa, lowest):
    (drude,) = exported.description["materials"][1]["oscillators"]
    plain = [1, 1j * drude["damping"], 0]
    terms = [(exported.stiffness(0, kappa), rational([1])),
             (exported.stiffness(1, kappa), rational(plain, plain[:2] + [-drude["strength"]])),
             (sum(own["M"] for own in exported.materials), rational([-1, 0, 0]))]
    ports = {}
    for p, port in enumerate(exported.description["ports"]):
        along = round(abs(kappa + 2 * np.pi * port["order"]), 13)
        ports[along] = ports.get(along, 0) + exported.port_matrix(p)
    return terms + [(matrix, port_function(along, along < lowest))
                    for along, matrix in ports.items()]


def to_petsc(matrix):
    matrix = matrix.tocsr().sorted_indices()
    return PETSc.Mat().createAIJ(matrix.shape, csr=(matrix.indptr, matrix.indices, matrix.data))


def solve(exported, region, kappa, count, lu):
    terms = split_form(exported, kappa, region["re"][0])
    nep = SLEPc.NEP().create()
    nep.setSplitOperator([to_petsc(matrix) for matrix, _ in terms],
                         [function for _, function in terms],
                         PETSc.Mat.Structure.DIFFERENT_NONZERO_PATTERN)
    nep.setType("nleigs")
    nep.getRG().setType("interval")
    nep.getRG().setIntervalEndpoints(*region["re"], *region["im"])
    nep.setTarget(complex(np.mean(region["re"]), np.mean(region["im"])))
    nep.setDimensions(count)
    nep.setTolerances(1e-8)
    options = PETSc.Options()
    options["nep_nleigs_pc_factor_mat_solver_type"], _, ordering = lu.partition("/")
    options["nep_nleigs_pc_factor_mat_ordering_type"] = ordering or "external"
    nep.setFromOptions()
    began = time.process_time()
    nep.solve()
    seconds = time.process_time() - began
    ks = [nep.getEigenpair(i) for i in range(nep.getConverged())]
    nep.destroy()
    return {"kappa": kappa, "lu": lu, "seconds": seconds, "ks": [[k.real, k.imag] for k in ks]}


def main():
    exported = Exported(Path(sys.argv[1]))
    request = json.loads(sys.argv[2])
    for one in request["solves"]:
        print(json.dumps(solve(exported, request["region"], **one)), flush=True)


if __name__ == "__main__":
    main()

"""Run seeded trials. The exit status is 1 if a mode is missed, false or past its error estimate,
or if Fano fails. Set OPENBLAS_NUM_THREADS=1, since the second solver's matrices are small."""

import argparse
import functools
import json
from concurrent.futures import ProcessPoolExecutor

from support import BUILD

from .solvers import Solvers
from .summary import summary
from .trial import CONICAL, FAMILIES, LAYERED, SCHEDULE, SINGULAR, draw, family_of, run_trial


def seed_list(text):
    ranges = [[int(end) for end in part.split("-")] for part in text.split(",")]
    return [seed for ends in ranges for seed in range(ends[0], ends[-1] + 1)]


def parse_options():
    parser = argparse.ArgumentParser(prog="python3 -m trials", description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--trials", type=int, default=1000, help="how many seeds")
    parser.add_argument("--seeds", type=seed_list, help="in place of those two, as in 3,17,40-59")
    parser.add_argument("--singular", dest="schedule", action="store_const", const=SINGULAR,
                        default=SCHEDULE, help="draw critical corners, corners of any angle and "
                        "poles of eps instead, and compare with real corner layers")
    parser.add_argument("--layered", dest="schedule", action="store_const", const=LAYERED,
                        help="draw gratings on, under or between stacks of plain layers instead")
    parser.add_argument("--conical", dest="schedule", action="store_const", const=CONICAL,
                        help="give the lamellar families a kappa_z instead")
    parser.add_argument("--family", action="append", choices=FAMILIES,
                        help="keep only this family's seeds; may be repeated")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--timeout", type=int, default=100, help="CPU seconds for a job of Fano")
    parser.add_argument("--cache", default=BUILD / "trials", metavar="DIR",
                        help="keeps the second solver's answers")
    parser.add_argument("--specs", action="store_true", help="print the specs and solve nothing")
    options = parser.parse_args()
    seeds = options.seeds or range(options.first, options.first + options.trials)
    options.seeds = [seed for seed in seeds
                     if family_of(seed, options.schedule) in (options.family or FAMILIES)]
    if not options.seeds:
        parser.error("no seed is left to run")
    return options


def report(trial):
    modes = sum(len(judgement.modes) for judgement in trial.judgements)
    lines = [f"seed {trial.seed}, {trial.family}: {modes} modes, "
             f"{trial.fano_seconds:.1f} + {trial.reference_seconds:.1f} s"]
    lines += [f"  {verdict.value.upper()} {evidence}" for verdict, evidence in trial.findings]
    if trial.findings:
        lines.append("  " + json.dumps({"seed": trial.seed, "spec": trial.spec}))
    print(*lines, sep="\n", flush=True)


def main():
    options = parse_options()
    if options.specs:
        print(*(json.dumps(draw(seed, options.schedule)[0]) for seed in options.seeds), sep="\n")
        return 0
    run = functools.partial(run_trial, solvers=Solvers(options.timeout, options.cache),
                            schedule=options.schedule)
    trials = []
    with ProcessPoolExecutor(options.jobs) as pool:
        for trial in pool.map(run, options.seeds):
            trials.append(trial)
            report(trial)
    print("", summary(trials), sep="\n")
    return int(any(trial.faults for trial in trials))


if __name__ == "__main__":
    raise SystemExit(main())

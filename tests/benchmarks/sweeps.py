"""Time the sweep of every dissertation grid, and the method comparison on the opening example.

    python -m tests.benchmarks.sweeps [FOLDER] [--only sweeps|methods]

FOLDER holds the grids and their optima.csv. The exit code is 1 if an optimum is missed.
"""

import argparse
import csv
import math
import sys
import time
from pathlib import Path

from netdesigner import load, sweep
from netdesigner.model.base.bundled import examples
from netdesigner.model.base.wording import figure, percent
from netdesigner.solver import kernels
from netdesigner.studies.methods import Variant, compare_methods
from netdesigner.studies.wording import trial_word
from tests.support import DATA, SHARED

RANGE = (0.001, 0.9)


def time_sweeps(folder: Path) -> bool:
    with (folder / "optima.csv").open(encoding="utf-8") as file:
        known = [
            row for row in csv.DictReader(file) if RANGE[0] <= float(row["congestion"]) <= RANGE[1]
        ]
    print(f"Sweeps of e from {RANGE[0]} to {RANGE[1]}\n")
    print("| Grid | Pieces | Solves | Seconds | Known optima matched |\n" + "|---" * 5 + "|")
    met = []
    for path in sorted(folder.glob("grid*.netdesign")):
        study = sweep(load(path), *RANGE)
        optima = {
            float(r["congestion"]): float(r["optimum"]) for r in known if r["network"] == path.stem
        }
        right = sum(
            math.isclose(study.piece_at(rate).total_at(rate), cost, rel_tol=1e-9)
            for rate, cost in optima.items()
        )
        met.append(study.status == "optimal" and right == len(optima))
        cells = (path.stem, len(study.pieces), study.solves, f"{study.seconds:.2f}")
        show(*cells, f"{right} of {len(optima)}")
    return bool(met) and all(met)


def time_methods() -> bool:
    began = time.perf_counter()
    study = compare_methods(load(examples()[0]))
    seconds = time.perf_counter() - began
    print(f"\nMethods on the opening example: {seconds:.1f} s\n")
    print("| Method | Iterations | LB | UB | Gap | Seconds | Status |\n" + "|---" * 7 + "|")
    for trial in study.trials:
        last = trial.last
        bounds = figure(last.lower), figure(last.upper), percent(trial.gap)
        show(trial.variant.name, last.iteration, *bounds, f"{last.seconds:.2f}", trial_word(trial))
    trials = {trial.variant: trial for trial in study.trials}
    oa, gbd = trials[Variant("oa", True)], trials[Variant("gbd", True)]
    tails_off = oa.status == "optimal" and (
        gbd.status != "optimal" or gbd.last.iteration > oa.last.iteration
    )
    print(f"\nTextbook GBD tails off behind textbook OA: {'yes' if tails_off else 'no'}")
    return tails_off


def show(*cells) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def main() -> int:
    grids = SHARED / "networks" / "dissertation"
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", nargs="?", type=Path, default=grids if grids.is_dir() else DATA)
    parser.add_argument("--only", choices=("sweeps", "methods"))
    arguments = parser.parse_args()
    kernels.load()  # The window loads them at start-up too.
    swept = arguments.only == "methods" or time_sweeps(arguments.folder)
    compared = arguments.only == "sweeps" or time_methods()
    return 0 if swept and compared else 1


if __name__ == "__main__":
    sys.exit(main())

"""Measure what recording its rounds costs a solve, as a ratio to the same solve without.

python -m tests.benchmarks.rounds [--repeats 9]
"""

import argparse
import time
import tracemalloc

import netdesigner
from netdesigner.model.base.bundled import resource
from netdesigner.solver.options import Options, method_name
from netdesigner.solver.replay.pacer import Pacer
from netdesigner.solver.solve import solve_with

CASES = [
    ("9-teaching", Options(method="gbd", textbook=True)),
    ("9-teaching", Options(method="oa", textbook=True)),
    ("1-grid12", Options()),
    ("2-grid18", Options()),
    ("2-grid18", Options(method="oa")),
    ("2-grid18", Options(method="gbd", max_iterations=100)),
    ("3-rural-feeder", Options()),
    ("4-district-heating", Options()),
]


def seconds(network, options, **more):
    began = time.perf_counter()
    solve_with(network, options, **more)
    return time.perf_counter() - began


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--repeats", type=int, default=9)
    repeats = parser.parse_args().repeats
    for name, options in CASES:
        network = netdesigner.load(resource("examples", f"{name}.netdesign"))
        plain, recorded = [], []
        for _ in range(repeats):
            plain.append(seconds(network, options))
            recorded.append(seconds(network, options, pacer=Pacer(), keep_round=[].append))
        tracemalloc.start()
        solve_with(network, options, keep_round=(rounds := []).append)
        cuts = sum(len(one.cuts) for one in rounds)
        megabytes = tracemalloc.get_traced_memory()[0] / 1e6
        tracemalloc.stop()
        print(
            f"{name}, {method_name(options)}: {min(plain):.3f} s, and "
            f"{min(recorded) / min(plain):.2f} times that with {len(rounds)} rounds; "
            f"{cuts} cuts in {megabytes:.1f} MB"
        )


if __name__ == "__main__":
    main()

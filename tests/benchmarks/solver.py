"""The solver against its targets and its peers: python -m tests.benchmarks.solver [SECTION ...]

It needs the benchmark networks in ../shared, and `pip install -e ".[benchmark]"` for SteinerPy.
Every design is validated. It prints Markdown, and exits with 1 if a target is missed.
"""

import csv
import statistics
import subprocess
import sys
import time
from concurrent.futures.process import BrokenProcessPool

from netdesigner import load
from netdesigner.formats.steinlib import read_steinlib
from netdesigner.model.bundled import examples
from netdesigner.model.generators import geometric
from netdesigner.model.wording import figure, percent
from tests.benchmarks.cases import real_project, with_own_rates
from tests.benchmarks.runs import measure
from tests.support import SHARED

MISSED = []


def named(name, congestion=None):
    network = load(next((SHARED / "networks").glob(f"*/{name}.netdesign")))
    return network if congestion is None else network.with_costs(congestion=float(congestion))


def table_of(path):
    with path.open() as file:
        return list(csv.DictReader(file))


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(title, *columns):
    print(f"\n### {title}\n")
    row(*columns)
    row(*["---"] * len(columns))


def verdict(met, target):
    if not met:
        MISSED.append(target)
    return target if met else f"**missed**: {target}"


def same(cost, known):
    return cost is not None and abs(cost - float(known)) <= 1e-7 * float(known) + 1e-5


def facts(run):
    return f"{run.seconds:.3g} s", percent(run.gap), f"{run.megabytes:.0f} MB"


def side_by_side(title, cases, peer, least):
    heading(
        title, "Network", "Cost", "Time", "Gap", "Memory", "Peer's time", "Gap", "Memory", "Ratio"
    )
    ratios = []
    for name, network, known in cases:
        (ours,) = measure([network], time_limit=120)
        try:
            (theirs,) = measure([network], peer, time_limit=120)
        except BrokenProcessPool:
            (theirs,) = measure([network], peer, time_limit=120, nlp=False)
            name += " (the peer crashed, and ran again without its NLP solver)"
        if not (ours.proved and same(ours.cost, known)):
            MISSED.append(f"the optimum of {name}")
        ratios.append(theirs.seconds / ours.seconds)
        row(name, figure(ours.cost), *facts(ours), *facts(theirs), f"{ratios[-1]:.1f}×")
    mean = statistics.geometric_mean(ratios)
    print(f"\nGeometric mean: {mean:.1f}× ({verdict(mean >= least, f'target {least}× or more')}).")


def best_known(name):
    rows = table_of(SHARED / "networks" / "best_known.csv")
    return next(float(r["best_cost"]) for r in rows if r["network"].endswith(f"/{name}"))


def grid_rows():
    return table_of(SHARED / "networks" / "dissertation" / "optima.csv")


def scip():
    optima = {(r["network"], float(r["congestion"])): r["optimum"] for r in grid_rows()}
    some = [("grid12", 0.9), ("grid18", 0.7), ("grid21", 0.6), ("grid27", 0.7)]
    cases = [(f"{name}, e = {e}", named(name, e), optima[name, e]) for name, e in some]
    cases += [(name, named(name), best_known(name)) for name in ("n50-light", "n50-heavy", "bus33")]
    side_by_side("Against plain SCIP", cases, "plain_scip", 100)


def steiner():
    folder = SHARED / "imports" / "steiner"
    cases = [
        (r["name"], read_steinlib(next(folder.glob(f"{r['name']}.*"))), r["optimum"])
        for r in table_of(folder / "optima.csv")
    ]
    side_by_side("Against SteinerPy", cases, "steinerpy", 1)


def grids():
    heading("The dissertation's grids", "Method", "At the optimum", "In all", "Slowest", "Target")
    every = grid_rows()
    small = [r for r in every if int(r["network"][4:]) <= 17 and float(r["congestion"]) <= 0.1]
    for method, rows, in_all, each, target in (
        ("branch-and-cut", every, 15, 15, "15 s in all"),
        ("oa", every, 120, 3, "120 s in all, 3 s each"),
        ("gbd", small, 30 * len(small), 30, "30 s each, up to 17 nodes and e = 0.1"),
    ):
        networks = [named(r["network"], r["congestion"]) for r in rows]
        runs = measure(networks, method=method, time_limit=60)
        right = sum(
            run.proved and same(run.cost, r["optimum"]) for run, r in zip(runs, rows, strict=True)
        )
        total, worst = sum(run.seconds for run in runs), max(run.seconds for run in runs)
        met = right == len(rows) and total <= in_all and worst <= each
        row(
            method,
            f"{right} of {len(rows)}",
            f"{total:.1f} s",
            f"{worst:.2f} s",
            verdict(met, target),
        )


def proofs():
    heading("Time to a proof", "Network", "Cost", "Time", "Gap", "Memory", "Target")
    cases = [
        (name, named(name), 10, best_known(name))
        for name in ("n100-heavy", "n100-cubic", "n200-light")
    ]
    cases += [(name, named(name), None, best_known(name)) for name in ("bus84", "bus136")]
    cases.append(
        ("n100-light, a rate for each node", with_own_rates(named("n100-light")), 30, None)
    )
    cases += [(f"example {path.stem}", load(path), 3, None) for path in examples()]
    for name, network, seconds, known in cases:
        (run,) = measure([network], time_limit=60)
        met = run.proved and run.seconds <= (seconds or 60) and same(run.cost, known or run.cost)
        row(
            name,
            figure(run.cost),
            *facts(run),
            verdict(met, f"{seconds} s" if seconds else "optimum"),
        )


def at_the_limit(title, cases, seconds):
    columns = "Cost", "Time", "Gap", "Memory", "First design", "Dearer at 5 s by", "Target"
    heading(title, "Network", *columns)
    for name, network, gap, first, most in cases:
        (run,) = measure([network], time_limit=seconds)
        early = max(0, round(run.cost_at(max(5, run.first_design())) / run.cost - 1, 9))
        met = run.gap <= gap and run.first_design() <= first and run.cost <= (most or run.cost)
        met &= run.megabytes < 4000 and (early <= 0.02 or len(network.nodes) > 1000)
        target = f"gap {percent(gap)}, design in {first} s" + (f", cost {most}" if most else "")
        times = f"{run.first_design():.2f} s", percent(early)
        row(name, figure(run.cost), *facts(run), *times, verdict(met, target))


def gaps():
    targets = {"n200-heavy": 0.01, "n500-light": 0.01, "n500-heavy": 0.01}
    targets |= {"n1000-light": 0.015, "n1000-heavy": 0.015}
    cases = [(name, named(name), gap, 1, None) for name, gap in targets.items()]
    cases.append(("bus415", named("bus415"), 0.02, 1, 544.99))
    cases.append(("100 nodes, 3 sources, 3 types", real_project(), 0.02, 2, None))
    at_the_limit("After 60 s", cases, 60)


def large():
    cases = [
        (f"10,000 nodes, {name}", geometric(10_000, heavy=name == "heavy"), 0.1, 10, None)
        for name in ("light", "heavy")
    ]
    at_the_limit("After 120 s", cases, 120)


def stopping():
    heading("Stopping", "Network", "Method", "Past a time limit by", "Past Stop by", "Target")
    forms = [{"method": "branch-and-cut"}, {"method": "oa"}, {"method": "gbd", "textbook": True}]
    for count in (100, 1000, 10_000):
        network = geometric(count, heavy=True)
        for form in forms:
            late = [
                max(measure([network], **form, **{how: at})[0].seconds - at for at in moments)
                for how, moments in (("time_limit", (0.3, 2)), ("stop_after", (0.7, 4)))
            ]
            name = form["method"] + (", textbook" if "textbook" in form else "")
            cells = (f"{max(0, seconds):.2f} s" for seconds in late)
            row(f"{count:,} nodes", name, *cells, verdict(max(late) <= 1, "1 s"))


def start():
    heading("A whole process", "Command", "Median of 7", "Target")
    path = SHARED / "networks" / "dissertation" / "grid12.netdesign"
    times = []
    for _ in range(7):
        began = time.perf_counter()
        subprocess.check_output([sys.executable, "-m", "netdesigner", "solve", path])
        times.append(time.perf_counter() - began)
    median = statistics.median(times)
    row("`netdesigner solve` on grid12", f"{median:.2f} s", verdict(median <= 1, "1 s"))


SECTIONS = {f.__name__: f for f in (scip, steiner, grids, proofs, gaps, large, stopping, start)}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(SECTIONS):
        sys.exit(f"no section {', '.join(unknown)}; choose from {', '.join(SECTIONS)}")
    for section in sys.argv[1:] or SECTIONS:
        SECTIONS[section]()
    sys.exit(f"Missed: {'; '.join(MISSED)}" if MISSED else 0)

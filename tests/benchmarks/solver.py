"""The solver's benchmark: python -m tests.benchmarks.solver [SECTION ...]

It runs from a plain clone, on generated networks and those in tests/data. With ../shared it adds
the real towns, wind farms, feeders and library problems there, and has every design checked by an
independent program. `pip install -e ".[benchmark]"` adds the peers SteinerPy and OptiWindNet. It
prints Markdown, and exits with 1 if an answer is wrong.
"""

import gc
import itertools
import math
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures.process import BrokenProcessPool
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

from netdesigner import load, solve
from netdesigner.editing.generators import geometric
from netdesigner.formats.steinlib import read_steinlib
from netdesigner.model.base.bundled import examples
from netdesigner.model.base.wording import figure, percent
from netdesigner.model.result import relative_gap
from tests import osm_town
from tests import towns as made
from tests.benchmarks import cases
from tests.benchmarks.crosscheck import crosscheck
from tests.benchmarks.fixed_factors import by_fixed_factors
from tests.benchmarks.report import WRONG, expect, heading, row
from tests.benchmarks.runs import Run, measure
from tests.engineering import projects
from tests.support import DATA, SHARED

WIND_FARMS = "ormonde", "horns-rev-3", "horns-rev-1", "thanet", "anholt"
LIBRARY_TREES = (
    "tc40-1-Q5", "te40-1-Q5", "tc80-1-Q5", "te80-1-Q5", "te80-1-Q10", "cm50r1-Q200", "cm50r1-Q800",
)  # fmt: skip


def check(name, run, known):
    """No bound may pass a known design's cost, which is given to six digits or so."""
    if known is not None and run.cost is not None:
        expect(run.cost * (1 - run.gap) <= known * (1 + 1e-6), f"the bound of {name}")


def facts(run):
    return (
        f"{run.seconds:.3g} s",
        percent(run.gap),
        "–" if math.isnan(run.megabytes) else f"{run.megabytes:.0f} MB",
    )


def side_by_side(title, some, peer, seconds=120, library=None):
    if library and not find_spec(library):
        print(f"\n{title}: left out, as {library} is not installed.")
        return
    columns = "Cost", "Time", "Gap", "Memory", "Peer's cost", "Time", "Gap", "Memory", "Ratio"
    heading(title, "Network", *columns)
    ratios, timed_out = [], 0
    for name, network, known in some:
        (ours,) = measure([network], time_limit=seconds)
        try:
            (theirs,) = measure([network], peer, time_limit=seconds)
        except BrokenProcessPool:
            if peer == "plain_scip":
                (theirs,) = measure([network], peer, time_limit=seconds, nlp=False)
                name += " (the peer crashed, and ran again without its NLP solver)"
            else:
                theirs = Run(seconds, None, None, math.nan)
                name += " (the peer crashed, or ran far past its limit)"
        check(name, ours, known)
        if peer != "optiwindnet":
            check(name, ours, theirs.cost)
        ratios.append(theirs.seconds / ours.seconds)
        timed_out += not theirs.proved
        costs = figure(ours.cost), figure(theirs.cost)
        row(name, costs[0], *facts(ours), costs[1], *facts(theirs), f"{ratios[-1]:.1f}×")
    print(
        f"\nGeometric mean of {len(ratios)}: {statistics.geometric_mean(ratios):.1f}×. "
        f"The peer left {timed_out} unproved, which count as {seconds} s."
    )


def scip():
    chosen = {("grid12", 0.9), ("grid18", 0.7), ("grid21", 0.6), ("grid27", 0.7)}
    some = [(f"{name}, e = {e}", *rest) for name, e, *rest in cases.grids() if (name, e) in chosen]
    side_by_side(
        "Against plain SCIP", some + cases.stored("n50-light", "n50-heavy", "bus33"), "plain_scip"
    )


def steiner():
    folder = SHARED / "imports" / "steiner"
    some = [(f"{count} random points", cases.steiner_tree(count), None) for count in (100, 300)]
    if folder.is_dir():
        some = [
            (r["name"], read_steinlib(next(folder.glob(f"{r['name']}.*"))), float(r["optimum"]))
            for r in cases.table_of(folder / "optima.csv")
        ]
    side_by_side("Against SteinerPy", some, "steinerpy", library="steinerpy")


def grids():
    heading("The dissertation's grids", "Method", "At the optimum", "In all", "Slowest")
    every = cases.grids()
    small = [case for case in every if int(case[0][4:]) <= 17 and case[1] <= 0.1]
    for method, some in (("branch-and-cut", every), ("oa", every), ("gbd", small)):
        runs = measure([case[2] for case in some], method=method, time_limit=60)
        right = sum(
            run.proved and abs(run.cost - case[3]) <= 1e-7 * case[3] + 1e-5
            for run, case in zip(runs, some, strict=True)
        )
        expect(right == len(some), f"the grids by {method}")
        total, worst = sum(run.seconds for run in runs), max(run.seconds for run in runs)
        row(method, f"{right} of {len(some)}", f"{total:.1f} s", f"{worst:.2f} s")


def proofs():
    heading("Time to a proof", "Network", "Cost", "Time", "Gap", "Memory")
    some = cases.random_points("n100-heavy", "n100-cubic", "n200-light") + cases.stored(
        "bus84", "bus136"
    )
    ((name, network, _),) = cases.random_points("n100-light")
    some.append((f"{name}, a rate for each node", cases.with_own_rates(network), None))
    some.append(("100 nodes, 3 sources, 3 types", cases.real_project(), None))
    some += [(f"example {path.stem}", load(path), None) for path in examples()]
    for name, network, known in some:
        (run,) = measure([network], time_limit=60)
        check(name, run, known)
        row(name, figure(run.cost), *facts(run))


def at_the_limit(title, some, seconds):
    columns = "Cost", "Time", "Gap", "Memory", "First design", "Gap at 10 s", "Dearer at 10 s by"
    heading(title, "Network", *columns)
    for name, network, known in some:
        (run,) = measure([network], time_limit=seconds)
        check(name, run, known)
        early = max(0, round(run.cost_at(10) / min(run.cost, known or run.cost) - 1, 6))
        first = f"{run.first_design():.2f} s"
        row(name, figure(run.cost), *facts(run), first, percent(run.gap_at(10)), percent(early))


def gaps():
    names = "n200-heavy", "n500-light", "n500-heavy", "n1000-light", "n1000-heavy"
    at_the_limit(
        "Random points, for 60 s", cases.random_points(*names) + cases.stored("bus415"), 60
    )


def towns():
    some = cases.stored("heide", "topotherm", "zittau", "blocks8", "blocks12", "blocks18")
    for what, network in {
        "plain": made.town(9, 11),
        "3 sources, existing pipes, own rates": made.town(
            9, 12, sources=3, existing=0.2, own_rates=0.3
        ),
        "3 one-way services each": made.town(8, 13, services=3, one_way=True),
        "2 two-way services each": made.town(8, 14, services=2),
    }.items():
        some.append((f"{network.name}, {what}", network, None))
    at_the_limit("Towns, for 60 s", some, 60)


def diversity():
    """The usual practice solves each of its rounds to 1%, or for 10 s."""
    columns = "Cost", "Time", "Gap", "Memory", "Fixed factors: dearer by", "Rounds", "Time"
    heading("Diversity, for 10 s", "Network", *columns, "Ratio to our time for as good a design")
    some = cases.stored("heide", "blocks8", "blocks12", "zittau")
    for (name, town, _), curve, equal in itertools.product(
        some or [("A town", made.town(8), None)], ("winter", "kerber"), (True, False)
    ):
        network = cases.with_diversity(town, curve, equal)
        (run,) = measure([network], time_limit=10)
        cost, seconds, rounds = by_fixed_factors(network, 10, gap=0.01)
        check(name, run, cost)
        level = [p.seconds for p in run.history if p.upper and p.upper <= cost * (1 + 1e-9)]
        row(
            f"{name}, {curve}, {'equal' if equal else 'log-normal'}", figure(run.cost),
            *facts(run), f"{cost / run.cost - 1:.2%}", str(rounds), f"{seconds:.1f} s",
            f"{seconds / level[0]:.1f}×" if level else "not reached",
        )  # fmt: skip


def services():
    """What a choice of streets for each house saves, and what it does to the proof."""
    with tempfile.TemporaryDirectory() as name:
        folder, some = Path(name), []
        files = {}
        if (heide := SHARED / "imports" / "geojson" / "dhnx_heide").is_dir():
            files["Heide"] = [*heide.glob("*.geojson"), "--source", "w167223973"]
        for houses in (300, 1000):
            (osm := folder / f"{houses}.osm").write_text(osm_town.town(houses).text())
            files[f"{houses} houses"] = [osm, "--source", "Plant"]
        for (town, words), most in itertools.product(files.items(), (1, 3)):
            command = [sys.executable, "-m", "netdesigner", "import", *words, "--kind", "heat"]
            command += ["--demand-per-area", "50", "--service-links", str(most)]
            subprocess.run(
                [*command, "-o", folder / "town.netdesign"], check=True, capture_output=True
            )
            some.append((f"{town}, up to {most}", load(folder / "town.netdesign"), None))
    at_the_limit("Service links, for 60 s", some, 60)


def large():
    some = [
        (f"10,000 nodes, {name}", geometric(10_000, heavy=name == "heavy"), None)
        for name in ("light", "heavy")
    ]
    town = made.town(39, 15)
    at_the_limit("Large networks, for 120 s", [*some, (town.name, town, None)], 120)


def capacities():
    some = cases.stored(*LIBRARY_TREES, *WIND_FARMS) + [
        (f"{count} points, capacity {most}", made.capacitated(count, most, 16), None)
        for count, most in ((50, 5), (90, 8))
    ]
    side_by_side("Tight capacities, against HiGHS", some, "highs", 60)


def wind():
    some = cases.stored(*WIND_FARMS) or [("50 points", made.capacitated(50, 5, 16), None)]
    some = [(name, network.with_limits(no_crossings=True), None) for name, network, _ in some]
    side_by_side("Wind farms, against OptiWindNet", some, "optiwindnet", 60, "optiwindnet")


def rules():
    """Each drop limit is half of the worst drop in the best design without one."""
    small = [made.town(7, 21), made.town(8, 22), *(case[1] for case in cases.stored("blocks8"))]
    some = {}
    for town in (*small, made.town(18, 23)):
        some[f"{town.name}, pressure drop"] = cases.with_pressure_drop(town)
        if town in small:
            some[f"{town.name}, voltage drop"] = cases.as_village(town)
    some = {name: cases.with_half_the_drop(network) for name, network in some.items()}
    at_the_limit("Drop limits, for 60 s", [(*case, None) for case in some.items()], 60)


def engineering():
    """Designs under true physics, against shortest paths with links as thin as the limits allow."""
    columns = (
        "Gap",
        "Worst drop",
        "Limits hold",
        "Stated over true cost",
        "Under the rule of thumb by",
    )
    heading("Engineering projects, for 10 s", "Project", *columns)
    some = [
        (name, network, thumb)
        for name, thumb in (("lv-village", 272_215), ("heat-town", 4_791_151))
        for _, network, _ in cases.stored(name)
    ]
    for make, size in ((projects.village, 5), (projects.heat_town, 7)):
        for network in (make(size, seed) for seed in (31, 32, 33)):
            some.append(
                (f"{network.name}, {network.kind}", network, projects.rule_of_thumb(network))
            )
    for name, network, thumb in some:
        result = solve(network, time_limit=10)
        expect(result.check.holds, f"the limits of {name}")
        drop, cost = result.check.limits[0], result.check.cost
        worst = f"{drop.worst:.3g} of {drop.quantity.text(drop.limit)}"
        saving = "it has no design" if thumb is None else percent(1 - cost / thumb)
        over = percent(result.cost.total / cost - 1)
        row(name, percent(result.gap), worst, "yes" if result.check.holds else "no", over, saving)


def optional():
    """The revenues are such that about half of the houses are served."""
    some = [(f"{n}, all optional", cases.all_optional(t, 1400), None)
            for n, t, _ in cases.stored("topotherm")]  # fmt: skip
    town = made.town(12, 24)
    some.append((f"{town.name}, all optional", cases.all_optional(town, 1000), None))
    at_the_limit("Optional customers, for 30 s", some, 30)


def mixed():
    varied = made.capacitated(80, 40, 17, most=9, sources=2, types=True)
    some = {
        "80 points, demands to 9, 2 sources, 2 types": varied,
        "100 points, 40% junctions": made.capacitated(100, 6, 18, junctions=0.4),
        "200 points, capacity 8, 3 sources": made.capacitated(200, 8, 19, sources=3),
    }  # fmt: skip
    at_the_limit("Other tight networks, for 60 s", [(*case, None) for case in some.items()], 60)


def edits():
    heading("Solving again after an edit", "Edit", "First design", "Dearer by", "Gap of 1%")
    ((name, network, _),) = cases.stored("blocks8") or [("A town", made.town(8), None)]
    before = solve(network, gap=0.001)
    busiest = max(before.links, key=lambda link: link.flow * (link.flow < network.total_demand / 4))
    house = next(node for node in network.nodes if node.demand)
    nodes = [replace(n, demand=10 * n.demand) if n is house else n for n in network.nodes]
    links = [replace(k, status="forbidden") if k.id == busiest.id else k for k in network.links]
    for what, edited in (
        ("a demand ten times as high", replace(network, nodes=nodes)),
        ("a main forbidden", replace(network, links=links)),
    ):
        gc.collect()  # The window, too, keeps a full collection out of a solve.
        after = solve(edited, start=before, gap=0.001)
        points = [point for point in after.history if point.upper is not None]
        close = next(p for p in points if relative_gap(p.lower, p.upper) <= 0.01)
        dearer = percent(points[0].upper / after.cost.total - 1)
        row(f"{name}, {what}", f"{points[0].seconds:.3f} s", dearer, f"{close.seconds:.2f} s")


def stopping():
    heading("Stopping", "Network", "Method", "Past a time limit by", "Past Stop by")
    forms = [{"method": "branch-and-cut"}, {"method": "oa"}, {"method": "gbd", "textbook": True}]
    some = [
        (f"{n:,} nodes", geometric(n, heavy=True), form)
        for n in (100, 1000, 10_000)
        for form in forms
    ]
    some += [(network.name, network, forms[0]) for network in (made.town(12), made.town(39))]
    some.append(("200 points, capacity 8", made.capacitated(200, 8), forms[0]))
    for name, network, form in some:
        late = [
            max(measure([network], **form, **{how: at})[0].seconds - at for at in moments)
            for how, moments in (("time_limit", (0.3, 2)), ("stop_after", (0.7, 4)))
        ]
        method = form["method"] + (", textbook" if "textbook" in form else "")
        row(name, method, *(f"{max(0, seconds):.2f} s" for seconds in late))


def start():
    heading("A whole process", "Command", "Median of 7")
    paths = [DATA / "grid12.netdesign", *SHARED.glob("networks/towns/heide.netdesign")]
    for path in paths:
        times = []
        for _ in range(7):
            began = time.perf_counter()
            subprocess.check_output([sys.executable, "-m", "netdesigner", "solve", path])
            times.append(time.perf_counter() - began)
        row(f"`netdesigner solve` on {path.stem}", f"{statistics.median(times):.2f} s")


SECTIONS = {
    section.__name__: section
    for section in (
        towns, diversity, services, edits, capacities, wind, mixed, rules, optional, engineering,
        scip, steiner, grids, proofs, gaps, large, stopping, start, crosscheck,
    )
}  # fmt: skip

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(SECTIONS):
        sys.exit(f"no section {', '.join(unknown)}; choose from {', '.join(SECTIONS)}")
    for section in sys.argv[1:] or SECTIONS:
        SECTIONS[section]()
    sys.exit(f"Wrong: {'; '.join(WRONG)}" if WRONG else 0)

"""Timed solves, each batch in a fresh process so that its peak memory is its own."""

import logging
import multiprocessing
import resource
import runpy
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor, wait
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module

from netdesigner import solve
from netdesigner.model.network import network_to_record
from netdesigner.model.pricing import price
from netdesigner.model.result import relative_gap
from netdesigner.solver import kernels
from tests.benchmarks import peers
from tests.support import SHARED

_SOLVER = [
    f"netdesigner.solver.{name}"
    for name in ("pipeline", "methods.branch_and_bound", "bounds.commodities", "bounds.q_trees")
]


@dataclass
class Run:
    seconds: float
    cost: float | None
    gap: float | None
    megabytes: float
    history: tuple = field(default=(), repr=False)

    @property
    def proved(self):
        return self.gap is not None and self.gap <= 1.01e-4

    def first_design(self):
        return next(point.seconds for point in self.history if point.upper is not None)

    def gap_at(self, seconds):
        last = [point for point in self.history if point.seconds <= seconds][-1]
        return relative_gap(last.lower, last.upper)

    def cost_at(self, seconds):
        return min(p.upper for p in self.history if p.upper is not None and p.seconds <= seconds)


def measure(networks, solver="netdesigner", **options):
    """One Run for each network. Libraries are loaded before the clock starts, the peers' too."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        job = pool.submit(_batch, networks, solver, options)
        # A process that corrupts its memory can hang rather than die. Ending it counts as a crash.
        if not wait([job], timeout=len(networks) * options.get("time_limit", 120) + 30).done:
            for process in multiprocessing.active_children():
                process.kill()
        return job.result()


@cache
def _checker():
    return runpy.run_path(str(SHARED / "tools" / "check_design.py"))


def _batch(networks, solver, options):
    if solver == "netdesigner":
        kernels.load()
        for library in (*_SOLVER, "networkx", "scipy.sparse.csgraph"):
            import_module(library)
        return [_ours(network, **options) for network in networks]
    logging.disable(logging.INFO)
    libraries = {
        "plain_scip": "pyscipopt",
        "highs": "scipy.optimize",
        "optiwindnet": "optiwindnet.api",
    }
    import_module(libraries.get(solver, solver))
    return [_peer(getattr(peers, solver), network, **options) for network in networks]


def _megabytes():
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    if sys.platform == "darwin":
        return peak / 1e6
    # Linux hands the parent's peak on to a child in ru_maxrss, but not here.
    with open("/proc/self/status") as status:  # noqa: PTH123
        return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) / 1e3


def _ours(network, stop_after=None, **options):
    stop = threading.Event()
    timer = threading.Timer(stop_after or 1e6, stop.set)
    began = time.perf_counter()
    timer.start()
    result = solve(network, stop=stop, **options)
    seconds = time.perf_counter() - began
    timer.cancel()
    cost = result.design and price(network, result.design.choices).cost.total
    if cost and SHARED.is_dir() and network.engineering is None:  # It derives no rates.
        cost = _checker()["check"](network_to_record(network), result.to_dict())
    return Run(seconds, cost, result.gap, _megabytes(), result.history)


def _peer(solver, network, time_limit, **options):
    began = time.perf_counter()
    choices, lower = solver(network, time_limit, **options)
    seconds = min(time.perf_counter() - began, time_limit)
    cost = price(network, choices).cost.total if isinstance(choices, list) else choices
    return Run(seconds, cost, relative_gap(max(lower, 0), cost), _megabytes())

"""Independent solves on an executor: a stoppable process pool, or one that the caller brings."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Mapping
from concurrent.futures import FIRST_COMPLETED, Executor, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from dataclasses import replace
from typing import Any

from netdesigner.model.base.errors import InputError
from netdesigner.model.network import Network
from netdesigner.model.result import Result
from netdesigner.solver.solve import solve
from netdesigner.solver.tracker import StopFlag

# Each process loads SCIP and numba, which takes some 300 MB.
_MOST_PROCESSES = 8

_worker_stop: StopFlag | None = None


def solve_each(
    networks: Mapping[float, Network],
    settings: Mapping[str, Any],
    deliver: Callable[[float, Result], object],
    executor: Executor | None = None,
    stop: StopFlag | None = None,
) -> None:
    """Call `deliver(key, result)` in this thread as each solve ends.

    A stop drops the solves that have not begun. Those under way on our own pool end with their
    best design; those on the caller's executor cannot be reached, and are left behind.
    """
    if not networks or (stop is not None and stop.is_set()):
        return
    if executor is not None:
        _collect(executor, networks, settings, deliver, stop, None)
        return
    # A fork would copy Qt's and SCIP's threads in mid-step.
    context = multiprocessing.get_context("spawn")
    halt = context.Event()
    count = min(len(networks), os.cpu_count() or 1, _MOST_PROCESSES)
    pool = ProcessPoolExecutor(count, context, _start_worker, (halt,))
    try:
        _collect(pool, networks, settings, deliver, stop, halt.set)
    except BrokenProcessPool:
        raise InputError(
            "a solver process ended before its work was done. It may have run out of memory; "
            'in a script, start the study under `if __name__ == "__main__":`'
        ) from None
    finally:
        halt.set()
        pool.shutdown(cancel_futures=True)


def _collect(
    executor: Executor,
    networks: Mapping[float, Network],
    settings: Mapping[str, Any],
    deliver: Callable[[float, Result], object],
    stop: StopFlag | None,
    halt: Callable[[], None] | None,
) -> None:
    pending = {executor.submit(_solve, n, dict(settings)): key for key, n in networks.items()}
    try:
        while pending:
            for future in wait(pending, 0.05, FIRST_COMPLETED).done:
                key = pending.pop(future)
                if (result := future.result()) is not None:
                    deliver(key, replace(result, network=networks[key]))
            if stop is not None and stop.is_set():
                if halt is None:
                    return
                halt()
    finally:
        for future in pending:
            future.cancel()


def _start_worker(halt: StopFlag) -> None:
    global _worker_stop
    _worker_stop = halt
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to answer.
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if (parent := multiprocessing.parent_process()) is not None:
        parent.join()
        os._exit(1)


def _solve(network: Network, settings: dict[str, Any]) -> Result | None:
    if _worker_stop is not None and _worker_stop.is_set():
        return None
    return replace(solve(network, **settings, stop=_worker_stop), network=None)

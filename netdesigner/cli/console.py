"""What the commands share: exit codes, standard error and Ctrl-C."""

import json
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, TypeVar

from netdesigner.api.caller import Caller

T = TypeVar("T")

DONE, BAD_INPUT, INFEASIBLE, NO_DESIGN, INTERRUPTED = 0, 2, 3, 4, 130
EXIT_CODES = {
    "optimal": DONE, "feasible": DONE, "infeasible": INFEASIBLE, "violated": INFEASIBLE,
    "unknown": NO_DESIGN,
}  # fmt: skip

_CONTROLS = {code: f"\\x{code:02x}" for code in (*range(10), *range(11, 32), *range(127, 160))}


def printable(text: str) -> str:
    """Users' names must not act as terminal escape sequences."""
    return text.translate(_CONTROLS)


def say(message: str) -> None:
    print(printable(message), file=sys.stderr)


def warn(message: str) -> None:
    say(f"warning: {message}")


def tell(message: str) -> None:
    """Print on standard output."""
    print(printable(message))


CONSOLE = Caller(warn, tell)


def print_json(record: Any) -> None:
    print(json.dumps(record, allow_nan=False))


def interruptibly(work: Callable[[threading.Event], T]) -> T:
    """Run `work(stop)`. Ctrl-C sets `stop`, so that the work can end with what it has.

    Python handles signals only in the main thread, and not while that is inside SCIP. So the work
    gets a thread of its own.
    """
    stop = threading.Event()
    with ThreadPoolExecutor(1) as pool:
        job = pool.submit(work, stop)
        while not job.done():
            try:
                wait([job], timeout=0.05)
            except KeyboardInterrupt:
                stop.set()
    return job.result()

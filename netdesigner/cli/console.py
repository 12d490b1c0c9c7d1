"""What the commands share: exit codes, standard error and Ctrl-C."""

import json
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

DONE, BAD_INPUT, INFEASIBLE, NO_DESIGN, INTERRUPTED = 0, 2, 3, 4, 130
EXIT_CODES = {"optimal": DONE, "feasible": DONE, "infeasible": INFEASIBLE, "unknown": NO_DESIGN}

_CONTROLS = {code: f"\\x{code:02x}" for code in (*range(10), *range(11, 32), *range(127, 160))}


def printable(text: str) -> str:
    """Users' names must not act as terminal escape sequences."""
    return text.translate(_CONTROLS)


def say(message: str) -> None:
    print(printable(message), file=sys.stderr)


def warn(message: str) -> None:
    say(f"warning: {message}")


def print_json(record: Any) -> None:
    print(json.dumps(record, allow_nan=False))


@contextmanager
def stop_on_interrupt() -> Iterator[threading.Event]:
    """Ctrl-C sets the event, so the work can end with what it has."""
    stop = threading.Event()
    if threading.current_thread() is not threading.main_thread():
        yield stop
        return
    previous = signal.signal(signal.SIGINT, lambda *_: stop.set())
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, previous)

"""Lets numba read its cache, and stops it where it would compile instead."""

import threading
from typing import Any

from numba.core import event


class NotCached(Exception):
    """A kernel is not in numba's cache, or is there for another processor or executable."""


class _Refusal(event.Listener):
    def __init__(self) -> None:
        self._thread = threading.current_thread()

    def on_start(self, _: event.Event) -> None:
        if threading.current_thread() is self._thread:
            raise NotCached

    def on_end(self, _: event.Event) -> None:
        """Nothing is left to undo, as nothing was compiled."""


def cache_only() -> Any:
    """A context in which this thread raises NotCached rather than compile."""
    return event.install_listener("numba:compile", _Refusal())

"""Progress and cancelling for long reads and writes, without an argument on every function."""

from collections.abc import Callable, Iterable, Iterator, Sized
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")

# Takes what is being done and the share of it that is done, if known.
Watcher = Callable[[str, float | None], None]

_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


class Cancelled(Exception):
    """Raised by a watcher to end the work."""


@contextmanager
def watching(watcher: Watcher) -> Iterator[None]:
    """Send the progress of this thread's imports and exports to `watcher`."""
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


def report(activity: str, share: float | None = None) -> None:
    if watcher := _watcher.get():
        watcher(activity, share)


def tracked(items: Iterable[T], activity: str, every: int = 500) -> Iterator[T]:
    total = len(items) if isinstance(items, Sized) else 0
    for at, item in enumerate(items):
        if at % every == 0:
            report(activity, at / total if total else None)
        yield item

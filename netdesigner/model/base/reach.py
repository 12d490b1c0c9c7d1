"""Which nodes can be reached from which."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from typing import TypeVar

T = TypeVar("T", bound=Hashable)


def reachable(origins: Iterable[T], links: Iterable[tuple[T, T, bool]]) -> set[T]:
    """The origins and all that they lead to, over links given as (start, end, one-way)."""
    onward: dict[T, list[T]] = defaultdict(list)
    for start, end, one_way in links:
        onward[start].append(end)
        if not one_way:
            onward[end].append(start)
    reached = set(waiting := list(origins))
    while waiting:
        for other in onward.get(waiting.pop(), ()):
            if other not in reached:
                reached.add(other)
                waiting.append(other)
    return reached

"""The default rates that an import has left in place, and that nobody has set since.

They are named under the key "placeholders" of the file's `costs`.
"""

from collections.abc import Iterable
from dataclasses import replace

from netdesigner.model.records import Costs

_KEY = "placeholders"
# The rates whose default is not 0, and so makes up a cost.
_RATES = ("install", "transport")


def in_place(costs: Costs) -> list[str]:
    words = costs.extra.get(_KEY)
    named = words.split() if isinstance(words, str) else ()
    return [name for name in _RATES if name in named and getattr(costs, name) == 1]


def marked(costs: Costs, names: Iterable[str] = _RATES) -> Costs:
    others = {key: value for key, value in costs.extra.items() if key != _KEY}
    words = " ".join(names)
    return replace(costs, extra=others | {_KEY: words} if words else others)


def without(costs: Costs, names: Iterable[str]) -> Costs:
    """The costs once somebody has set these rates."""
    before = in_place(costs)
    left = [name for name in before if name not in names]
    return costs if left == before else marked(costs, left)

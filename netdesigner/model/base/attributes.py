"""A record's attributes: the user's own data in its `extra`, which may be any JSON value."""

import json
from collections import Counter
from collections.abc import Iterable
from itertools import chain
from operator import attrgetter
from typing import Any

from netdesigner.model.base.typed_text import number_text


def attribute_keys(records: Iterable[Any]) -> list[str]:
    """The keys that any of the records has, with the commonest first."""
    counts = Counter(chain.from_iterable(map(attrgetter("extra"), records)))
    return [key for key, _ in counts.most_common()]


def is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def attribute_text(value: Any, decimal: str = ".") -> str:
    """The whole value. A list or an object is written as JSON, and a null is empty."""
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return number_text(value, decimal)
    return json.dumps(value, ensure_ascii=False, default=str)

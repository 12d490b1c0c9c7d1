"""Reading a script's arguments: one thing or several, mappings and paths."""

import os
from collections.abc import Iterable, Mapping, Set
from numbers import Integral
from typing import Any, TypeVar

from netdesigner.model.base import validators
from netdesigner.model.base.errors import InputError
from netdesigner.model.network import Network

T = TypeVar("T")
Names = str | Iterable[str] | None
# A mapping, or its items where a key comes twice.
Pairs = Mapping[str, T] | Iterable[tuple[str, T]] | None


def valid_network(value: Any) -> Network:
    """Refuse what is not a network, such as the path of one."""
    if not isinstance(value, Network):
        raise InputError(
            f"network must be a Network, as from load or import_network, not {type_of(value)}"
        )
    return value


def type_of(value: Any) -> str:
    """Name the type of a refused value."""
    return "None" if value is None else f"a value of type {type(value).__name__}"


def path_text(value: Any, name: str) -> str:
    """Return a path as text."""
    path = os.fspath(value) if isinstance(value, os.PathLike) else value
    if not isinstance(path, str):
        raise InputError(f"{name} must be text or a Path, not {type_of(value)}")
    if "\0" in path:
        raise InputError(f"{name} must not hold a null character")
    return path


def several(value: Any) -> list[Any]:
    """Make a list of nothing, one thing or many. A set is sorted, so that its order is fixed."""
    if value is None:
        return []
    if isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable):
        return [value]
    return sorted(value, key=str) if isinstance(value, Set) else list(value)


def names(value: Any, name: str) -> list[str]:
    """Read one name or several. A whole number stands for its digits."""
    found = several(value)
    for each in found:
        if isinstance(each, bool) or not isinstance(each, str | Integral):
            raise InputError(f"{name} must be a name or a list of names, not {type_of(each)}")
    return list(map(str, found))


def pairs(value: Any, name: str, example: str) -> list[tuple[str, Any]]:
    """Read a mapping with text for keys, or a list of its items."""
    items = list(value.items()) if isinstance(value, Mapping) else several(value)
    if not all(isinstance(item, tuple | list) and len(item) == 2 for item in items):
        raise InputError(f"{name} must be a mapping, such as {example}")
    return [(validators.text(key, f"each key of {name}"), each) for key, each in items]


def optional_text(value: Any, name: str) -> str | None:
    """Read text, or None."""
    return None if value is None else validators.text(value, name)

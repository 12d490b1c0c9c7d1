"""How a field of a record is declared, once, for everything that reads or shows it.

The records in `records.py` declare their attributes with `declare`. `fields_of` returns those
declarations as a table, from which the file, its schema, the fingerprint, the tables, the
inspector and the exports all work.
"""

import dataclasses
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import MISSING, dataclass, replace
from functools import cache, partial
from itertools import starmap
from operator import attrgetter
from typing import Any

from netdesigner.model.base import validators
from netdesigner.model.base.versions import V1, Version

# The `least` of a number that may be negative.
ANY_SIGN = -math.inf


@dataclass(frozen=True, slots=True)
class Field:
    """One value that a user can edit.

    `datatype` is text, number, whole, flag, choice, type, types or line. `tip` is its meaning.
    `unit` names a field of Units. A number is from `least` to `most`. `choices` label values.

    A field may be left empty if it has a `blank`, which says what empty means; its value is then
    `empty`. `aliases` are other headers that name it in a pasted block.

    `key` is its name in the file, where it is left out at its `default` unless `always_written`.
    A field with no default has MISSING. One that `bears_on_cost` can change the cost or the
    validity of a design, so a change to it makes the design stale. `since` is the first version
    of the file in which the key has this meaning.

    A field `of_carrier` has a part only in the projects whose carrier names it.
    `fixed_unit` is a unit other than those; "{cost}/{length}" is made of the network's own.
    """

    name: str
    label: str
    datatype: str
    tip: str
    symbol: str = ""
    blank: str | None = None
    empty: Any = None
    unit: str = ""
    choices: tuple[tuple[Any, str], ...] = ()
    aliases: tuple[str, ...] = ()
    key: str = ""
    default: Any = None
    least: float = 0.0
    most: float = math.inf
    always_written: bool = False
    bears_on_cost: bool = True
    since: Version = V1
    of_carrier: bool = False
    fixed_unit: str = ""

    def unit_in(self, units: Any) -> str:
        """Its unit in a network with these Units; empty if it has none."""
        if self.unit:
            return str(getattr(units, self.unit))
        named = {name: getattr(units, name) or name for name in ("cost", "length", "flow")}
        return self.fixed_unit.format(**named)


def declare(label: str, datatype: str, tip: str, *, default: Any = MISSING, **more: Any) -> Any:
    """An attribute of a record, with the rest of its `Field` as keywords."""
    empty = None if default is MISSING else default
    declared = Field("", label, datatype, tip, default=default, empty=empty, **more)
    return dataclasses.field(default=default, metadata={Field: declared})


def fields_of(record_type: Any) -> tuple[Field, ...]:
    """The fields that a kind of record, such as Node, has in the general model."""
    return tuple(field for field in all_fields(record_type) if not field.of_carrier)


@cache
def all_fields(record_type: Any) -> tuple[Field, ...]:
    """The fields of a kind of record in any network, in the order of the file."""
    return tuple(
        replace(declared, name=attribute.name, key=declared.key or attribute.name)
        for attribute in dataclasses.fields(record_type)
        if (declared := attribute.metadata.get(Field))
    )


def validate(record: Any) -> None:
    """Check each field of a new record, and store numbers as floats and lists as tuples."""
    for name, default, validator in _validators(record.__class__):
        if (value := getattr(record, name)) is not default:
            object.__setattr__(record, name, validator(value))


def with_values(record: Any, values: Mapping[str, Any]) -> Any:
    """Like `dataclasses.replace`, but checks only what is new, and so is several times as fast."""
    record_type = record.__class__
    (twin, values_of), declared = _unfrozen(record_type), _declared(record_type)
    copy = twin(*values_of(record))
    for name, value in values.items():
        default, validator = declared.get(name, (value, bool))  # `extra` holds anything.
        setattr(copy, name, value if value is default else validator(value))
    copy.__class__ = record_type
    if validate_together := getattr(copy, "validate_together", None):
        validate_together()
    return copy


def with_valid_columns(records: Sequence[Any], columns: Mapping[str, Iterable[Any]]) -> list[Any]:
    """`with_values` for many records of one record_type, with values that the caller has checked.

    Each column has a value for each record.
    """
    if not records:
        return []
    record_type = records[0].__class__
    twin, values_of = _unfrozen(record_type)
    copies = list(starmap(twin, map(values_of, records)))
    for name, values in (*columns.items(), ("__class__", [record_type] * len(copies))):
        for copy, value in zip(copies, values, strict=True):
            setattr(copy, name, value)
    return copies


@cache
def _unfrozen(record_type: Any) -> tuple[type, Callable[[Any], tuple[Any, ...]]]:
    """A class with the same slots that is quick to fill, and what reads a record's values."""
    names = [attribute.name for attribute in dataclasses.fields(record_type)]
    return dataclasses.make_dataclass("Unfrozen", names, slots=True), attrgetter(*names)


@cache
def _declared(record_type: Any) -> dict[str, tuple[Any, Callable[[Any], Any]]]:
    return {name: (default, validator) for name, default, validator in _validators(record_type)}


@cache
def _validators(record_type: Any) -> list[tuple[str, Any, Callable[[Any], Any]]]:
    return [(field.name, field.default, _validator_of(field)) for field in all_fields(record_type)]


def _validator_of(field: Field) -> Callable[[Any], Any]:
    key, least, most = field.key, field.least, field.most
    if field.datatype == "number":
        return lambda value: validators.number(value, key, least, most)
    if field.datatype == "choice":
        allowed = tuple(value for value, _ in field.choices if value is not None)
        return partial(validators.one_of, name=key, allowed=allowed)
    by_datatype: dict[str, Callable[[Any, str], Any]] = {
        "text": validators.identifier if field.default is MISSING else validators.text,
        "whole": partial(validators.whole, least=least),
        "flag": validators.flag,
        "type": validators.identifier,
        "types": validators.identifiers,
        "line": validators.line,
    }
    validator = by_datatype[field.datatype]
    return lambda value: validator(value, key)

"""What is typed in a table's filter: words to look for, or comparisons joined by "and"."""

import operator
import re
from collections.abc import Callable, Sequence
from difflib import get_close_matches
from typing import Any, NamedTuple

from netdesigner.gui.tables.columns import ATTRIBUTE, SHOWN_DIGITS, Column
from netdesigner.model.base.attributes import attribute_text, is_number
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.typed_text import read_number, read_value
from netdesigner.model.base.wording import quoted

HELP = """\
Type words to look for, or compare a column:
building = house
demand > 20 and demand <= 50
street ~ main (contains)
building != (is not empty)
Enter selects the rows that are shown."""

Test = Callable[[Any], bool]

_ORDERS = {
    "<": operator.lt, "<=": operator.le, "≤": operator.le,
    ">": operator.gt, ">=": operator.ge, "≥": operator.ge,
}  # fmt: skip
_UNEQUAL = ("!=", "<>", "≠")
_OUTSIDE_QUOTES = r'(?=(?:[^"]*"[^"]*")*[^"]*$)'
_AND = re.compile(rf"\s+and(?:\s+|$){_OUTSIDE_QUOTES}", re.IGNORECASE)
_SIGN = re.compile(rf"(<=|>=|!=|<>|==|[=<>~≠≤≥]){_OUTSIDE_QUOTES}")


class Filtered(NamedTuple):
    """The items that pass, and the index of each column that was compared."""

    items: Sequence[Any]
    compared: list[int]


def filtered(items: Sequence[Any], columns: Sequence[Column], text: str, decimal: str) -> Filtered:
    """Raises InputError for a column that is not there, or a value that it cannot have."""
    compared = []
    for condition in _AND.split(text.strip()):
        name, *comparison = _SIGN.split(condition, maxsplit=1)
        if comparison:
            compared.append(at := _column_named(_unquoted(name), columns))
            test = _test(columns[at], comparison[0], _unquoted(comparison[1]), decimal)
            get = columns[at].get
            items = [item for item in items if test(get(item))]
        elif words := condition.replace('"', "").casefold().split():
            items = _with_words(items, columns, words)
    return Filtered(items, compared)


def _unquoted(text: str) -> str:
    text = text.strip()
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] == '"' else text


def _with_words(items: Sequence[Any], columns: Sequence[Column], words: list[str]) -> list[Any]:
    searched = [
        c.get for c in columns if c.field.datatype in ("text", "type") or c.field.name == "status"
    ]
    texts = [map(str, map(get, items)) for get in searched]
    if any(column.field.datatype == ATTRIBUTE for column in columns):
        # Attributes are sparse, so going by item is far quicker than going by column.
        texts.append(map(_all_attributes, items))
    lines = map(str.casefold, map(" ".join, zip(*texts, strict=True)))
    rows = list(zip(items, lines, strict=True))
    for word in words:
        rows = [row for row in rows if word in row[1]]
    return [item for item, _ in rows]


def _all_attributes(record: Any) -> str:
    return " ".join(map(attribute_text, record.extra.values()))


def _column_named(name: str, columns: Sequence[Column]) -> int:
    """By its title, with or without the unit, or else by its key in the file."""
    if not name:
        raise InputError("put a column before the sign, as in demand > 20")
    titles = [column.title for column in columns]
    if name in titles:
        return titles.index(name)
    known: dict[str, int] = {}
    for at, (field, _, title, _) in enumerate(columns):
        for spelling in (title, title.partition(" (")[0], field.label, field.key or field.name):
            known.setdefault(spelling.casefold(), at)
    if name.casefold() in known:
        return known[name.casefold()]
    near = get_close_matches(name.casefold(), known, 1)
    hint = f"; did you mean {quoted(near[0])}?" if near else ""
    raise InputError(f"there is no column {quoted(name)}{hint}")


def _test(column: Column, sign: str, wanted: str, decimal: str) -> Test:
    if sign == "~":
        part = wanted.casefold()
        return lambda value: part in column.text(value, decimal, SHOWN_DIGITS).casefold()
    if sign not in _ORDERS:
        equal = _equal(column, wanted, decimal)
        return (lambda value: not equal(value)) if sign in _UNEQUAL else equal
    if column.field.datatype not in ("number", "whole", "text", "type", ATTRIBUTE):
        raise InputError(f"{column.title} holds no numbers; compare it with = or !=")
    if not wanted:
        raise InputError(f"put a number after {sign}")
    limit, holds = read_number(wanted, decimal), _ORDERS[sign]
    return lambda value: (number := _number(value)) is not None and holds(number, limit)


def _equal(column: Column, wanted: str, decimal: str) -> Test:
    """A cell equals what it shows, in any letter case. A number equals its exact value too."""
    field, number = column.field, _number(wanted, decimal)
    if wanted and field.datatype in ("flag", "choice"):
        chosen = read_value(field, wanted)
        return lambda value: value == chosen
    if wanted and field.datatype in ("number", "whole"):
        number = read_number(wanted, decimal)
    words = wanted.casefold()
    return lambda value: (
        (is_number(value) and value == number)
        or column.text(value, decimal, SHOWN_DIGITS).casefold() == words
    )


def _number(value: Any, decimal: str = ".") -> float | None:
    """Map data often holds numbers as text, such as "3" for a building's levels."""
    if not isinstance(value, str):
        return value if is_number(value) else None
    try:
        return read_number(value, decimal)
    except InputError:
        return None

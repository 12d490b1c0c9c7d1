"""JSON as text: strict reading with the place of each fault, and writing that diffs well."""

import json
import re
from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np

from netdesigner.model.base.errors import InputError
from netdesigner.model.base.size_limits import MAX_DEPTH, MAX_LINKS, MAX_NODES
from netdesigner.model.base.wording import quoted

_ESCAPE = re.compile(rb"\\.", re.DOTALL)
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}'))
_STEP = np.zeros(256, np.int8)
_STEP[list(b"[{")], _STEP[list(b"]}")] = 1, -1
_encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False, check_circular=False).encode


def parse_json(data: bytes, most_entries: int = MAX_LINKS) -> Any:
    """Parse UTF-8, or the UTF-16 and UTF-32 that Windows tools write.

    A top-level list of more than `most_entries` records is refused before it takes up memory.
    """
    encoding = json.detect_encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line}: the text is not UTF-8; save the file as UTF-8") from None
    if not text or text.isspace():
        raise InputError("the file is empty")
    _validate_size(data if encoding.startswith("utf-8") else text.encode(), most_entries)
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at").removesuffix(" starting")
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{place}: not valid JSON: {cause[:1].lower()}{cause[1:]}") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("a number has thousands of digits") from None


def _validate_size(data: bytes, most_entries: int) -> None:
    marks = np.frombuffer(_ESCAPE.sub(b"", data).translate(None, _NOT_STRUCTURE), np.uint8)
    depth, inside, entries = 0, False, 0
    for start in range(0, len(marks), 1 << 20):
        chunk = marks[start : start + (1 << 20)]
        in_text = np.logical_xor.accumulate(chunk == ord('"')) ^ inside
        steps = _STEP[chunk] * ~in_text
        levels = depth + np.cumsum(steps)
        if levels.max() > MAX_DEPTH:
            raise InputError(f"the JSON is nested past the limit of {MAX_DEPTH} levels")
        # Entries open at level 3, and the count restarts wherever their list has closed.
        opened = entries + np.cumsum((steps == 1) & (levels == 3))
        opened -= np.maximum.accumulate(np.where(levels < 2, opened, 0))
        if opened.max() > most_entries:
            raise InputError(
                f"a list has more than {most_entries:,} entries, which is past the limit of "
                f"{MAX_NODES:,} nodes and {MAX_LINKS:,} links"
            )
        depth, inside, entries = levels[-1], in_text[-1], opened[-1]


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record = dict(pairs)
    if len(record) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        place = f"the item with id {quoted(record['id'])}" if "id" in record else "one object"
        raise InputError(f"the key {quoted(key)} appears twice in {place}")
    return record


def format_json(record: Mapping[str, Any]) -> bytes:
    """UTF-8, with one node, link or other list entry a line."""
    # Half of a surrogate pair has no UTF-8 form, and its escape is the same in JSON.
    return (_block(_tidy(record), 0) + "\n").encode(errors="backslashreplace")


def _tidy(value: Any) -> Any:
    """Write 5.0 as 5."""
    cls = type(value)
    if cls is float:
        return int(value) if value.is_integer() and abs(value) < 1e15 else value
    if cls is list or cls is tuple:
        return [_tidy(item) for item in value]
    if cls is dict:
        return {key: item if type(item) is str else _tidy(item) for key, item in value.items()}
    return value


def _is_table(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], dict)


def _holds_table(value: Any) -> bool:
    return isinstance(value, dict) and any(_is_table(v) or _holds_table(v) for v in value.values())


def _block(value: Any, depth: int) -> str:
    if _is_table(value):
        lines, opening, closing = [_encode(item) for item in value], "[", "]"
    elif depth == 0 or _holds_table(value):
        lines = [f"{_encode(key)}: {_block(item, depth + 1)}" for key, item in value.items()]
        opening, closing = "{", "}"
    else:
        return _encode(value)
    indent = "\n" + " " * depth
    return f"{opening}{indent} {f',{indent} '.join(lines)}{indent}{closing}"

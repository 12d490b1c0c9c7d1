"""XML as a stream of finished elements, within the limits and without expanding entities."""

import io
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, ParseError

from netdesigner.formats.imports.readers.reading import Reading
from netdesigner.formats.progress import tracked
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.size_limits import MAX_DEPTH

TOO_DEEP = f"the XML is nested past the limit of {MAX_DEPTH} levels"
ENTITIES = "the XML declares entities, which are never expanded; save it without them"
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding\s*=\s*["']([\w.-]+)""")
_DECLARATION = re.compile(r"\s*<\?xml[^>]*\?>")


def local(tag: str) -> str:
    """A tag without its namespace."""
    return tag.rpartition("}")[2]


def xml_events(reading: Reading) -> Iterator[tuple[str, Element]]:
    """("start", element) and ("end", element), in the order of the file."""
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import iterparse

    found = _DECLARED.match(reading.data)
    declared = found[1].decode() if found else "utf"
    # A Unicode encoding shows in the bytes, and editors change it without the declaration.
    text = reading.text(None if declared.lower().startswith("utf") else declared)
    if declaration := _DECLARATION.match(text):
        text = "\n" * declaration[0].count("\n") + text[declaration.end() :]
    stream, depth = io.BytesIO(text.encode(errors="replace")), 0
    del text
    try:
        for event, element in tracked(iterparse(stream, ("start", "end")), "Reading XML", 2000):
            depth += 1 if event == "start" else -1
            if depth > MAX_DEPTH:
                raise InputError(TOO_DEEP)
            yield event, element
    except DefusedXmlException:
        raise InputError(ENTITIES) from None
    except ParseError as error:
        cause, (line, column) = str(error).partition(": line")[0], error.position
        raise InputError(f"line {line}, column {column + 1}: not valid XML: {cause}") from None

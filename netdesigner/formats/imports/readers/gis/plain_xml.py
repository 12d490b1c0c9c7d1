"""XML written again with only the elements that are known to hold plain data, for GDAL."""

from collections.abc import Collection, Iterator, Mapping
from xml.etree.ElementTree import Element
from xml.sax.saxutils import escape, quoteattr

from netdesigner.formats.imports.readers.xml_text import local

# GDAL tells formats by words near the start of a file, where no user's text may stand.
_GAP = " " * 20_000

Allowed = Mapping[str, Collection[str]]


def written(element: Element, allowed: Allowed) -> Iterator[str]:
    """The element, if its tag is `allowed`, with those attributes and those of its children."""
    if (tag := local(element.tag)) in allowed:
        kept = (key for key in allowed[tag] if key in element.attrib)
        yield f"<{tag}{''.join(f' {key}={quoteattr(element.attrib[key])}' for key in kept)}>"
        yield escape((element.text or "").strip())
        for child in element:
            yield from written(child, allowed)
        yield f"</{tag}>"


def document(tag: str, attributes: str, body: str) -> bytes:
    opening = f'<?xml version="1.0" encoding="UTF-8"?>\n<{tag} {attributes}>'
    return f"{opening}{_GAP}{body}</{tag}>\n".encode()

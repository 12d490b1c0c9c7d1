"""Giving every link a length, all in one unit."""

import math
from collections.abc import Sequence
from statistics import median

from netdesigner.formats.imports.assemble.raw_records import RawLink
from netdesigner.formats.imports.columns.mapping import ColumnMapping
from netdesigner.formats.imports.remarks import Remarks, in_all
from netdesigner.formats.progress import report
from netdesigner.model.base.wording import counted, figure, named, quoted
from netdesigner.model.geo.crs import stretches
from netdesigner.model.geo.geometry import is_geographic
from netdesigner.model.geo.ground import ground_lengths


def orient(link: RawLink) -> None:
    """Make the line run from the link's start to its end; OSMnx, for one, does not promise it."""
    if (
        link.line
        and link.ends
        and (start := link.ends[0].position)
        and (end := link.ends[1].position)
    ):
        head, tail = link.line[0], link.line[-1]
        if math.dist(start, tail) + math.dist(end, head) < math.dist(start, head) + math.dist(
            end, tail
        ):
            link.line = link.line[::-1]


def measure(links: Sequence[RawLink], crs: str | None, scale: float, remarks: Remarks) -> None:
    """Measure the links that have no length, along their line or between their ends."""
    ours = [link for link in links if link.length is None and link.course]
    if not ours:
        return
    stretched = bool(crs and stretches(crs))
    report("Measuring links")
    sizes = ground_lengths([k.course[:-1] if k.indoors else k.course for k in ours], crs)
    for link, size in zip(ours, sizes, strict=True):
        link.length = scale * size
        straight = link.course == tuple(end.position for end in link.ends or ())
        if straight and scale == 1 and not stretched:
            link.values = link.values | {"length_rule": "straight"}
    how = "on the Earth" if stretched or is_geographic(crs) else "from positions"
    why = f", as {crs} stretches distances" if stretched else ""
    remarks.note(f"measured {counted(len(ours), 'link')} {how}{why}")
    blanks = [
        (link.mapping.layer, link.at)
        for link in ours
        if link.mapping and (header := link.mapping.columns.get("length"))
        and header not in link.mapping.layer.rows[link.at]
    ]  # fmt: skip
    if blanks:
        more = in_all(len(set(blanks)), "link")
        remarks.warn(f"the length is empty, and was measured{more}", *blanks[0])


def fill_in(links: Sequence[RawLink], default: float | None, unit: str, remarks: Remarks) -> None:
    """Give unmeasured links the default. With none, refuse a table; a graph gets the median."""
    missing = [link for link in links if link.length is None]
    if not missing:
        return
    asked, why = default is not None, "as asked"
    if default is None:
        for link in missing:
            if link.mapping and not link.mapping.layer.in_graph:
                raise link.mapping.layer.fault(link.at, _no_length(link, link.mapping))
        known = [link.length for link in links if link.length is not None]
        default = median(known) if known else 1.0
        why = "the median of the others" if known else "for want of any other"
    for link in missing:
        link.length = default
    unplaced = dict.fromkeys(end.name for k in missing for end in k.ends or () if not end.position)
    say = remarks.note if asked else remarks.warn
    say(
        f"{counted(len(missing), 'link')} had no length, and no position is known for "
        f"{named('node', unplaced, 6)}; they got the length {f'{figure(default)} {unit}'.strip()}, "
        f"{why} (--default-length)",
        nodes=unplaced,
    )


def _no_length(link: RawLink, mapping: ColumnMapping) -> str:
    node = next(end for end in link.ends or () if not end.position)
    header = mapping.columns.get("length")
    cause = f"{quoted(header)} is empty" if header else "no column is known for the length"
    fix = "fill it in" if header else "choose the column (--column length=HEADER)"
    return (
        f"{cause}, and node {quoted(node.name)} has no position to measure from; {fix}, "
        "import the nodes with it, or give a default (--default-length)"
    )

"""The bill of materials and the schedule as columns, which the report and the workbook share."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from netdesigner.formats.rounding import MEANINGFUL_DIGITS, decimals_for, numbers_in
from netdesigner.model.cost import LINK_PARTS, CostPart
from netdesigner.model.design import Design, Material, work_of
from netdesigner.model.dossier import Dossier
from netdesigner.model.labels import parts_in
from netdesigner.model.network import Network
from netdesigner.model.records import KEPT, NEW, REPLACED, RETIRED
from netdesigner.views.chart_data import Cell
from netdesigner.views.place_names import place_name
from netdesigner.views.schedule import Run


def with_unit(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit else label


class Column(NamedTuple):
    """One that is `summed` has a total. Its largest number is shown to so many `digits`.

    With `sized_like`, it has the decimals that those cells would have.
    """

    label: str
    cells: Sequence[Cell]
    unit: str = ""
    summed: bool = False
    digits: int = MEANINGFUL_DIGITS
    sized_like: Sequence[Cell] = ()

    @property
    def header(self) -> str:
        return with_unit(self.label, self.unit)

    @property
    def decimals(self) -> int:
        return decimals_for(self.sized_like or self.cells, self.digits)


def rows_of(columns: Sequence[Column], total: bool) -> tuple[tuple[Cell, ...], ...]:
    rows = tuple(zip(*(column.cells for column in columns), strict=True))
    sums = (math.fsum(numbers_in(c.cells)) if c.summed else None for c in columns[1:])
    return (*rows, ("Total", *sums)) if total else rows


def _cost_label(network: Network, part: CostPart) -> str:
    if network.engineering is None:
        return f"{part.label} cost"
    return "Build cost" if part.name == "links" else part.label


def material_columns(network: Network, materials: Sequence[Material]) -> list[Column]:
    """Type, work, count and length; then each part of the cost, and their total."""
    units = network.units
    costs = [
        Column(
            _cost_label(network, part), [getattr(m.cost, part.name) for m in materials], units.cost
        )
        for part in parts_in(network.kind, LINK_PARTS)
    ]
    costs.append(Column("Total cost", totals := [m.cost.total for m in materials], units.cost))
    return [
        Column("Type", [m.type or "all" for m in materials]),
        Column("Work", [m.work for m in materials]),
        Column("Links", [m.links for m in materials], summed=True),
        Column("Length", [m.length for m in materials], units.length, summed=True, digits=3),
        *(column._replace(summed=True, sized_like=totals) for column in costs),
    ]


def lengths_of(network: Network, design: Design) -> list[tuple[str, float]]:
    """The design's length under a label; in two parts if some of it is already in the ground."""
    kept = [link.length for link in design.links if work_of(network, link) == KEPT]
    laid = math.fsum(link.length for link in design.links if work_of(network, link) != KEPT)
    if not kept:
        return [("Built length", laid)]
    return [("Length to build", laid), ("Length kept", math.fsum(kept))]


def existing_columns(network: Network, design: Design) -> list[Column]:
    """Each existing link with what the design does with it, the kept ones last; or no columns."""
    rows = [
        (link.work_as(built.type) if built else RETIRED, link, built)
        for link in network.links
        if link.status == "existing"
        for built in [design.by_id.get(link.id)]
    ]
    rows.sort(key=lambda row: (REPLACED, RETIRED, KEPT).index(row[0]))
    if not rows:
        return []
    works, links, built = zip(*rows, strict=True)
    lying = [k.built_type or ("not known" if network.has_unknown_type(k) else None) for k in links]
    return [
        Column("Link", [link.id for link in links]),
        Column("From", [place_name(network, link.start) for link in links]),
        Column("To", [place_name(network, link.end) for link in links]),
        Column("Work", works),
        Column("Built type", lying),
        Column("In the design", [own and own.type for own in built]),
        Column("Length", [link.length for link in links], network.units.length, True, digits=3),
        Column("Build cost", [own and own.cost.build for own in built], network.units.cost, True),
    ]


def run_columns(dossier: Dossier, runs: Sequence[Run]) -> list[Column]:
    """Each run's size, and the worst figures along it. Columns that would be empty are left out."""
    network, check = dossier.network, dossier.check
    units, flow = network.units, "Load" if network.engineering else "Flow"
    peaks = [run.links[0].demand for run in runs]
    some_exist = any(run.work != NEW for run in runs)
    columns = [
        Column("Type", [run.type for run in runs]),
        Column("Work", [run.work if some_exist else None for run in runs]),
        Column("Length", [run.length for run in runs], units.length, summed=True, digits=3),
        Column("Customers", [run.customers for run in runs], summed=True),
        Column("All served", [run.links[0].customers for run in runs]),
        Column("Sum of peaks", peaks, units.flow, digits=3),
        Column(
            flow if None in peaks else "Design flow",
            [run.flow for run in runs],
            units.flow,
            digits=3,
        ),
    ]
    if check is not None and check.failure is None:
        for q in check.link_quantities:
            if q.chief and q not in check.totals:
                along = ([check.links[link.id].get(q.name) for link in run.links] for run in runs)
                highest = [max(numbers_in(values), default=None) for values in along]
                columns.append(Column(q.label, highest, q.unit, digits=3 - (q.unit == "%")))
        drop = check.node_quantities[0]
        drops: list[Cell] = [check.nodes[run.end][drop.name] for run in runs]
        columns.append(Column(drop.label, drops, drop.unit, digits=3))
    elif network.engineering is None:
        shares = (numbers_in(link.utilisation for link in run.links) for run in runs)
        used = [100 * max(values) if values else None for values in shares]
        columns.append(Column("Capacity used", used, "%", digits=2))
        columns.append(Column("Drop", [run.links[-1].drop for run in runs], digits=3))
    return [column for column in columns if any(cell is not None for cell in column.cells)]

"""The report's section on where the loads came from."""

from collections.abc import Iterator

from netdesigner.formats.exports.content.schedule_tables import Column
from netdesigner.model.demand.load_classes import basis_of
from netdesigner.model.demand.origins import class_counts, origins_of
from netdesigner.model.demand.peaks import BY_THERMOS, THERMOS_KW, THERMOS_KW_PER_KWH
from netdesigner.model.network import Network
from netdesigner.model.records import FROM_ENERGY
from netdesigner.reports.blocks import Block, Heading, amount, column_table


def loads_section(network: Network) -> Iterator[Block]:
    """Yield the section. A general network whose demands are all given has none."""
    origins = origins_of(network)
    estimates = [origin for origin in origins if origin.is_estimate]
    has_energy = any(origin.energy for origin in origins)
    if not origins or not (estimates or has_energy or network.engineering):
        return
    yield Heading("Loads")
    unit, count = network.units.flow, sum(origin.nodes for origin in origins)
    total = amount(network.total_demand, unit)
    if estimates:
        share = sum(origin.demand for origin in estimates) / network.total_demand
        part = f"{sum(origin.nodes for origin in estimates):,} of {count:,}"
        yield f"Estimated loads: {part}. They make up {share:.0%} of the plain sum of {total}."
    else:
        yield f"Every load is as given, and none is an estimate. Their plain sum is {total}."
        if not has_energy:
            return
    several = any(origin.customers > origin.nodes for origin in origins)
    yield column_table(
        "Where the loads came from",
        [
            Column("Origin", [origin.words for origin in origins]),
            Column("Estimate", ["yes" if origin.is_estimate else "no" for origin in origins]),
            Column("Nodes", [origin.nodes for origin in origins], summed=True),
            Column("Customers", [o.customers if several else None for o in origins], summed=True),
            Column("Energy (MWh/a)", [o.energy and o.energy / 1000 for o in origins], summed=True),
            Column(f"Peak ({unit})" if unit else "Peak", [o.demand for o in origins], summed=True),
        ],
    )
    by_formula = network.peaks is not None and network.peaks.peak_rule == BY_THERMOS
    if by_formula and any(node.peak_from == FROM_ENERGY for node in network.nodes):
        yield (
            f"THERMOS's formula gives each customer {THERMOS_KW} kW, and {THERMOS_KW_PER_KWH} kW "
            "for each kWh a year. That includes instant hot water."
        )
    if counts := class_counts(network):
        yield column_table(
            "Load classes",
            [
                Column("Class", [each.id for each in counts]),
                Column("Count", list(counts.values())),
                Column("Peak of one (kW)", [each.peak_kw for each in counts]),
                Column("Coincidence", [each.coincidence for each in counts]),
                Column("Estimated from", [basis_of(each) for each in counts]),
            ],
        )

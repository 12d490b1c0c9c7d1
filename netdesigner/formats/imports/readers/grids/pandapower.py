"""A pandapower net as a power project: one voltage level, whose switches are to be set.

A node's id is its bus's index. A link's is "L" and its line's index, or "S" and its switch's.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path
from statistics import median
from typing import Any

from netdesigner.engineering.setup import default_engineering
from netdesigner.formats.imports.readers.grids.pandapower_tables import Element, Net
from netdesigner.formats.imports.readers.reading import Reading
from netdesigner.model.base import validators
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.reach import reachable
from netdesigner.model.base.size_limits import validate_counts
from netdesigner.model.base.units import times
from netdesigner.model.base.wording import counted, figure, listed, named
from netdesigner.model.carriers.power.settings import Power
from netdesigner.model.geo.geometry import Point, distance
from netdesigner.model.network import Network
from netdesigner.model.records import Costs, Link, Node, Units

_DEGREES = "EPSG:4326"
# Converted cases give this many kA, or more, to a line without a rating.
_NO_RATING = 1000
_GENERATION = ("sgen", "gen", "storage", "asymmetric_sgen")
_UNMODELLED = (
    "trafo3w", "shunt", "ward", "xward", "impedance", "dcline", "motor", "asymmetric_load", "svc",
    "ssc", "tcsc", "vsc",
)  # fmt: skip


def is_pandapower(record: Any) -> bool:
    return isinstance(record, dict) and record.get("_class") == "pandapowerNet"


def read_pandapower(record: dict[str, Any], reading: Reading) -> Network:
    net = Net(record)
    level = _Level(net, reading)
    links, loads = [*level.lines(), *level.couplers()], level.loads()
    total = sum(loads.values(), 0j)
    power = Power(
        voltage_kv=level.kv,
        power_factor=max(0.01, round(total.real / abs(total), 4)) if total else 1.0,
        max_drop_percent=level.drop_limit(),
        loss_value=default_engineering("power").loss_value,
    )
    reading.note(f"a kW of loss is valued at {figure(power.loss_value)} EUR, which is an example")
    name = net.parts.get("name")
    network = Network(
        list(level.nodes(links, loads, power.power_factor)),
        links,
        Costs(transport=0),
        engineering=power,
        name=name if isinstance(name, str) and name else Path(reading.file).stem,
        units=Units(length="m", flow="kW", cost="EUR"),
    )
    _name_what_is_left_out(net, reading)
    return replace(network, crs=_DEGREES) if _is_in_degrees(network) else network


class _Level:
    """The buses of the voltage that has the most lines, and what feeds them."""

    def __init__(self, net: Net, reading: Reading) -> None:
        self.net, self.reading = net, reading
        self.every = {bus.index: bus for bus in net.table("bus")}
        self.all_lines, self.switches = net.table("line"), net.table("switch")
        validate_counts(len(self.every), len(self.all_lines))
        levels = Counter(self._bus(line, "from_bus").number("vn_kv") for line in self.all_lines)
        if not levels:
            raise InputError("the net has no lines")
        self.kv = levels.most_common(1)[0][0]
        self.buses = {
            at: bus for at, bus in self.every.items()
            if bus.in_service and bus.number("vn_kv") == self.kv
        }  # fmt: skip
        if others := levels.total() - levels[self.kv]:
            reading.warn(
                f"a project has one voltage, here {figure(self.kv)} kV, "
                f"so {counted(others, 'line')} of other voltages are left out"
            )
        opened = self._opened("t")
        self.transformers = [t for t in net.working("trafo") if t.index not in opened]
        self.sources = self._sources()

    def _bus(self, element: Element, column: str) -> Element:
        if (at := element.reference(column)) not in self.every:
            raise element.fault(f"its {column} {at} is not in the table of buses")
        return self.every[at]

    def _switches_on(self, element_type: str) -> list[Element]:
        return [switch for switch in self.switches if switch.cells.get("et") == element_type]

    def _opened(self, element_type: str) -> set[int]:
        """The lines ("l") or transformers ("t") that have an open switch."""
        states = (
            (s.reference("element"), s.cells.get("closed")) for s in self._switches_on(element_type)
        )
        return {element for element, closed in states if not closed}

    def _sources(self) -> dict[int, float]:
        """Each bus that a grid or a transformer feeds, with its kVA."""
        kva: dict[int, float] = defaultdict(float)
        for transformer in self.transformers:
            if (at := self._bus(transformer, "lv_bus").index) in self.buses:
                units = transformer.number("parallel", 1) * transformer.number("df", 1)
                kva[at] += 1000 * transformer.number("sn_mva") * units
        for transformer in self.net.working("trafo3w"):
            for side in ("mv", "lv"):
                if (at := self._bus(transformer, f"{side}_bus").index) in self.buses:
                    kva[at] += 1000 * transformer.number(f"sn_{side}_mva")
        slack = (gen for gen in self.net.working("gen") if gen.cells.get("slack"))
        for grid in (*self.net.working("ext_grid"), *slack):
            if (at := self._bus(grid, "bus").index) in self.buses:
                kva[at] = math.inf
        return kva

    def _voltages(self) -> dict[int, float]:
        """Of the sources: a grid's setting, or what the saved load flow found at a transformer."""
        saved = {bus.index: bus.number("vm_pu", 0) for bus in self.net.table("res_bus")}
        saved |= {
            grid.reference("bus"): grid.number("vm_pu", 1) for grid in self.net.working("ext_grid")
        }
        found = {
            at: round(pu, 5) if 0.5 < (pu := saved.get(at, 0)) < 1.5 else 1.0 for at in self.sources
        }
        if found:
            each = listed(f"{at} at {figure(pu, 4)} p.u." for at, pu in islice(found.items(), 8))
            self.reading.note(
                f"grids and transformers are sources that hold their voltage: bus {each}"
            )
        return found

    def lines(self) -> Iterator[Link]:
        switched = {switch.reference("element") for switch in self._switches_on("l")}
        if switched:
            self.reading.note("a line with a switch may open, and one without stays closed")
        else:
            self.reading.note(
                "no line has a switch, so any may open, and one out of service may close"
            )
        charging = 2e-3 * math.pi * validators.number(self.net.parts.get("f_hz", 50), "f_hz")
        shapes = self.net.shapes("line", self.all_lines)
        for line in self.all_lines:
            ends = [self._bus(line, column).index for column in ("from_bus", "to_bus")]
            if not all(end in self.buses for end in ends):
                continue
            status = "existing" if not switched or line.index in switched else "required"
            count, ka = line.number("parallel", 1, least=1), line.number("max_i_ka", _NO_RATING)
            yield Link(
                f"L{line.index}",
                str(ends[0]),
                str(ends[1]),
                times(line.number("length_km"), 1000),
                status="forbidden" if switched and not line.in_service else status,
                install=0,
                ohm_per_km=line.number("r_ohm_per_km") / count,
                reactance_per_km=line.number("x_ohm_per_km") / count,
                amperes=times(ka, 1000 * count * line.number("df", 1)) if ka < _NO_RATING else None,
                susceptance_us_per_km=times(line.number("c_nf_per_km", 0), charging * count)
                or None,
                geometry=shapes[line.index] if len(shapes.get(line.index, ())) > 2 else None,
                extra=line.labels,
            )

    def couplers(self) -> Iterator[Link]:
        """The switches between buses, as links of no length."""
        for switch in self._switches_on("b"):
            start, end = (self._bus(switch, column).index for column in ("bus", "element"))
            if start in self.buses and end in self.buses:
                yield Link(
                    f"S{switch.index}", str(start), str(end), 0, status="existing", ohm_per_km=0,
                    reactance_per_km=0, extra=switch.labels,
                )  # fmt: skip

    def loads(self) -> dict[int, complex]:
        """The kVA at each bus, with the loads of the lower voltages behind it."""
        loads: dict[int, complex] = defaultdict(complex)
        above, lumped, lost = self._fed_through(), 0, []
        for load in self.net.working("load"):
            if not (bus := self._bus(load, "bus")).in_service:
                continue
            kva = (
                1000
                * load.number("scaling", 1)
                * complex(load.signed("p_mw"), load.signed("q_mvar"))
            )
            at = bus.index if bus.index in self.buses else above.get(bus.index)
            if at is not None and at not in self.sources and kva.real > 0:
                loads[at], lumped = loads[at] + kva, lumped + (at != bus.index)
            elif kva:
                lost.append(str(load.index))
        if lumped:
            self.reading.note(
                f"{counted(lumped, 'load')} of lower voltages now lie at their transformers"
            )
        if lost:
            why = "a load must draw active power, through a line of this voltage"
            self.reading.warn(f"left out {named('load', lost, 6)}: {why}")
        return loads

    def _fed_through(self) -> dict[int, int]:
        """For each bus behind a transformer of this level, that transformer's bus."""
        onward = defaultdict(list)
        opened = self._opened("l")
        closed = [
            (k, "from_bus", "to_bus")
            for k in self.all_lines
            if k.in_service and k.index not in opened
        ]
        closed += [(s, "bus", "element") for s in self._switches_on("b") if s.cells.get("closed")]
        for element, one, other in closed:
            onward[element.reference(one)].append(element.reference(other))
            onward[element.reference(other)].append(element.reference(one))
        for transformer in self.transformers:
            onward[transformer.reference("hv_bus")].append(transformer.reference("lv_bus"))
        above, waiting = {at: at for at in self.buses}, list(self.buses)
        for at in waiting:
            for bus in onward[at]:
                if bus not in above:
                    above[bus] = above[at]
                    waiting.append(bus)
        return above

    def drop_limit(self) -> float | None:
        lowest = (
            bus.number("min_vm_pu", 0) for at, bus in self.buses.items() if at not in self.sources
        )
        if not (least := max((pu for pu in lowest if pu < 1), default=0)):
            return None
        self.reading.note(f"the drop limit comes from the buses' min_vm_pu of {figure(least)}")
        return round(100 * (1 - least), 6)

    def nodes(self, links: list[Link], loads: dict[int, complex], cos: float) -> Iterator[Node]:
        places = self.net.shapes("bus", list(self.buses.values()))
        voltages = self._voltages()
        ways = ((k.start, k.end, False) for k in links if k.status != "forbidden")
        live = reachable(map(str, self.sources), ways)
        for at, bus in self.buses.items():
            place: Point | tuple[None, None] = places[at][0] if at in places else (None, None)
            node = Node(str(at), *place, extra=bus.labels)
            if (kva := self.sources.get(at)) is not None:
                supply, pu = times(kva, cos) if kva < math.inf else None, voltages[at]
                yield replace(node, source=True, supply=supply, voltage_pu=None if pu == 1 else pu)
            elif load := loads.get(at):
                yield replace(
                    node, demand=times(load.real, 1), tan_phi=times(load.imag, 1 / load.real)
                )
            else:
                yield replace(node, required=node.id in live)


def _name_what_is_left_out(net: Net, reading: Reading) -> None:
    kw = sum(
        1000 * abs(each.signed("p_mw")) * each.number("scaling", 1)
        for table in _GENERATION
        for each in net.working(table)
        if not each.cells.get("slack")
    )
    if kw:
        reading.warn(f"left out {figure(kw, 5)} kW of generation and storage")
    if tables := [table for table in _UNMODELLED if any(net.working(table))]:
        reading.warn(f"what is in the tables {listed(tables)} is not in the load flow")
    if any(
        value
        for load in net.working("load")
        for column, value in load.cells.items()
        if str(column).startswith("const_")
    ):
        reading.warn("loads that depend on the voltage are taken as constant power")


def _is_in_degrees(network: Network) -> bool:
    """The file names no system, so see whether the lengths fit positions in degrees."""
    places = {node.id: node.position for node in network.nodes if node.position}
    if any(abs(x) > 180 or abs(y) > 90 for x, y in places.values()):
        return False
    shares = [
        distance(places[link.start], places[link.end], _DEGREES) / link.length
        for link in network.links[:200]
        if link.length and link.start in places and link.end in places
    ]
    return bool(shares) and 0.3 < median(shares) < 1.5

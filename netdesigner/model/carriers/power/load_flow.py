"""The AC load flow of a radial design, by backward and forward sweeps.

Loads draw constant power, and sources hold their voltage. A line is a series impedance with half of
its charging at each end. A drop is from the node's source, in per cent of the nominal voltage.
Under diversity each line has its own worst hour: the loads' currents behind it are summed, and then
scaled by its diversity factor.
"""

import cmath
import math
from collections.abc import Sequence
from typing import NamedTuple

from netdesigner.model.carriers.figures import LOADING, Branch, worst
from netdesigner.model.carriers.power.settings import Power
from netdesigner.model.records import Node
from netdesigner.model.verification import Check, Quantity

METHOD = "AC load flow"
VOLTS = Quantity("volts", "Voltage", "V", 1)
DROP = Quantity("drop_percent", "Drop", "%")
ANGLE = Quantity("angle_degrees", "Angle", "deg", 3, chief=False)
AMPERES = Quantity("current_a", "Current", "A", 1)
LOSS = Quantity("loss_kw", "Loss", "kW", 3)
AT_NODES, AT_LINKS = (DROP, VOLTS, ANGLE), (AMPERES, LOADING, LOSS)

_MOST_SWEEPS = 500
_TOLERANCE = 1e-11
_ROOT_3 = math.sqrt(3)


def load_kva(power: Power, node: Node, kw: float) -> complex:
    """The node's complex power, when it draws this much active power."""
    tan_phi = math.tan(math.acos(power.power_factor)) if node.tan_phi is None else node.tan_phi
    return kw * complex(1, tan_phi)


class _Line(NamedTuple):
    """`feeder` is the place of the line before it, or −1 if it leaves a source at `source_volts`.

    `siemens` is the admittance at each end, and `load` the volt-amperes drawn at the far one.
    It carries the share `factor` of the loads' currents behind it.
    """

    feeder: int
    source_volts: float
    ohms: complex
    siemens: complex
    load: complex
    factor: float


def calculate(power: Power, sources: Sequence[Node], branches: Sequence[Branch]) -> Check:
    """The voltage at each node, and the current and the loss in each line."""
    nominal = power.voltage_kv * 1000
    volts = {node.id: complex(nominal * (node.voltage_pu or 1)) for node in sources}
    position, lines, ratings = {link.end: at for at, link in enumerate(branches)}, [], []
    for link in branches:
        r, x, rating, charging = link.values
        load, km = 1000 * load_kva(power, link.node, link.node_kw), link.metres / 1000
        ohms, siemens = complex(r, x) * km, 0.5e-6j * (charging or 0) * km
        feeder, source_volts = position.get(link.start, -1), volts[link.source].real
        lines.append(_Line(feeder, source_volts, ohms, siemens, load, link.factor))
        ratings.append(rating)
    if (flow := _sweep(lines, nominal)) is None:
        return Check(method=METHOD, failure="it does not converge, as the load is too heavy")
    links, drops = {}, dict.fromkeys(volts, 0.0)
    for link, line, rating, voltage, current in zip(branches, lines, ratings, *flow, strict=True):
        volts[link.end], drops[link.end] = voltage, line.source_volts - abs(voltage)
        at_ends = (volts[link.start], -voltage)
        amperes = max(abs(current + line.siemens * end / _ROOT_3) for end in at_ends)
        links[link.id] = {
            AMPERES.name: amperes,
            LOSS.name: 3e-3 * line.ohms.real * abs(current) ** 2,
        }
        if rating:
            links[link.id][LOADING.name] = 100 * amperes / rating
    nodes = {
        name: {
            VOLTS.name: abs(voltage),
            DROP.name: 100 * drops[name] / nominal,
            ANGLE.name: math.degrees(cmath.phase(voltage)),
        }
        for name, voltage in volts.items()
    }
    loss = math.fsum(own[LOSS.name] for own in links.values())
    return Check(
        method=METHOD,
        node_quantities=AT_NODES,
        link_quantities=AT_LINKS,
        nodes=nodes,
        links=links,
        totals={LOSS: loss},
        limits=worst(DROP, power.max_drop_percent, "node", nodes)
        + worst(LOADING, power.max_loading_percent, "link", links),
    )


def _sweep(lines: list[_Line], nominal: float) -> tuple[list[complex], list[complex]] | None:
    """The line-to-line voltage at each line's end, and its current; None if they do not settle."""
    volts = [complex(line.source_volts) for line in lines]
    shunts = [line.siemens for line in lines]
    for line in lines:
        if line.feeder >= 0:
            shunts[line.feeder] += line.siemens
    for _ in range(_MOST_SWEEPS):
        drawn = [(line.load / at).conjugate() for line, at in zip(lines, volts, strict=True)]
        charging = [shunt * at for shunt, at in zip(shunts, volts, strict=True)]
        for at in reversed(range(len(lines))):
            if (feeder := lines[at].feeder) >= 0:
                drawn[feeder] += drawn[at]
                charging[feeder] += charging[at]
        amperes = [
            (line.factor * load + charge) / _ROOT_3
            for line, load, charge in zip(lines, drawn, charging, strict=True)
        ]
        change = 0.0
        for at, line in enumerate(lines):
            before = line.source_volts if line.feeder < 0 else volts[line.feeder]
            voltage = before - _ROOT_3 * line.ohms * amperes[at]
            if not 0 < voltage.real < 10 * nominal:
                return None
            change, volts[at] = max(change, abs(voltage - volts[at])), voltage
        if change <= _TOLERANCE * nominal:
            return volts, amperes
    return None

"""A power design as a net that pandapower's `from_json` reads and `runpp` solves."""

import json
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from netdesigner.formats.exports.content.verdict import verdict_of
from netdesigner.formats.exports.options import ExportOptions
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.units import METRES, WATTS
from netdesigner.model.carriers.power.load_flow import load_kva
from netdesigner.model.carriers.power.settings import Power
from netdesigner.model.design import Design
from netdesigner.model.dossier import Dossier
from netdesigner.model.network import Network
from netdesigner.model.records import Link

Rows = dict[int, dict[str, Any]]

# Later releases of pandapower convert this one's tables as they load them.
_VERSION = "3.0.0"
_NO_RATING, _HERTZ = 99999.0, 50.0
_DIVERSITY = (
    "one load flow cannot give every line its own design flow, so the loads are scaled until each "
    "source gives its own; lines with few customers then carry less than in netdesigner's check, "
    "and pandapower finds lower drops and loadings"
)
_WHOLE = {
    "bus": "uint32",
    "from_bus": "uint32",
    "to_bus": "uint32",
    "element": "int64",
    "parallel": "uint32",
}


def write_pandapower(dossier: Dossier, path: Path, options: ExportOptions) -> None:
    """An existing link that the design leaves open is out of service. Candidates are left out.

    Under diversity each load keeps its own peak, and is scaled so that its source gives the design
    flow. One load flow cannot also give each line its own.
    """
    network, result = dossier.network, dossier.result
    if not isinstance(power := network.engineering, Power):
        raise InputError("a pandapower net needs a power project, with its volts and ohms")
    if result is None or (design := result.design) is None or dossier.stale:
        raise InputError("a pandapower net needs a design of the present network; solve it first")
    links = [k for k in network.links if k.id in design.by_id or _stands_by(network, k)]
    ends = {end for link in links for end in (link.start, link.end)}
    nodes = [node for node in network.nodes if node.source or node.id in ends]
    bus = _indexes([node.id for node in nodes], "")
    tables: dict[str, Rows] = {"bus": {}, "load": {}, "ext_grid": {}}
    for node in nodes:
        own = {"name": node.id, "in_service": node.source or node.id in design.feeder}
        at, geo = bus[node.id], node.position and _geo("Point", node.position)
        tables["bus"][at] = own | {"vn_kv": power.voltage_kv, "type": "b", "zone": None, "geo": geo}
        if node.source and node.id not in design.feeder:
            slack = {"vm_pu": node.voltage_pu or 1.0, "va_degree": 0.0, "slack_weight": 1.0}
            tables["ext_grid"][len(tables["ext_grid"])] = own | {"bus": at} | slack
        elif node.demand:
            mva = load_kva(power, node, node.demand * WATTS[network.units.flow] / 1e6)
            tables["load"][len(tables["load"])] = own | {
                "bus": at, "p_mw": mva.real, "q_mvar": mva.imag, "const_z_percent": 0.0,
                "const_i_percent": 0.0, "sn_mva": abs(mva), "scaling": _scaling(design, node.id),
                "type": "wye",
            }  # fmt: skip
    tables["line"], tables["switch"] = _branches(network, design, links, bus)
    net: dict[str, Any] = {name: _frame(rows) for name, rows in tables.items() if rows}
    state = verdict_of(dossier).word
    if design.source_flows is not None:
        options.warn(_DIVERSITY)
        state += "; loads scaled to the design flow of their source"
    net |= {"name": f"{network.name} ({state})".strip(), "f_hz": _HERTZ}
    net |= {"sn_mva": 1.0, "version": _VERSION, "format_version": _VERSION}
    record = {"_module": "pandapower.auxiliary", "_class": "pandapowerNet", "_object": net}
    path.write_text(json.dumps(record, indent=1), encoding="utf-8")


def _scaling(design: Design, node: str) -> float:
    """The design flow of the node's source, over the sum of the peaks that it serves."""
    if design.source_flows is None or (feeder := design.feeder.get(node)) is None:
        return 1.0
    return design.source_flows[feeder.source] / design.demand_supplied[feeder.source]


def _stands_by(network: Network, link: Link) -> bool:
    """Whether it is in the ground, and known well enough to be written though it is open."""
    link_types = (link.built_type,) if link.built_type else network.allowed_types(link)
    known = len(link_types) == 1 and network.specification(link, link_types[0])[0] is not None
    return link.status == "existing" and known


def _branches(
    network: Network, design: Design, links: Sequence[Link], bus: dict[str, int]
) -> tuple[Rows, Rows]:
    """The lines, and a switch for each link without impedance, which no line may be."""
    lines: Rows = {}
    switches: Rows = {}
    index = _indexes([link.id for link in links], "L")
    for link in links:
        built = design.by_id.get(link.id)
        link_type = built.type if built else link.built_type or network.allowed_types(link)[0]
        r, x, amperes, charging = network.specification(link, link_type)
        if not link.length or not (r or x):
            switches[len(switches)] = {
                "bus": bus[link.start], "element": bus[link.end], "et": "b", "type": "CB",
                "closed": bool(built), "name": link.id, "z_ohm": 0.0, "in_ka": _NO_RATING,
            }  # fmt: skip
            continue
        lines[index[link.id]] = {
            "name": link.id, "std_type": link_type,
            "from_bus": bus[link.start], "to_bus": bus[link.end],
            "length_km": link.length * METRES[network.units.length] / 1000, "r_ohm_per_km": r,
            # pandapower's first estimate divides by the reactance.
            "x_ohm_per_km": x or 1e-6 * r, "g_us_per_km": 0.0,
            "c_nf_per_km": 1000 * (charging or 0.0) / (2 * math.pi * _HERTZ),
            "max_i_ka": _NO_RATING if amperes is None else amperes / 1000, "df": 1.0, "parallel": 1,
            "type": None, "in_service": bool(built),
            "geo": link.geometry and _geo("LineString", link.geometry),
        }  # fmt: skip
    return lines, switches


def _indexes(names: Sequence[str], prefix: str) -> dict[str, int]:
    """Ids that are a prefix and a number keep that number, as those of an imported net do."""
    digits = {name: name[len(prefix) :] for name in names if name.startswith(prefix)}
    kept = {
        name: int(text)
        for name, text in digits.items()
        if text.isascii() and text.isdigit() and len(text) < 7 and str(int(text)) == text
    }
    others = (name for name in names if name not in kept)
    return kept | {name: at for at, name in enumerate(others, max(kept.values(), default=-1) + 1)}


def _geo(shape: str, coordinates: Any) -> str:
    return json.dumps({"coordinates": coordinates, "type": shape})


def _frame(rows: Rows) -> dict[str, Any]:
    first = next(iter(rows.values()))
    types = {
        column: _WHOLE.get(column) or {bool: "bool", float: "float64"}.get(type(value), "object")
        for column, value in first.items()
    }
    data = [list(row.values()) for row in rows.values()]
    table = json.dumps({"columns": list(first), "index": list(rows), "data": data})
    frame = {"_module": "pandas.core.frame", "_class": "DataFrame", "_object": table}
    return frame | {
        "orient": "split",
        "dtype": types,
        "is_multiindex": False,
        "is_multicolumn": False,
    }

"""The fields that a column can fill, and guessing them from headers."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from functools import lru_cache

from netdesigner.formats.projection import METRES
from netdesigner.model.fields import fields_of
from netdesigner.model.records import Link, LinkType, Node

NUMBER_FIELDS = {
    role: {field.key: field for field in fields_of(record) if field.kind in ("number", "whole")}
    for role, record in (("nodes", Node), ("links", Link), ("types", LinkType))
}

# For each role and field, the headers that mean it, best first, as `words` spells them.
_ID = (
    "id, node id, node, name, node name, label, bus, code, site, no, nr, number, nome, nom, nombre"
)
_SHAPE = "geometry, wkt, geom, the geom"
_RATES = {
    "install": "install, install rate, installation rate, install cost, cost per length",
    "congestion": "congestion, congestion rate",
    "capacity": "capacity, max flow, rating, kapazitat, capacidade, capacite, capacidad",
}
_SYNONYMS = {
    "nodes": {
        "id": f"{_ID}, knoten, village, fid",
        "x": "x, longitude, lon, lng, long, easting, east, rechtswert, longitud",
        "y": "y, latitude, lat, northing, north, hochwert, latitud",
        "demand": "demand, load, p heat max, peak power, consumption, population, power, p, p kw, "
        "p mw, households, customers, pop, demanda, demande, bedarf, warmebedarf, heizlast, "
        "last, leistung, carga",
        "source": "source, is source, root, role, kind, type, node type",
        "supply": "supply, max supply, source capacity",
        "transport": "transport, transport rate",
        "geometry": _SHAPE,
    },
    "links": {
        "from": "from, start, source, beginning, begin, origin, node 1, bus 0, node a, tail, u, "
        "upstream, src, fbus, von, de, origem, origen, desde, i, a",
        "to": "to, end, target, ending, destination, dest, node 2, bus 1, node b, head, v, "
        "downstream, dst, tbus, nach, bis, para, destino, hasta, vers, j, b",
        "length": "length, distance, len, dist, leng, lange, laenge, comprimento, longueur, "
        "longitud, distancia, weight, km",
        "id": "id, link id, edge id, pipe id, line id, link, edge, pipe, line, name, fid",
        **_RATES,
        "status": "status",
        "directed": "directed, one way",
        "types": "types, allowed types",
        "geometry": _SHAPE,
    },
    "types": {"id": "id, type, name", **_RATES},
}
# A numeric field with no synonyms is known by its own name.
_NAMES = {
    role: {
        field: fields.get(field, field.replace("_", " ")).split(", ")
        for field in (*fields, *NUMBER_FIELDS[role])
    }
    for role, fields in _SYNONYMS.items()
}
FIELDS = {role: tuple(fields) for role, fields in _NAMES.items()}
_DEGREE_WORDS = {"longitude", "lon", "lng", "long", "longitud", "latitude", "lat", "latitud"}
# These say nothing of the field: "X-Position", "from_node" and "Peak load" are x, from and load.
_FILLERS = {
    "node", "bus", "id", "name", "position", "pos", "coord", "coordinate", "point", "junction",
    "peak", "total", "max", "annual", "heat", "water", "base", "pipe", "link", "line", "edge",
    "cable", "shape", "route", "in", "of", "deg", "degrees", "dd", "wgs", "84", "utm", "vertex",
    "building", "site", "customer", "consumer", "station", "knoten", "no",
}  # fmt: skip
_NOT_THE_QUANTITY = {"per", "cost", "factor", "type", "pattern", "unit", "rule", "growth"}
WATTS = {"W": 1.0, "kW": 1e3, "MW": 1e6}
_UNITS = {unit.lower(): unit for unit in (*METRES, *WATTS, "kVA", "kWh", "MWh") if unit != "in"} | {
    "metres": "m", "meters": "m", "metre": "m", "meter": "m", "feet": "ft", "miles": "mi",
    "kilometres": "km", "kilometers": "km",
}  # fmt: skip
_BRACKETS = re.compile(r"[\[(]([^\[\]()]*)[\])]")


@lru_cache(maxsize=4096)
def words(header: str) -> tuple[str, ...]:
    """Lower-case words without accents or a unit in brackets: "FromNode [m]" is from, node."""
    plain = unicodedata.normalize("NFKD", _BRACKETS.sub(" ", header[:200]))
    plain = "".join(letter for letter in plain if not unicodedata.combining(letter))
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]|ID)", " ", plain)
    return tuple(re.findall(r"[^\W\d_]+|\d+", spaced.casefold()))


def unit_of(header: str) -> str:
    """The unit in "Length [m]", "length_km" or "Load (l/s)"."""
    if (found := _BRACKETS.search(header)) and not found[1].isdigit():
        return known_unit(found[1]) or found[1].strip()
    return known_unit("".join(words(header)[-1:]))


def known_unit(text: str) -> str:
    return _UNITS.get(text.strip().lower(), "")


def means_degrees(header: str) -> bool:
    return not _DEGREE_WORDS.isdisjoint(words(header))


@lru_cache(maxsize=4096)
def _meanings(role: str, header: str) -> dict[str, tuple[int, int]]:
    """Field → how well the header fits it; lower is better."""
    every = words(header)
    bare = [word for word in every if word not in _UNITS] or every
    core = [word for word in bare if word not in _FILLERS]
    spellings = ("".join(every), "".join(bare), "".join(core) or ("id" if "id" in bare else ""))
    found = {}
    for field, names in _NAMES[role].items():
        joined = [name.replace(" ", "") for name in names]
        if fits := [(joined.index(s), tier) for tier, s in enumerate(spellings) if s in joined]:
            rank, tier = min(fits)
            # For an id, "name" as the whole header beats "building id".
            found[field] = (tier // 2, rank) if field == "id" else (rank, tier)
    for field in {"demand", "length"} & _NAMES[role].keys() & {*every} - found.keys():
        if _NOT_THE_QUANTITY.isdisjoint(every):  # as in "Electric demand 2030"
            found[field] = len(_NAMES[role][field]), 0
    return found


def guess_columns(
    role: str, headers: Sequence[str], chosen: Mapping[str, str | None] | None = None
) -> dict[str, str]:
    """Field → header. `chosen` overrides the guess, and an empty choice leaves a field out."""
    chosen = {field: header for field, header in (chosen or {}).items() if field in FIELDS[role]}
    columns = {field: header for field, header in chosen.items() if header}
    meanings = {header: _meanings(role, header) for header in headers}
    for field in FIELDS[role]:
        if field not in chosen:
            free = [
                h for h, fits in meanings.items() if field in fits and h not in columns.values()
            ]
            if free:
                columns[field] = min(free, key=lambda header: meanings[header][field])
    if ("from" in columns) != ("to" in columns):  # A lone "source" column marks source nodes.
        for field in {"from", "to"} - set(chosen):
            columns.pop(field, None)
    return {field: columns[field] for field in FIELDS[role] if field in columns}


def recognised(cells: Sequence[str]) -> int:
    """How many fields the cells would fill as a header."""
    # "a" and "b" may head the ends of links, but are as likely to be the ends themselves.
    telling = [cell for cell in cells if len(cell) > 1 or cell in "xyXY"]
    return max(len(guess_columns(role, telling)) for role in ("nodes", "links"))

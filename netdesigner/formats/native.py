"""The .netdesign file."""

import base64
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from netdesigner.formats.files import PathLike, naming, read_bytes, write_bytes
from netdesigner.formats.import_formats import CONVERT_FIRST, EXTENSIONS
from netdesigner.formats.json_text import format_json, parse_json
from netdesigner.formats.saved_result import result_from_record, result_to_record
from netdesigner.model.base import validators
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.size_limits import MAX_FILE_BYTES
from netdesigner.model.base.versions import LATEST_VERSION, V1, VERSIONS, Version
from netdesigner.model.demand.diversity import Diversity
from netdesigner.model.demand.peaks import Peaks, changed_peaks
from netdesigner.model.dossier import Background, Dossier
from netdesigner.model.geo.site import SITE_KEY, site_from_record
from netdesigner.model.network import Network, network_from_record, network_to_record
from netdesigner.model.records import Costs, Limits, Link, LinkType, Node
from netdesigner.model.result import Result
from netdesigner.model.serialization import keys_of, top_keys

FORMAT = "netdesigner"
_GEOJSON_TYPES = (
    "FeatureCollection", "Feature", "GeometryCollection", "Point", "LineString", "Polygon",
    "MultiPoint", "MultiLineString", "MultiPolygon",
)  # fmt: skip

Warn = Callable[[str], None]


class _NotNative(InputError):
    """The file is not a JSON object, so it may be of another format."""


def load(path: PathLike) -> Network:
    """Read a network file, or raise InputError.

    A saved design, background or study stays in `network.extra`, so `save` writes it back.
    """
    with naming(path), _pointing_to_import(path):
        network, messages = _parse_network(read_bytes(path))
    for message in messages:
        warnings.warn(f"{path}: {message}", stacklevel=2)
    return network


def save(network: Network, path: PathLike, result: Result | None = None) -> None:
    """Write a network file atomically, with the design of `result` if one is given.

    A design of the user's own that `load` read stays beside the solver's, and the other way round.
    """
    dossier = Dossier(network)
    if result is not None:
        dossier = unpacked(network, lambda _: None, keys=("result",)).with_result(result)
    save_dossier(dossier, path)


def load_dossier(path: PathLike, warn: Warn) -> Dossier:
    """Read a file whole. A damaged design or background is reported, and the network opens."""
    with naming(path), _pointing_to_import(path):
        return parse_dossier(read_bytes(path), lambda message: warn(f"{path}: {message}"))


@contextmanager
def _pointing_to_import(path: PathLike) -> Iterator[None]:
    """Where another program's file fails to open as a network, say how to import it."""
    try:
        yield
    except _NotNative:
        extension = Path(path).suffix.lower()
        if extension in CONVERT_FIRST:
            way = f"save it as {CONVERT_FIRST[extension]} and import that"
        elif extension in EXTENSIONS.keys() - {".netdesign", ".json"}:
            way = "import it instead"
        else:
            raise
        raise InputError(
            f"a {extension} file is not a netdesigner network; {way} (netdesigner import)"
        ) from None


def save_dossier(dossier: Dossier, path: PathLike) -> None:
    data = format_dossier(dossier)
    if len(data) > MAX_FILE_BYTES:
        limit = f"{MAX_FILE_BYTES // 10**6} MB"
        raise InputError(f"{path}: not written, as it would be past the limit of {limit} a file")
    write_bytes(path, data)


def parse_dossier(data: bytes, warn: Warn) -> Dossier:
    network, messages = _parse_network(data)
    for message in messages:
        warn(message)
    return unpacked(network, warn)


def unpacked(
    network: Network, warn: Warn, keys: Sequence[str] = ("result", "background", "studies")
) -> Dossier:
    """Read the saved work that `load` leaves in `network.extra`. What is damaged stays there."""
    readers: dict[str, Callable[[Any], dict[str, Any]]] = {
        "result": lambda record: _results(record, network),
        "background": lambda record: {"background": _background(record)},
        "studies": lambda record: {"studies": _studies(record)},
    }
    extra, parts = dict(network.extra), dict[str, Any]()
    for key in keys:
        if key in extra:
            try:
                parts |= readers[key](extra[key])
                del extra[key]
            except InputError as error:
                warn(f'"{key}" is kept in the file but cannot be shown: {error}')
    return Dossier(replace(network, extra=extra) if parts else network, **parts)


def _results(record: Any, network: Network) -> dict[str, Result]:
    results = {"result": result_from_record(record, network)}
    if "beside" in record:
        results["beside"] = result_from_record(record["beside"], network)
    return results


def format_dossier(dossier: Dossier) -> bytes:
    header = {"format": FORMAT, "version": dossier.network.version}
    record = header | network_to_record(dossier.network) | header
    if dossier.result is not None:
        beside = {"beside": result_to_record(dossier.beside)} if dossier.beside else {}
        record["result"] = result_to_record(dossier.result) | beside
    if dossier.studies:
        record["studies"] = dict(dossier.studies)
    if dossier.background is not None:
        image = base64.b64encode(dossier.background.image).decode()
        record["background"] = asdict(dossier.background) | {"image": image}
    return format_json(record)


def _parse_network(data: bytes) -> tuple[Network, list[str]]:
    """The network, and warnings about it."""
    try:
        record = parse_json(data)
    except InputError as error:
        raise _NotNative(str(error)) from None
    if not isinstance(record, dict):
        raise _NotNative("not a netdesigner network: the file must hold one object in braces")
    if record.get("type") in _GEOJSON_TYPES and "nodes" not in record:
        raise InputError(
            "this is GeoJSON, not a netdesigner network; import it instead (netdesigner import)"
        )
    if record.get("_class") == "pandapowerNet":
        raise InputError(
            "this is a pandapower net, not a netdesigner network; import it instead "
            "(netdesigner import)"
        )
    if (name := record.pop("format", FORMAT)) != FORMAT:
        raise InputError(f'not a netdesigner network: its "format" is {validators.shown(name)}')
    number = validators.number(record.pop("version", 1), "version", least=1)
    if (version := Version.written_as(number)) > LATEST_VERSION:
        raise InputError(
            f"the file has format version {number:g}, and this netdesigner reads up to "
            f"version {LATEST_VERSION}; open it in a later release"
        )
    if version not in VERSIONS:
        raise InputError(f"there is no format version {number:g}")
    if version > V1:
        record["version"] = version.number
    network = network_from_record(record)
    changed = changed_peaks(network, record["nodes"])
    return network, _damaged_site(network) + _misspelt_keys(network, version) + changed


def _background(record: Any) -> Background:
    try:
        return Background(**record | {"image": base64.b64decode(record["image"], validate=True)})
    except InputError:
        raise
    except (TypeError, KeyError, ValueError):
        raise InputError("it is not an image in base64 with its rectangle") from None


def _studies(record: Any) -> dict[str, Any]:
    if not isinstance(record, dict):
        raise InputError("it must be an object in braces")
    return record


def _damaged_site(network: Network) -> list[str]:
    try:
        site_from_record(network.extra.get(SITE_KEY, {}))
    except InputError as error:
        return [f'"{SITE_KEY}" is kept in the file but cannot be used: {error}']
    return []


def _misspelt_keys(network: Network, version: Version) -> list[str]:
    """Warnings for unknown keys that differ from a known one only by case or spaces.

    Unknown keys are legal, but a "Demand" that is kept and never used would mislead.
    """
    groups: list[tuple[str, Any, Any]] = [
        ("the network", top_keys(version), [network]),
        ("costs", keys_of(Costs, version), [network.costs]),
        ("limits", keys_of(Limits, version), [network.limits]),
        ("nodes", keys_of(Node, version), network.nodes),
        ("links", keys_of(Link, version), network.links),
        ("link types", keys_of(LinkType, version), network.link_types),
    ]
    if network.diversity is not None:
        groups.append(("diversity", keys_of(Diversity), [network.diversity]))
    if network.peaks is not None:
        groups.append(("peaks", [*keys_of(Peaks), "class_hours", "classes"], [network.peaks]))
    if (engineering := network.engineering) is not None:
        settings: Any = type(engineering)
        keys = ["kind", *keys_of(settings, version)]
        groups.append(("engineering", keys, [engineering]))
    return [
        f'the key "{key}" in {place} is kept but not used; did you mean "{key.strip().lower()}"?'
        for place, known, items in groups
        for key in dict.fromkeys(key for item in items for key in item.extra)
        if key not in known and key.strip().lower() in known
    ]

"""The values of `--set` and `set_up` that say how peaks follow from energy or load classes."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from netdesigner.api.caller import Caller
from netdesigner.model.base import validators
from netdesigner.model.base.attributes import attribute_keys
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.fields import Field, fields_of
from netdesigner.model.base.typed_text import read_number, read_value
from netdesigner.model.base.wording import named, quoted
from netdesigner.model.demand.load_classes import LoadClass
from netdesigner.model.demand.peaks import Peaks, known_classes
from netdesigner.model.demand.typical import class_key
from netdesigner.model.network import Network
from netdesigner.model.records import FROM_ENERGY

_SETTINGS = {field.key: field for field in fields_of(Peaks)}
_EXAMPLES = {
    "class_hours": "school: 1400; house: 1900",
    "class_peaks": "home: 21; charger: 22",
    "peak_from": FROM_ENERGY,
    "load_classes": "house: home + heat pump; school: school",
}
LOAD_FIELDS = (
    *_SETTINGS.values(),
    *(Field(key, key, "text", f"As in {text}", key=key) for key, text in _EXAMPLES.items()),
)


def with_load_values(
    network: Network, values: Sequence[tuple[str, Any]], caller: Caller
) -> Network:
    """Apply those of the values whose keys are in LOAD_FIELDS, and pass over the others.

    Call it once the network has its kind and its diversity. Each value may also be text, as typed.
    """
    given = {key: value for key, value in values if key in _SETTINGS or key in _EXAMPLES}
    if not given:
        return network
    from netdesigner.editing import loads

    peaks, key = network.peaks or Peaks(), ""
    try:
        for key in (key for key in given if key not in ("peak_from", "load_classes")):
            peaks = _with_setting(network, peaks, key, given[key])
        network = loads.peaks_from_yearly_demands(network, caller.warn, peaks)
        network = replace(network, peaks=peaks)
        if on_energy := given.keys() & {*_SETTINGS, "class_hours"}:
            network = loads.following_energy(network, (n.id for n in network.nodes if not n.demand))
        if (key := "peak_from") in given:
            network = _with_peaks_from(network, given[key])
        if (key := "load_classes") in given:
            network = loads.with_load_classes(network, _classes_by_node(network, given[key]))
    except InputError as error:
        raise InputError(f"{caller.words('--set ', '')}{key}: {error}") from None
    if on_energy and not any(node.peak_from == FROM_ENERGY for node in network.nodes):
        way = caller.words("--set peak_from=energy", 'peak_from="energy"')
        has_energy = any(node.energy for node in network.nodes)
        why = f"the peaks are given, and {way} derives them" if has_energy else "no node has energy"
        caller.warn(f"{min(on_energy)} changes no peak: {why}.")
    for caution in loads.load_cautions(network):
        caller.warn(caution)
    return network


def _with_setting(network: Network, peaks: Peaks, key: str, value: Any) -> Peaks:
    if key == "class_hours":
        if not (by := peaks.hours_by or _usual_attribute(network)):
            raise InputError("first name the attribute that holds the classes, with hours_by")
        return replace(
            peaks, hours_by=by, class_hours={**peaks.class_hours, **_figures(key, value)}
        )
    if key == "class_peaks":
        known, own = known_classes(peaks, network.kind), {k.id: k for k in peaks.classes}
        for name, peak in _figures(key, value).items():
            own[name] = (
                replace(known[name], peak_kw=peak) if name in known else LoadClass(name, peak)
            )
        return replace(peaks, classes=list(own.values()))
    if value is None or isinstance(value, str):
        value = read_value(_SETTINGS[key], value or "")
    if key == "hours_by" and validators.text(value, key):
        keys = attribute_keys(network.nodes)
        found = [each for each in keys if each.casefold() == value.casefold()]
        if not found:
            there = f"; there are the {named('attribute', keys)}" if keys else ""
            raise InputError(f"no node has the attribute {quoted(value)}{there}")
        value = value if value in found else found[0]
    return replace(peaks, **{key: value})


def _usual_attribute(network: Network) -> str:
    return "building" if any("building" in node.extra for node in network.nodes) else ""


def _pairs(key: str, value: Any) -> list[tuple[str, Any]]:
    """The entries of a mapping, or of text such as "a: 1; b: 2"."""
    if isinstance(value, Mapping):
        return [(validators.text(name, "each name"), each) for name, each in value.items()]
    parts = [part.rpartition(":") for part in str(value).split(";") if part.strip()]
    if not isinstance(value, str) or not parts or not all(name.strip() for name, _, _ in parts):
        raise InputError(f"write it as in '{_EXAMPLES[key]}', not {validators.shown(value)}")
    return [(name.strip(), each.strip()) for name, _, each in parts]


def _figures(key: str, value: Any) -> dict[str, Any]:
    return {
        class_key(name): read_number(each) if isinstance(each, str) else each
        for name, each in _pairs(key, value)
    }


def _with_peaks_from(network: Network, value: Any) -> Network:
    from netdesigner.editing import edits, loads

    if validators.one_of(value or "given", "it", (FROM_ENERGY, "given")) == "given":
        changes = {node.id: {"peak_from": None} for node in network.nodes if node.peak_from}
        return edits.change(network, "nodes", changes)
    if not any(node.energy for node in network.nodes):
        raise InputError("no node has a yearly energy")
    return loads.following_energy(network, network.node_index)


def _classes_by_node(network: Network, value: Any) -> dict[str, str]:
    """Plain classes are for every consumer. A name before them is a node, or a building class."""
    from netdesigner.editing.node_roles import CONSUMER, by_role, receivers

    groups = by_role(network, network.nodes)
    if isinstance(value, str) and ":" not in value:
        return {node.id: value for node in receivers(groups, "demand")}
    by = (network.peaks and network.peaks.hours_by) or _usual_attribute(network)
    chosen: dict[str, str] = {}
    for name, text in _pairs("load_classes", value):
        if name in network.node_index:
            names = [name]
        elif name == "*":
            names = [node.id for node in groups[CONSUMER] if node.id not in chosen]
        else:
            others = (node for node in network.nodes if not node.source)
            names = [n.id for n in others if class_key(n.extra.get(by)) == class_key(name)]
            if not names:
                raise InputError(f"{quoted(name)} is no node, and no class of building")
        chosen |= dict.fromkeys(names, validators.text(text, f"the classes of {quoted(name)}"))
    return chosen

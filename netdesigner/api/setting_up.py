"""Setting what a network carries, its catalogue and its values."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from netdesigner.api import arguments
from netdesigner.api.caller import Caller, answering
from netdesigner.api.diversity_values import (
    CURVE_KEY,
    DIVERSITY_KEYS,
    FIGURE_FIELDS,
    named_curve,
    with_figures,
)
from netdesigner.api.load_values import LOAD_FIELDS, with_load_values
from netdesigner.formats.files import PathLike
from netdesigner.model.base import validators
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.fields import Field, fields_of
from netdesigner.model.base.wording import quoted
from netdesigner.model.carriers import CARRIERS, GENERAL, Engineering
from netdesigner.model.demand.diversity import CURVES
from netdesigner.model.demand.peaks import Peaks
from netdesigner.model.labels import fields_in
from netdesigner.model.network import Network
from netdesigner.model.records import Costs, Limits

# Keys of the file, each with a value or with the text of one.
Values = Sequence[tuple[str, Any]]
# These set each link type's `used_for` at once.
USE_FIELDS = tuple(
    Field(key, key, "types", "", blank="all", key=key) for key in ("main_types", "service_types")
)


def set_up(
    network: Network, kind: str, *, catalogue: PathLike | None = None, **values: Any
) -> Network:
    """Return the network as a "power" or "heat" project, or as a "general" network again.

    A project starts from its kind's default preset, or from its own values if it is already of
    that kind. `values` are keys of `engineering`, `costs` and `limits`, as in
    `set_up(network, "heat", supply_c=70, return_c=40)`; None lifts a limit. `catalogue` is the
    name of a shipped one or the path of a table. Without it, the network keeps its own cables or
    pipes, or else gets the usual ones.

    `diversity` is "winter", "thermos", "ds439", "kerber", "rusck", a Diversity or None, and
    `coincidence`, `diversity_exponent` and `spread` are its figures. A new heat project starts with
    "winter", and a new power project with none.

    What is assumed or converted is told by `warnings.warn`. Bad values raise InputError.
    """
    from netdesigner.diagnostics.assumptions import cautions_on_loads, cautions_on_rates

    with answering() as caller:
        network, kind = arguments.valid_network(network), valid_kind(kind)
        network = with_set_up(network, kind, catalogue, list(values.items()), caller)
        for caution in (*cautions_on_rates(network), *cautions_on_loads(network)):
            caller.warn(caution)
        return network


def valid_kind(kind: Any) -> str:
    """Refuse what is neither a carrier nor the general model."""
    return validators.one_of(validators.text(kind, "kind"), "kind", (*CARRIERS, GENERAL))


def with_set_up(
    network: Network, kind: str | None, catalogue: PathLike | None, values: Values, caller: Caller
) -> Network:
    """Apply a kind, a catalogue and values, each where it is given."""
    from netdesigner.engineering import setup

    chosen = kind or network.kind
    shipped, own_file = _catalogue(catalogue, chosen, caller)
    if chosen == GENERAL:
        network = replace(network, engineering=None)
    elif kind or catalogue:
        start = network.engineering if network.kind == chosen else None
        if start is None:
            caller.note(_presets_applied(network, chosen, values))
            if setup.must_ask_about_peaks(network, chosen) and not _names_diversity(values):
                caller.warn(_how_to_choose(chosen, caller))
        network = _with_peaks(network, values, caller)
        engineering = _with_own_values(start or setup.default_engineering(chosen), values, caller)
        network = setup.set_up(
            network, engineering, setup.OWN if own_file else shipped, caller.warn
        )
    if own_file is not None:
        from netdesigner.formats.catalogue_files import read_catalogue

        read = read_catalogue(own_file, network)
        for text in read.warnings:
            caller.warn(text)
        network = replace(network, units=read.units)
        network = setup.with_catalogue(network, read.link_types, caller.warn)
    return with_values(network, values, caller)


def _names_diversity(values: Values) -> bool:
    return any(key in DIVERSITY_KEYS for key, _ in values)


def _how_to_choose(kind: str, caller: Caller) -> str:
    usual = CARRIERS[kind].usual_loads
    assert usual is not None
    way = caller.words(f"--set diversity={usual.curve}", f'diversity="{usual.curve}"')
    return (
        "The loads were taken to be already after diversity, so they add up. If they are each "
        f"customer's own peak, choose a curve, as with {way}."
    )


def _presets_applied(network: Network, kind: str, values: Values) -> str:
    """Name what a new project takes from its preset, and not from the user."""
    from netdesigner.engineering.setup import starting_diversity

    name, preset = next(iter(CARRIERS[kind].presets.items()))
    applied = {field.key: getattr(preset, field.name) for field in fields_of(type(preset))}
    given = {key for key, _ in values}
    words = [f"{k} = {v:g}" for k, v in applied.items() if v is not None and k not in given]
    words += ["no_widening = true"] * ("no_widening" not in given)
    if CURVE_KEY not in given and (start := starting_diversity(network, kind)) != network.diversity:
        curve = next((key for key, each in CURVES.items() if each.diversity == start), "none")
        words.append(f"{CURVE_KEY} = {curve}")
    return f"  from the preset {name}: {', '.join(words) or 'nothing'}"


def _catalogue(
    catalogue: PathLike | None, kind: str, caller: Caller
) -> tuple[str | None, str | None]:
    """Tell the name of a shipped catalogue from the path of a table, and return them in turn."""
    from netdesigner.engineering.catalogues import catalogues

    if catalogue is None:
        return None, None
    option = caller.words("--catalogue", "catalogue")
    if isinstance(catalogue, str) and catalogue in catalogues():
        if kind == GENERAL:
            needed = catalogues()[catalogue].kind
            way = caller.words(f"--kind {needed}", f'kind="{needed}"')
            raise InputError(f"{option} {catalogue} needs {way}")
        return catalogue, None
    path = arguments.path_text(catalogue, option)
    try:
        exists = Path(path).exists()
    except OSError:  # The name is too long for a file.
        exists = False
    if not exists:
        raise InputError(f"{option}: {path} is no file, nor one of {', '.join(catalogues())}")
    return None, path


def with_values(network: Network, values: Values, caller: Caller) -> Network:
    """Set any values of its engineering, costs, limits, diversity and loads."""
    if not values:
        return network
    costs, limits = fields_in(network.kind, Costs), fields_in(network.kind, Limits)
    own = fields_of(type(network.engineering)) if network.engineering else ()
    uses = USE_FIELDS if network.link_types else ()
    known = [field.key for field in (*own, *costs, *limits, *uses, *LOAD_FIELDS)]
    known += DIVERSITY_KEYS
    for key, _ in values:
        if key not in known:
            raise InputError(
                f"{caller.words('--set: ', '')}a {network.kind} network has no {quoted(key)}; "
                f"it has {', '.join(known)}"
            )
    if network.engineering is not None:
        engineering = _with_own_values(network.engineering, values, caller)
        network = replace(network, engineering=engineering)
    if named := _read(uses, values, caller):
        from netdesigner.engineering.setup import with_uses

        lists = {
            k: arguments.names(v, k) if v else list(network.type_by_id) for k, v in named.items()
        }
        network = with_uses(network, *(lists.get(field.key) for field in uses))
    network = _with_loads(_with_diversity(network, values, caller), values, caller)
    network = network.with_costs(**_read(costs, values, caller))
    return network.with_limits(**_read(limits, values, caller))


def _with_peaks(network: Network, values: Values, caller: Caller) -> Network:
    """Turn demands that are a year's energy into peaks, by the rule and hours among the values."""
    from netdesigner.editing.loads import demands_are_energy

    if not demands_are_energy(network):
        return network
    keys = {field.key for field in fields_of(Peaks)}
    return _with_loads(network, [pair for pair in values if pair[0] in keys], caller)


def _with_loads(network: Network, values: Values, caller: Caller) -> Network:
    """Set how its peaks are derived. Its cautions are left for when it is complete."""
    from netdesigner.editing.loads import load_cautions

    heard: list[str] = []
    network = with_load_values(network, values, caller._replace(warn=heard.append))
    later = load_cautions(network) if heard else []
    for text in heard:
        if text not in later:
            caller.warn(text)
    return network


def _with_diversity(network: Network, values: Values, caller: Caller) -> Network:
    """Set the curve first, so that its figures can be changed in the same call."""
    given, figures = dict(values), _read(FIGURE_FIELDS, values, caller)
    curve = named_curve(given[CURVE_KEY], caller) if CURVE_KEY in given else network.diversity
    curve = with_figures(curve, figures, caller)
    return network if curve == network.diversity else replace(network, diversity=curve)


def _with_own_values(engineering: Engineering, values: Values, caller: Caller) -> Engineering:
    """Set its values all at once, as two temperatures may only be right together."""
    return replace(engineering, **_read(fields_of(type(engineering)), values, caller))


def _read(fields: Sequence[Field], values: Values, caller: Caller) -> dict[str, Any]:
    """Pick out the values of these fields. Text is read as if typed, and None as left empty."""
    from netdesigner.model.base.typed_text import read_value

    by_key, found = {field.key: field for field in fields}, {}
    for key, value in values:
        if key in by_key:
            typed = value is None or isinstance(value, str)
            try:
                found[key] = read_value(by_key[key], value or "") if typed else value
            except InputError as error:
                raise InputError(f"{caller.words('--set ', '')}{key}: {error}") from None
    return found

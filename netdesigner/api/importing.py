"""Making one network from other programs' files."""

import math
from collections.abc import Iterable
from numbers import Real
from typing import TYPE_CHECKING, Any

from netdesigner.api import arguments
from netdesigner.api.arguments import Names, Pairs
from netdesigner.api.caller import Caller, answering
from netdesigner.api.setting_up import valid_kind, with_set_up
from netdesigner.formats.files import PathLike
from netdesigner.model.base import validators
from netdesigner.model.base.errors import InputError
from netdesigner.model.network import Network

if TYPE_CHECKING:
    from netdesigner.formats.imports import Imported


def import_network(
    paths: PathLike | Iterable[PathLike],
    *,
    source: Names = None,
    column: Pairs[Names] = None,
    kind: str | None = None,
    catalogue: PathLike | None = None,
    set: Pairs[Any] = None,
    candidates: str | None = None,
    from_sources: bool = False,
    crs: str | None = None,
    sheet: Names = None,
    layer: Names = None,
    default_demand: float | None = None,
    default_length: float | None = None,
    snap: float | None = None,
    two_way: bool = False,
    ignore_generation: bool = False,
    decimal: str | None = None,
    encoding: str | None = None,
    with_: Names = None,
    without: Names = None,
    cost_factor: Pairs[float] = None,
    demand_per_area: float | Pairs[float] = None,
    storeys: float | None = None,
    service_links: int | None = None,
    obstacles: Names = None,
) -> Network:
    """Make one network from one or more files, as `netdesigner import` does.

    Each keyword is the flag of that name, and None stands for the flag's default. A flag that may
    be repeated takes one name or a list. `column`, `set`, `cost_factor` and `demand_per_area` take
    mappings, such as `column={"demand": "Population"}`; the last also takes one rate for all.

    What needs a look is told by `warnings.warn`, and what was done goes to the logger
    "netdesigner" at the level INFO. Bad values and unreadable files raise InputError.
    """
    from netdesigner.formats.imports import import_files

    with answering() as caller:
        files = [arguments.path_text(path, "each of paths") for path in arguments.several(paths)]
        if not files:
            raise InputError("paths must name at least one file")
        values = arguments.pairs(set, "set", '{"transport": 0}')
        if isinstance(demand_per_area, Real):
            demand_per_area = {"": validators.number(demand_per_area, "demand_per_area")}
        if service_links is not None:
            service_links = validators.whole(service_links, "service_links", -math.inf)
        options = {
            "sources": arguments.names(source, "source"),
            "columns": _columns(column),
            "layers": arguments.names(sheet, "sheet") + arguments.names(layer, "layer"),
            "kind": None if kind is None else valid_kind(kind),
            "candidates": arguments.optional_text(candidates, "candidates"),
            "from_sources": validators.flag(from_sources, "from_sources"),
            "crs": arguments.optional_text(crs, "crs"),
            "default_demand": _number(default_demand, "the default demand"),
            "default_length": _number(default_length, "the default length"),
            "snap": _number(snap, "the snapping distance"),
            "two_way": validators.flag(two_way, "two_way"),
            "ignore_generation": validators.flag(ignore_generation, "ignore_generation"),
            "decimal": arguments.optional_text(decimal, "decimal"),
            "encoding": arguments.optional_text(encoding, "encoding"),
            "classes": {name.lower(): True for name in arguments.names(with_, "with_")}
            | {name.lower(): False for name in arguments.names(without, "without")},
            "cost_factors": _by_class(
                cost_factor, "cost_factor", '{"highway=primary": 1.8}', "a cost factor"
            ),
            "area_demands": _by_class(
                demand_per_area, "demand_per_area", '{"house": 60}', "a demand by floor area"
            ),
            "storeys": _number(storeys, "the number of storeys"),
            "service_links": service_links,
            "obstacles": arguments.names(obstacles, "obstacles"),
        }
        given: dict[str, Any] = {k: value for k, value in options.items() if value is not None}
        imported = import_files(files, **given)
        for remark in imported.warnings:
            caller.warn(remark.text)
        notes: list[str] = []
        quiet = caller._replace(note=notes.append)
        network = with_set_up(imported.network, kind, catalogue, values, quiet)
        _report(imported, network, caller)
        for note in notes:
            caller.note(note)
        return network


def _number(value: Any, name: str) -> float | None:
    return None if value is None else validators.number(value, name)


def _columns(column: Any) -> list[tuple[str, str]]:
    """Pair each field with each of its headers. A field with none is left unread."""
    return [
        (field, header)
        for field, headers in arguments.pairs(column, "column", '{"demand": "Population"}')
        for header in arguments.names(headers, f'column["{field}"]') or [""]
    ]


def _by_class(figures: Any, name: str, example: str, noun: str) -> dict[str, float]:
    return {
        key.strip().lower(): validators.number(figure, noun)
        for key, figure in arguments.pairs(figures, name, example)
    }


def _report(imported: "Imported", network: Network, caller: Caller) -> None:
    """Tell what the cost rests on, and then the totals, the columns read and what was done."""
    from netdesigner.diagnostics.assumptions import cautions, cautions_on_rates
    from netdesigner.formats.imports.summary import (
        columns_read,
        engineering_values,
        estimated_loads,
        totals,
    )

    advice = caller.words(" Use --set, or choose a --kind.", " Use set=..., or choose a kind.")
    on_rates = cautions_on_rates(network) if network.engineering is None else []
    for caution in cautions(network):
        caller.warn(caution + advice * (caution in on_rates))
    caller.note(totals(network))
    read = (columns_read(mapping) for mapping in imported.mappings if mapping.used)
    done = (remark.text for remark in imported.done)
    for line in (*read, *done, *estimated_loads(network), *engineering_values(network)):
        caller.note(f"  {line}")

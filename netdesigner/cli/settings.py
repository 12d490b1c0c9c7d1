"""The --set option: any cost, limit or engineering value, by its key in the file."""

import argparse
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from netdesigner.model.base.errors import InputError
from netdesigner.model.base.fields import Field, fields_of
from netdesigner.model.base.typed_text import read_value
from netdesigner.model.base.wording import quoted
from netdesigner.model.carriers import CARRIERS, Engineering
from netdesigner.model.labels import fields_in
from netdesigner.model.network import Network
from netdesigner.model.records import Costs, Limits

Settings = Sequence[tuple[str, str]]


def add_set_argument(parser: argparse.ArgumentParser) -> None:
    groups = {"costs": Costs, "limits": Limits, **{k: c.settings for k, c in CARRIERS.items()}}
    keys = "; ".join(
        f"{name}: {', '.join(f.key for f in fields_of(g))}" for name, g in groups.items()
    )
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        type=_pair,
        metavar="KEY=VALUE",
        help=f"set a value, or with no VALUE lift a limit; may be repeated. {keys}",
    )


def _pair(text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError("write it as KEY=VALUE, such as transport=0")
    return key.strip().lower().replace("-", "_"), value


def with_values(engineering: Engineering, settings: Settings) -> Engineering:
    """All at once, as two temperatures may only be right together."""
    return replace(engineering, **_values(fields_of(type(engineering)), settings))


def with_settings(network: Network, settings: Settings) -> Network:
    if not settings:
        return network
    costs, limits = fields_in(network.kind, Costs), fields_in(network.kind, Limits)
    own = fields_of(type(network.engineering)) if network.engineering else ()
    known = [field.key for field in (*own, *costs, *limits)]
    for key, _ in settings:
        if key not in known:
            raise InputError(
                f"--set: a {network.kind} network has no {quoted(key)}; it has {', '.join(known)}"
            )
    if network.engineering is not None:
        network = replace(network, engineering=with_values(network.engineering, settings))
    return network.with_costs(**_values(costs, settings)).with_limits(**_values(limits, settings))


def _values(fields: Sequence[Field], settings: Settings) -> dict[str, Any]:
    by_key, values = {field.key: field for field in fields}, {}
    for key, text in settings:
        try:
            if key in by_key:
                values[key] = read_value(by_key[key], text)
        except InputError as error:
            raise InputError(f"--set {key}: {error}") from None
    return values

"""The --set option: any value of costs, limits, engineering, diversity or loads, by its key."""

import argparse

from netdesigner.api.diversity_values import FIGURE_FIELDS
from netdesigner.api.load_values import LOAD_FIELDS
from netdesigner.model.base.fields import fields_of
from netdesigner.model.carriers import CARRIERS
from netdesigner.model.demand.diversity import CURVES
from netdesigner.model.records import Costs, Limits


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
        help=f"set a value, or with no VALUE lift a limit; may be repeated. {keys}; "
        "catalogue: main_types, service_types; "
        f"diversity: diversity ({', '.join(CURVES)} or none), "
        f"{', '.join(field.key for field in FIGURE_FIELDS)}; "
        f"loads: {', '.join(field.key for field in LOAD_FIELDS)}",
    )


def _pair(text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError("write it as KEY=VALUE, such as transport=0")
    return key.strip().lower().replace("-", "_"), value

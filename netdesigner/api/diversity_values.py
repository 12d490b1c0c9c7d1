"""The keys of `--set` and `set_up` that choose a curve of diversity, or its figures."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from netdesigner.api.caller import Caller
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.fields import fields_of
from netdesigner.model.base.wording import listed, quoted
from netdesigner.model.demand.diversity import CURVES, Diversity

CURVE_KEY, NO_CURVE = "diversity", "none"
# The plain "exponent" is that of congestion.
FIGURE_FIELDS = tuple(
    replace(field, key="diversity_exponent") if field.name == "exponent" else field
    for field in fields_of(Diversity)
)
DIVERSITY_KEYS = (CURVE_KEY, *(field.key for field in FIGURE_FIELDS))


def named_curve(value: Any, caller: Caller) -> Diversity | None:
    """The diversity that a value of CURVE_KEY stands for."""
    if value is None or isinstance(value, Diversity):
        return value
    name = value.strip().lower() if isinstance(value, str) else None
    if name in ("", NO_CURVE):
        return None
    if name not in CURVES:
        raise InputError(
            f"{caller.words('--set ', '')}{CURVE_KEY} must be "
            f"{listed([*CURVES, NO_CURVE], 'or')}, not {quoted(value)}"
        )
    return CURVES[name].diversity


def with_figures(
    diversity: Diversity | None, figures: Mapping[str, Any], caller: Caller
) -> Diversity | None:
    """Change the figures of a curve, or make one of them. `figures` are by their keys."""
    if not figures:
        return diversity
    flag = caller.words("--set ", "")
    if diversity is None and "coincidence" not in figures:
        raise InputError(
            f"{flag}{next(iter(figures))}: the network has no diversity, so also give "
            f"coincidence, or a curve as {CURVE_KEY}"
        )
    changes = {field.name: figures[field.key] for field in FIGURE_FIELDS if field.key in figures}
    try:
        return replace(diversity, **changes) if diversity else Diversity(**changes)
    except InputError as error:
        text = str(error)
        raise InputError(f"{flag}{'diversity_' * text.startswith('exponent')}{text}") from None

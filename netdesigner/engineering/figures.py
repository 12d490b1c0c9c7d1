"""What the true calculations share."""

from collections.abc import Mapping

from netdesigner.model.design import Design
from netdesigner.model.verification import LimitCheck, Quantity

Figures = Mapping[str, Mapping[str, float]]

LOADING = Quantity("loading_percent", "Loading", "%", 1)


def worst(
    quantity: Quantity, limit: float | None, noun: str, figures: Figures
) -> tuple[LimitCheck, ...]:
    """The check of one limit; none if it is not set, or if nothing has the quantity."""
    values = {place: own[quantity.name] for place, own in figures.items() if quantity.name in own}
    if limit is None or not values:
        return ()
    place = max(values, key=values.__getitem__)
    return (LimitCheck(quantity, limit, values[place], noun, place),)


def true_cost(design: Design, losses: float) -> float:
    """The design's cost with this value of its losses, in place of the approximate one."""
    return design.cost.total - design.cost.congestion + losses

"""Text such as +11, *1.5 or -20%, which changes a number by what it is."""

import math
import re
from typing import NamedTuple

from netdesigner.model.base import validators
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.fields import Field
from netdesigner.model.base.typed_text import read_number
from netdesigner.model.base.wording import quoted

_FORM = re.compile(r"([-+*x×/÷])\s*(=?)\s*([-+]?[\d.,][^%]*?)\s*(%?)", re.IGNORECASE)


class Adjustment(NamedTuple):
    """Multiplies by `factor`, and then adds `step`."""

    factor: float = 1.0
    step: float = 0.0

    def applied(self, field: Field, value: float) -> float:
        """The new value, without float error, and rounded if the field is whole."""
        scaled = value * self.factor
        new = validators.number(scaled + self.step, field.key, -math.inf)
        if field.datatype == "whole":
            return math.floor(new + 0.5 + 1e-9)
        if (size := max(abs(scaled), abs(self.step))) == 0:
            return 0.0
        return round(new, 13 - math.floor(math.log10(size))) + 0.0


def read_adjustment(field: Field, text: str, decimal: str = ".") -> Adjustment | None:
    """What the text asks for; None if it is a plain value.

    A negative number is a plain value, as a coordinate may be one. "-=20" subtracts.
    """
    found = _FORM.fullmatch(text.strip().replace("−", "-"))
    if field.datatype not in ("number", "whole") or not found:
        return None
    sign, equals, figure, per_cent = found.groups()
    if sign == "-" and not (equals or per_cent):
        return None
    number = read_number(figure, decimal) / (100 if per_cent else 1)
    if sign in "+-":
        number = -number if sign == "-" else number
        return Adjustment(factor=1 + number) if per_cent else Adjustment(step=number)
    if sign not in "/÷":
        return Adjustment(factor=number)
    if not number:
        raise InputError(f"{quoted(text)} would divide by zero")
    return Adjustment(factor=1 / number)


def with_subtraction_hint(error: InputError, text: str) -> InputError:
    """Where a negative number is refused, say how to subtract it."""
    typed = text.strip().replace("−", "-")
    is_too_low = "must not be negative" in str(error) or "must be at least" in str(error)
    if is_too_low and re.fullmatch(r"-[\d.,]+", typed):
        return InputError(f"{error}; to subtract, type -={typed[1:]}")
    return error

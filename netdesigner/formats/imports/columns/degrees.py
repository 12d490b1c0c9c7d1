"""Angles written with minutes and seconds, or with a letter for the hemisphere."""

import re

from netdesigner.model.base.errors import InputError
from netdesigner.model.base.wording import quoted

_PART = r"(\d{1,3}(?:[.,]\d{1,20})?)"
_ANGLE = re.compile(
    rf"([NSEWOLZ]?) ?([-+−]?){_PART}(?:(?: ?[°º˚d:] ?| )(?:{_PART}(?:(?: ?['′’´m:] ?| )"
    rf"(?:{_PART} ?(?:[\"″”s]|''|′′|’’|´´)?)?)?)?)? ?([NSEWOLZnewolz]?)"
)
# L is the Portuguese east, and Z the Dutch south.
_HEMISPHERES = {
    "N": ("y", 1), "S": ("y", -1), "Z": ("y", -1),
    "E": ("x", 1), "L": ("x", 1), "O": ("x", 1), "W": ("x", -1),
}  # fmt: skip


def read_angle(text: str, axis: str, o_is_east: bool) -> float | None:
    """The degrees in 53°15'53.3"N, N 53 15.888 or 1.37W; None if the text is no such angle."""
    if len(text) > 80 or not (found := _ANGLE.fullmatch(" ".join(text.split()))):
        return None
    before, sign, *written, after = found.groups()
    letter = (before + after).upper()
    # Bare "652 000" is a number with a space between its thousands.
    if not (letter or written[2] or re.search("[°º˚:]", text)):
        return None
    if letter == "O" and not o_is_east:
        raise InputError(f"the O in {quoted(text)} may mean Ost or Ouest; write E or W")
    own_axis, side = _HEMISPHERES.get(letter, (axis, 1))
    if own_axis != axis:
        angle = "latitude" if own_axis == "y" else "longitude"
        raise InputError(f"{quoted(text)} is a {angle}; are the two columns swapped?")
    parts = [float(part.replace(",", ".")) for part in written if part]
    if len(letter) > 1 or any(p >= 60 for p in parts[1:]) or any(p % 1 for p in parts[:-1]):
        return None
    size = sum(part / 60**at for at, part in enumerate(parts))
    return -size if side < 0 or sign in ("-", "−") else size

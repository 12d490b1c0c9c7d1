"""What the report holds and whom it is for. The file remembers this.

It is kept among the network's extra keys, so it needs no new version of the file.
"""

import base64
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from netdesigner.model.base import validators
from netdesigner.model.base.errors import InputError
from netdesigner.model.network import Network

KEY = "netdesigner-report"
# The name of each section, and its title.
DESIGN_SECTIONS = {
    "cost": "Cost",
    "materials": "Bill of materials",
    "limits": "Limits checked",
    "plans": "Plans",
    "schedule": "Schedule",
    "sources": "Sources and customers",
    "parameters": "Parameters",
    "convergence": "Convergence",
}
# These names are also the studies' keys in the file.
STUDY_SECTIONS = {
    "sweep": "Sweep",
    "growth": "Demand growth",
    "methods": "Comparison of methods",
    "runs": "Comparison of designs",
}
SECTIONS = DESIGN_SECTIONS | STUDY_SECTIONS
# Width and height in millimetres.
PAPERS = {"A4": (210, 297), "A3": (297, 420), "Letter": (215.9, 279.4), "Tabloid": (279.4, 431.8)}
TEXTS = ("project", "client", "author")
LONGEST_TEXT = 200
MOST_LOGO_BYTES = 2_000_000
_IMAGE_MARKS = (b"\x89PNG\r\n\x1a\n", b"\xff\xd8\xff")


@dataclass(frozen=True, kw_only=True)
class ReportSettings:
    """`project` is the title, in place of the network's name. `logo` is a PNG or JPEG file."""

    sections: tuple[str, ...] = tuple(DESIGN_SECTIONS)
    paper: str = "A4"
    project: str = ""
    client: str = ""
    author: str = ""
    logo: bytes = field(default=b"", repr=False)

    def __post_init__(self) -> None:
        chosen = validators.identifiers(self.sections, "sections")
        for name in chosen:
            validators.one_of(name, "a section", tuple(SECTIONS))
        object.__setattr__(self, "sections", tuple(name for name in SECTIONS if name in chosen))
        validators.one_of(self.paper, "paper", tuple(PAPERS))
        for name in TEXTS:
            if len(validators.text(getattr(self, name), name)) > LONGEST_TEXT:
                raise InputError(f"{name} may have {LONGEST_TEXT} characters at most")
        if self.logo:
            valid_logo(self.logo)


def valid_logo(data: bytes) -> bytes:
    if not data.startswith(_IMAGE_MARKS):
        raise InputError("the logo must be a PNG or JPEG image")
    if len(data) > MOST_LOGO_BYTES:
        raise InputError(f"the logo may have {MOST_LOGO_BYTES // 10**6} MB at most")
    return data


_NAMES = ("sections", "paper", *TEXTS, "logo")


def report_settings(network: Network, warn: Callable[[str], None]) -> ReportSettings:
    """The remembered settings. A damaged record gives a warning and the defaults."""
    try:
        return _from_record(network.extra.get(KEY, {}))
    except InputError as error:
        warn(f'"{KEY}" in the file cannot be used, so the report has its usual settings: {error}')
        return ReportSettings()


def with_report_settings(network: Network, settings: ReportSettings) -> Network:
    """Only what differs from the defaults is stored. Keys of a later release are kept."""
    old, usual = network.extra.get(KEY), ReportSettings()
    record = {k: v for k, v in old.items() if k not in _NAMES} if isinstance(old, dict) else {}
    plain = {"sections": list(settings.sections), "logo": base64.b64encode(settings.logo).decode()}
    for name in _NAMES:
        if (value := getattr(settings, name)) != getattr(usual, name):
            record[name] = plain.get(name, value)
    others = without_report_settings(network)
    return replace(network, extra=others | {KEY: record} if record else others)


def without_report_settings(network: Network) -> dict[str, Any]:
    """The network's other extra keys."""
    return {key: value for key, value in network.extra.items() if key != KEY}


def _from_record(record: Any) -> ReportSettings:
    if not isinstance(record, dict):
        raise InputError("it must be an object in braces")
    values = {name: record[name] for name in _NAMES if name in record}
    try:
        values["logo"] = base64.b64decode(values.get("logo", ""), validate=True)
    except (TypeError, ValueError):
        raise InputError("the logo is not in base64") from None
    return ReportSettings(**values)

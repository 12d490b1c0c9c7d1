"""Comparing the lengths that a file gives with the geometry, to catch a wrong unit."""

from collections.abc import Sequence
from contextlib import suppress
from statistics import median

from netdesigner.formats.imports.assemble.raw_records import RawLink
from netdesigner.formats.imports.columns.mapping import ColumnMapping
from netdesigner.formats.imports.columns.units import ratio
from netdesigner.formats.imports.columns.vocabulary import words
from netdesigner.formats.imports.remarks import Remarks, in_all
from netdesigner.formats.imports.shapes import plane_length
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.wording import figure, quoted
from netdesigner.model.geo.crs import WEB_MERCATOR, WGS84, reproject
from netdesigner.model.geo.geometry import Line
from netdesigner.model.geo.ground import SERVICE_LINK, ground_lengths

_UNITS = ("m", "km", "ft", "mi", "cm", "mm")
_SAMPLE = 1000


class Comparison:
    """One layer's given lengths, each over the length that is measured in the map's unit."""

    def __init__(self, mapping: ColumnMapping, links: Sequence[RawLink], crs: str | None) -> None:
        self._mapping, self._layer, self._crs = mapping, mapping.layer, crs
        self._links = [link for link in links if link.length is not None]
        self._header = quoted(mapping.columns.get("length", "the length"))
        drawn = [k for k in self._links if k.course and mapping.layer.settings is None]
        drawn = [link for link in drawn if SERVICE_LINK not in link.extra]  # They end at a wall.
        sizes = ground_lengths([link.course for link in drawn], crs)
        self._pairs = [(link, size) for link, size in zip(drawn, sizes, strict=True) if size]

    def _ratios(self, scale: float) -> list[float]:
        return [(link.length or 0) / size / scale for link, size in self._pairs]

    def _steady(self, scale: float, expected: float) -> bool:
        """Whether most ratios are the expected one, allowing for detours."""
        ratios = self._ratios(scale * expected)
        # Feet are so near to metres that one winding link could pass for them.
        most = 1.1 if 0.2 < expected < 5 and len(ratios) < 3 else 1.5
        return 0 < 0.8 * len(ratios) <= sum(0.96 < each < most for each in ratios)

    def unit_of_plane(self, unit: str) -> str:
        """The unit of positions that name none, if lengths in `unit` show it."""
        sizes = ((own, ratio(own, unit)) for own in _UNITS if self._mapping.units.get("length"))
        return next((own for own, size in sizes if size and self._steady(1, size)), "")

    def review(self, drawn_in: str, unit: str, mixed: bool, remarks: Remarks) -> None:
        """Mend or name what does not fit. `mixed` says that other links will be measured."""
        layer, header, scale = self._layer, self._header, ratio(drawn_in, unit) or 1.0
        if self._links and layer.settings is None and not any(k.length for k in self._links):
            remarks.warn(f"{header} is 0 for every link (--column length= measures them)", layer)
            return
        if not self._pairs:
            return
        typical = median(self._ratios(scale))
        if abs(typical - 1) > 0.02 and (where := self._measured_on()):
            for link in self._links:
                link.length = None if link.course else link.length
            remarks.warn(f"{header} is {where}, so the links were measured on the Earth", layer)
            return
        times = f"{header} is {figure(typical, 3)} times the measured length"
        sizes = ((own, ratio(unit or "m", own)) for own in _UNITS)
        own, size = next(((u, s) for u, s in sizes if s and self._steady(scale, s)), ("", 1.0))
        stated = self._mapping.units.get("length") or words(header) == ("weight",)
        if size != 1 and drawn_in and not stated:
            for link in self._links:
                link.length = (link.length or 0) / size
            remarks.warn(f"{times}, so it was read as {own} and converted to {unit}", layer)
            self._name_misfits(scale, remarks)
        elif size != 1 and (drawn_in or mixed or len(self._pairs) > 2):
            remarks.warn(
                f"{times}, as {own} would be to {unit or 'm'}; it was read as it is, "
                f"so if that is its unit, put it in the header, as in Length [{own}]",
                layer,
            )
        elif 0.9 < typical < 3:
            if drawn_in or self._steady(scale, 1):
                self._name_misfits(scale, remarks)
        elif drawn_in or mixed:
            remarks.warn(
                f"{times}; if it has another unit, put that in the header, as in Length [km]", layer
            )

    def _measured_on(self) -> str:
        """GIS programs fill columns such as Shape_Length in the map's own coordinates."""
        sample = self._pairs[:: len(self._pairs) // _SAMPLE + 1]
        given = [link.length or 0 for link, _ in sample]
        courses: Sequence[Line] = [link.course for link, _ in sample]
        maps = {WGS84: "in degrees", WEB_MERCATOR: "a length on the Web Mercator map"}
        for system, where in ({self._crs: "a length on the map"} | maps).items():
            with suppress(InputError):  # The system may be unknown, or not reach that far.
                if self._crs and system:
                    sizes = map(plane_length, reproject(courses, self._crs, system))
                    near = sum(abs(a - b) < 0.005 * b for a, b in zip(given, sizes, strict=True))
                    if near >= 0.8 * len(given):
                        return maps.get(system, where)
        return ""

    def _name_misfits(self, scale: float, remarks: Remarks) -> None:
        """Single lengths far from the measured one; a tiny link may be off through rounding."""
        slack = 0.05 * median(size for _, size in self._pairs) * scale
        misfits = [
            (link, size * scale)
            for link, size in self._pairs
            if not 0.8 * size * scale - slack <= (link.length or 0) <= 8 * size * scale + slack
        ]
        if misfits:
            link, size = misfits[0]
            remarks.warn(
                f"{self._header} is {figure(link.length)}, but the link measures {figure(size, 4)}"
                + in_all(len(misfits), "link"),
                self._layer,
                link.at,
                (end.name for misfit, _ in misfits for end in misfit.ends or ()),
            )

"""The tables of a pandapower JSON file, as plain rows. Nothing that the file names is imported."""

from collections.abc import Iterator, Mapping
from typing import Any

from netdesigner.formats.json_text import parse_json
from netdesigner.model.base import validators
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.fields import ANY_SIGN
from netdesigner.model.base.size_limits import MAX_LINKS
from netdesigner.model.geo.geometry import Point


class Element:
    """One row. A value that is missing or wrong raises InputError with the row's place."""

    def __init__(self, table: str, index: Any, cells: Mapping[str, Any]) -> None:
        self.table, self.cells = table, cells
        self.index = validators.whole(index, f"an index of the table {table}")

    def fault(self, cause: object) -> InputError:
        return InputError(f"{self.table} {self.index}: {cause}")

    def number(self, column: str, default: float | None = None, least: float = 0.0) -> float:
        value = default if self.cells.get(column) is None else self.cells[column]
        try:
            if value is None:
                raise InputError(f"{column} is empty")
            return validators.number(value, column, least)
        except InputError as error:
            raise self.fault(error) from None

    def signed(self, column: str) -> float:
        return self.number(column, 0.0, ANY_SIGN)

    def reference(self, column: str) -> int:
        return int(self.number(column))

    @property
    def in_service(self) -> bool:
        return self.cells.get("in_service") not in (False, 0)

    @property
    def labels(self) -> dict[str, Any]:
        """The columns that are kept as the user's own data."""
        return {k: v for k in ("name", "std_type") if isinstance(v := self.cells.get(k), str) and v}

    def shape(self) -> tuple[Point, ...]:
        """The points of its GeoJSON, or those of a row of geodata in an older file."""
        cells = self.cells
        try:
            if isinstance(geo := cells.get("geo"), str):
                geo = parse_json(geo.encode(errors="replace"))
            points = geo.get("coordinates") if isinstance(geo, dict) else cells.get("coords")
            if not points and cells.get("x") is not None:
                points = [cells["x"], cells.get("y")]
            if not points:
                return ()
            points = points if isinstance(points[0], list) else [points]
            return tuple(
                (validators.coordinate(p[0], "x"), validators.coordinate(p[1], "y")) for p in points
            )
        except (InputError, TypeError, LookupError):
            raise self.fault("its geodata cannot be read") from None


class Net:
    def __init__(self, record: Mapping[str, Any]) -> None:
        self.parts = _decoded(record.get("_object"), "the net")

    def table(self, name: str) -> list[Element]:
        if not isinstance(part := self.parts.get(name), dict) or "_object" not in part:
            return []
        frame = _decoded(part["_object"], f"the table {name}")
        try:
            rows = zip(frame["index"], frame["data"], strict=True)
            return [
                Element(name, at, dict(zip(frame["columns"], row, strict=True))) for at, row in rows
            ]
        except InputError:
            raise
        except (KeyError, TypeError, ValueError):
            raise InputError(f"the table {name} is not laid out as pandapower writes it") from None

    def working(self, name: str) -> Iterator[Element]:
        return (element for element in self.table(name) if element.in_service)

    def shapes(self, name: str, elements: list[Element]) -> dict[int, tuple[Point, ...]]:
        rows = (*self.table(f"{name}_geodata"), *elements)
        return {row.index: points for row in rows if (points := row.shape())}


def _decoded(part: Any, what: str) -> dict[str, Any]:
    try:
        part = (
            parse_json(part.encode(errors="replace"), MAX_LINKS) if isinstance(part, str) else part
        )
    except InputError as error:
        raise InputError(f"{what}: {error}") from None
    if not isinstance(part, dict):
        raise InputError(f"{what} is not laid out as pandapower writes it")
    return part

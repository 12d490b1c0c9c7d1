"""Tables and charts as plain data, so that any study can go into any export."""

from dataclasses import dataclass

Cell = str | float | int | bool | None


@dataclass(frozen=True)
class Table:
    title: str
    headers: tuple[str, ...]
    rows: tuple[tuple[Cell, ...], ...]


@dataclass(frozen=True)
class Curve:
    """Curves of one `group` share a colour; `steps` holds each value until the next point."""

    label: str
    points: tuple[tuple[float, float], ...]
    group: int = 0
    dashed: bool = False
    steps: bool = False


@dataclass(frozen=True)
class Chart:
    title: str
    x_label: str
    y_label: str
    curves: tuple[Curve, ...]


@dataclass(frozen=True)
class Exhibit:
    """One section of a report. `notes` are sentences, such as that a study is stale."""

    title: str
    notes: tuple[str, ...] = ()
    chart: Chart | None = None
    tables: tuple[Table, ...] = ()

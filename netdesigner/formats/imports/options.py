"""What the user may choose about an import."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from netdesigner.model.base import validators
from netdesigner.model.base.errors import InputError

CANDIDATE_RULES = ("delaunay", "nearest", "complete")
DECIMAL_MARKS = ("point", "comma")
PLANE = "none"
MOST_SERVICE_LINKS = 3


@dataclass(frozen=True, kw_only=True)
class ImportOptions:
    """Each is a flag of `netdesigner import`, except the last two, which the dialog sets.

    `columns` maps a field to a header, in every layer that has that header; an empty header
    leaves the field unread. `kind` says whose columns to read, such as the bores of "heat"; the
    project is set up afterwards. `classes` ticks or unticks classes of feature, such as
    "railway=rail". `cost_factors` are by class too, and so are `area_demands`, in W/m², where ""
    stands for any other building. `obstacles` names layers. `roles` and `layer_columns` are by
    the layer's position.
    """

    sources: Sequence[str] = ()
    columns: Sequence[tuple[str, str]] = ()
    layers: Sequence[str] = ()
    candidates: str | None = None
    crs: str | None = None
    default_demand: float | None = None
    default_length: float | None = None
    snap: float | None = None
    decimal: str | None = None
    encoding: str | None = None
    two_way: bool = False
    ignore_generation: bool = False
    kind: str | None = None
    from_sources: bool = False
    service_links: int = MOST_SERVICE_LINKS
    obstacles: Sequence[str] = ()
    classes: Mapping[str, bool] = field(default_factory=dict)
    cost_factors: Mapping[str, float] = field(default_factory=dict)
    area_demands: Mapping[str, float] = field(default_factory=dict)
    storeys: float = 2
    roles: Mapping[int, str] = field(default_factory=dict)
    layer_columns: Mapping[int, Mapping[str, str]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for name, value in (
            ("the default demand", self.default_demand),
            ("the default length", self.default_length),
            ("the snapping distance", self.snap),
            ("the number of storeys", self.storeys),
            *(("a cost factor", factor) for factor in self.cost_factors.values()),
            *(("a demand by floor area", rate) for rate in self.area_demands.values()),
        ):
            if value is not None:
                validators.number(value, name)
        if self.service_links not in range(1, MOST_SERVICE_LINKS + 1):
            raise InputError(f"a building may have 1 to {MOST_SERVICE_LINKS} service links")
        if self.candidates is not None:
            validators.one_of(self.candidates, "the candidate rule", CANDIDATE_RULES)
        if self.decimal is not None:
            validators.one_of(self.decimal, "the decimal mark", DECIMAL_MARKS)

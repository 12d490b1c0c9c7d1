"""What a drawing shows: a network, a design and the view's settings, but no camera or theme."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np
from PySide6.QtGui import QImage

from netdesigner.drawing import works
from netdesigner.drawing.frame import Frame
from netdesigner.drawing.numbers import number
from netdesigner.drawing.round_marks import LINE_WIDTH, RoundMarks
from netdesigner.drawing.scene import OPTIONAL, SOURCE, Scene
from netdesigner.drawing.theme import Theme, mixed
from netdesigner.model.base.errors import Fault
from netdesigner.model.carriers import CARRIERS
from netdesigner.model.carriers.figures import LOADING
from netdesigner.model.design import BuiltLink, Design, fits, work_of
from netdesigner.model.dossier import Background
from netdesigner.model.records import WORKS
from netdesigner.model.verification import Check
from netdesigner.views.drops import Drops, drops_of
from netdesigner.views.place_names import place_name

COLOURINGS = {
    "auto": "Automatic",
    "plain": "One colour",
    "source": "Source",
    "feeder": "Feeder",
    "utilisation": "Utilisation",
    "type": "Link type",
    "drop": "Drop",
    "work": "New, replaced or kept",
}
# The order in which designs use the theme's series. Orange is last, as demand nodes are orange.
_SERIES_ORDER = (0, 2, 3, 6, 5, 4, 7, 1)
_LOAD_BANDS = ((0.5, "Up to 50% full"), (0.75, "50–75%"), (0.9, "75–90%"), (np.inf, "Over 90%"))
# The ends of the bands of drop, as shares of the limit.
_DROP_BANDS = (0.25, 0.5, 0.75, 1.0)


class _RampStep(NamedTuple):
    """An index into the theme's `ramp`. A `cool` ramp ends short of red, which marks a breach."""

    step: int
    cool: bool = False

    def colour(self, theme: Theme) -> str:
        if not self.cool:
            return theme.ramp[self.step]
        low, middle, high, _ = theme.ramp
        return (low, middle, mixed(middle, high, 0.55).name(), high)[self.step]


class _Names:
    """Ids, with their rows in the index that was asked for last. Most edits keep the index."""

    def __init__(self, names: list[str]) -> None:
        self._names = names
        self._latest: tuple[object, np.ndarray] = None, np.empty(0, np.intp)

    def rows(self, index: dict[str, int]) -> np.ndarray:
        """The row of each name, or -1 for one that is no longer in the network."""
        known, rows = self._latest
        if known is not index:
            rows = np.fromiter(map(index.get, self._names, repeat(-1)), np.intp, len(self._names))
            self._latest = index, rows
        return rows


class _Size(NamedTuple):
    """A share of the way along the theme's `sizes`."""

    share: float


# A category's number, a step of the ramp, a size, or the name of one of the theme's colours.
_ColourKey = int | _RampStep | _Size | str
# A group before it is matched to a scene: label, colour, link ids, their start nodes and flows.
_Class = tuple[str, _ColourKey, _Names, _Names, np.ndarray]
# A cache of the last design's classes, since most edits do not change the design.
_classes: list[tuple[Design, Design | None, tuple[str, ...], list[_Class]]] = []


@dataclass(frozen=True)
class Overlay:
    """A design to show in place of the result.

    With `baseline`, links are drawn as added (only in `design`), removed (only in `baseline`) or
    kept. `caption` is shown over the canvas, with a button that puts the overlay away.
    """

    design: Design
    baseline: Design | None = None
    caption: str = ""


class Group(NamedTuple):
    """Built links that share a colour and an entry in the legend.

    `links` are rows of the scene. `forward` is true where flow runs from a link's start to its end.
    """

    label: str
    colour_key: _ColourKey
    links: np.ndarray
    flows: np.ndarray
    forward: np.ndarray

    def colour(self, theme: Theme) -> str:
        key = self.colour_key
        if isinstance(key, _RampStep):
            return key.colour(theme)
        if isinstance(key, _Size):
            return theme.size_colour(key.share)
        return theme.colour(
            key if isinstance(key, str) else _SERIES_ORDER[key % len(_SERIES_ORDER)]
        )


@dataclass(frozen=True, eq=False)
class Picture:
    """`baseline` is a design to compare with, as in Overlay, and `colour_by` is of COLOURINGS.

    `names`, `flows`, `candidates` and `site` say whether to draw the labels of nodes, those of
    links, the candidates and the site. `node_labels` and `link_labels` are choices of `captions`.
    `check` has the true drops. With `marks`, it shows a round, and `design` is the best so far.
    The places of the `faults` are marked.
    """

    scene: Scene
    design: Design | None = None
    baseline: Design | None = None
    stale: bool = False
    colour_by: str = "auto"
    background: Background | None = None
    names: bool = True
    flows: bool = True
    candidates: bool = True
    check: Check | None = None
    site: bool = True
    node_labels: str = "auto"
    link_labels: str = "auto"
    marks: RoundMarks | None = None
    faults: tuple[Fault, ...] = ()

    @property
    def link_labelling(self) -> str:
        if self.link_labels != "auto":
            return self.link_labels
        if self.scene.is_town and self.scene.network.link_types:
            return "type"
        return "flow" if self.scene.network.diversity is None else "peaks"

    @cached_property
    def colouring(self) -> str:
        network = self.scene.network
        if self.marks is not None:
            return "plain"
        if self.colour_by != "auto":
            return self.colour_by
        if self.drops is not None:
            return "drop"
        return "type" if network.link_types else "source" if len(network.sources) > 1 else "plain"

    @cached_property
    def drops(self) -> Drops | None:
        return None if self.marks else drops_of(self.scene.network, self.design, self.check)

    @cached_property
    def worst_node(self) -> np.ndarray:
        """The row of the node with the highest drop, if there is one to mark."""
        marked = self.drops is not None and not self.stale and self.baseline is None
        return self.scene.node_rows([self.drops.worst] if self.drops and marked else [])

    @cached_property
    def idle(self) -> np.ndarray:
        """For each node, whether it is a customer left unserved or a source left unopened."""
        scene, design = self.scene, self.design
        idle = np.zeros(len(scene.points), np.bool_)
        if design is not None and design.source_costs is not None:
            idle[scene.roles == SOURCE] = True
            idle[scene.node_rows(design.supplied)] = False
        if design is not None:
            idle[scene.node_rows(design.unserved)] = True
        return idle

    @cached_property
    def groups(self) -> list[Group]:
        """The built links that are still in the network, by colour."""
        if self.design is None:
            return []
        scene, network = self.scene, self.scene.network
        names = [node.id for node in network.sources] if self.colouring == "source" else []
        if self.colouring == "type":
            names += self._sizes or network.type_by_id
        key = (self.colouring, *names, str(bool(self._sizes)))
        if self.colouring == "source":
            key += tuple(self._source_names.values())
        if self.colouring == "work":
            key += tuple(f"{mark} {rows.tobytes()!r}" for mark, rows in self.marked.items())
        if self.colouring == "drop":
            key += (*self._drop_bands, str(self.check is None))
        if self.colouring == "utilisation":
            key += (str(self.check is None),)
        cached = _classes[0] if _classes else None
        if not (
            cached and cached[0] is self.design and cached[1] is self.baseline and cached[2] == key
        ):
            cached = (self.design, self.baseline, key, self._classify(self.design, names))
            _classes[:] = [cached]
        groups = []
        for label, colour_key, ids, starts, flows in cached[3]:
            rows = ids.rows(network.link_index)
            if (kept := rows >= 0).any():
                forward = scene.ends[rows[kept], 0] == starts.rows(network.node_index)[kept]
                groups.append(Group(label, colour_key, rows[kept], flows[kept], forward))
        return groups

    @cached_property
    def removed(self) -> np.ndarray:
        """The rows of the links that are in the baseline but not in the design."""
        kept = self.design.by_id if self.design else {}
        earlier = self.baseline.by_id if self.baseline else {}
        return self.scene.link_rows(name for name in earlier if name not in kept)

    @cached_property
    def marked(self) -> dict[str, np.ndarray]:
        """The rows of the links that are kept, replaced, retired or at fault, by their mark."""
        is_plain = self.stale or self.baseline is not None or self.marks is not None
        if self.design is None or is_plain:
            return {}
        return works.marked_links(self.scene, self.design, self.faults)

    @cached_property
    def faulty_nodes(self) -> np.ndarray:
        return self.scene.node_rows({name for fault in self.faults for name in fault.nodes})

    @cached_property
    def bold(self) -> np.ndarray:
        """The rows of the emphasised links: built, removed, or with a status."""
        marked = self.scene.status != OPTIONAL
        marked[np.concatenate((self.removed, *(group.links for group in self.groups)))] = True
        return np.flatnonzero(marked)

    @cached_property
    def bold_segments(self) -> np.ndarray:
        return self.scene.pieces(self.bold)[0]

    @cached_property
    def strokes(self) -> dict[Any, Any]:
        """What painting has worked out for this picture, and can use again in the next frame."""
        return {}

    def widths(self, flows: np.ndarray, frame: Frame) -> np.ndarray:
        """The width in pixels of a built link with each of these flows."""
        if self.marks is not None:
            return np.full(len(flows), LINE_WIDTH * max(frame.size, 0.5))
        share = flows / (self.largest_flow or 1)
        boldness = np.clip(frame.room / 48, 0.45, 1) ** 0.7
        if self.scene.is_town:  # Most of its mains carry little, and must still stand out.
            share = np.sqrt(share)
        return np.maximum(1, np.round((2 + 5.5 * share) * boldness * 2) / 2)

    def extent(self, whole: bool = False) -> np.ndarray:
        """The points that a fitted view holds: the design's, if that is much the smaller part."""
        scene = self.scene
        every = np.concatenate((scene.extent(), self.bold_segments.ravel()))
        if self.background is not None:
            every = np.concatenate((every, background_corners(self.background, scene)))
        if whole or self.marks or not self.groups:
            return every
        built = np.concatenate((self.removed, *(group.links for group in self.groups)))
        design = np.concatenate((scene.pieces(built)[0].ravel(), scene.points[self.idle]))
        sizes = [np.hypot(np.ptp(part.real), np.ptp(part.imag)) for part in (design, every)]
        return design if 0 < sizes[0] < 0.8 * sizes[1] else every

    @cached_property
    def _source_names(self) -> dict[str, str]:
        network = self.scene.network
        return {node.id: place_name(network, node.id) for node in network.sources}

    @cached_property
    def _sizes(self) -> list[str]:
        """The types in the design from the smallest up, if the catalogue has such an order."""
        link_types = self.scene.network.link_types
        if self.design is None or self.colouring != "type" or len(link_types) < 3:
            return []
        for measure in (*(each.size_field for each in CARRIERS.values()), "capacity"):
            sizes = {link_type.id: getattr(link_type, measure) for link_type in link_types}
            if sum(size is None for size in sizes.values()) <= 1:  # The largest may have no limit.
                used = {link.type for link in self.design.links}
                return sorted(filter(used.__contains__, sizes), key=lambda k: sizes[k] or np.inf)
        return []

    @cached_property
    def _feeders(self) -> dict[str, tuple[int, str]]:
        """For each built link, the number of its feeder and the node that this first reaches."""
        found: dict[str, tuple[int, str]] = {}
        if self.design is None:
            return found
        onward = defaultdict(list)
        for link in self.design.links:
            onward[link.start].append(link)
        heads = []
        for source in self.design.supplied:
            links = onward[source]
            # Where one link leaves the source, the feeders start at the first fork.
            while len(links) == 1 and onward[links[0].end]:
                links = onward[links[0].end]
            heads += links
        for count, head in enumerate(sorted(heads, key=lambda link: -link.flow)):
            waiting = [head]
            while waiting:
                found[(link := waiting.pop()).id] = count, head.end
                waiting += onward[link.end]
        return found

    @cached_property
    def largest_flow(self) -> float:
        return max((float(group.flows.max()) for group in self.groups), default=0.0)

    @cached_property
    def _drop_bands(self) -> list[str]:
        if (drops := self.drops) is None:
            return []
        first, *rest = (number(share * drops.limit, 3, drops.unit) for share in _DROP_BANDS)
        return [f"Drop up to {first}", *(f"to {end}" for end in rest)]

    def _classify(self, design: Design, names: list[str]) -> list[_Class]:
        ranks, members = {name: at for at, name in enumerate(names)}, defaultdict(list)
        for link in design.links:
            members[self._class_of(link, ranks)].append(link)
        if self.colouring == "drop" and members and (first := min(members))[1].startswith("to "):
            members[first[0], f"Drop up {first[1]}", first[2]] = members.pop(first)
        has_red = any(key == "error" for _, _, key in members)
        return [
            (
                label,
                key._replace(cool=has_red) if isinstance(key, _RampStep) else key,
                _Names([link.id for link in links]),
                _Names([link.start for link in links]),
                np.array([link.flow for link in links]),
            )
            for (_, label, key), links in sorted(members.items(), key=lambda item: item[0][:2])
        ]

    def _loading(self, link: BuiltLink) -> tuple[float, float] | None:
        """The share of its rating that the link uses, and the most that it may; true if known."""
        if self.check is None or self.check.failure is not None:
            return None if link.utilisation is None else (link.utilisation, 1.0)
        if (percent := self.check.links.get(link.id, {}).get(LOADING.name)) is None:
            return None
        limit = next((each.limit for each in self.check.limits if each.quantity == LOADING), 100.0)
        return percent / 100, limit / 100

    def _class_of(self, link: BuiltLink, ranks: dict[str, int]) -> tuple[int, str, _ColourKey]:
        """The link's group: its position in the legend, its label and its colour."""
        if self.baseline is not None:
            return (0, "Kept", "accent") if link.id in self.baseline.by_id else (1, "Added", 1)
        if self.colouring == "source" and link.source in ranks:
            rank = ranks[link.source]
            return rank, f"From {self._source_names[link.source]}", rank
        if self.colouring == "type" and link.type is not None and link.type in ranks:
            rank = ranks[link.type]
            return rank, link.type, _Size((rank + 0.5) / len(ranks)) if self._sizes else rank
        if self.colouring == "work":
            rank = WORKS.index(work := work_of(self.scene.network, link))
            return rank, work.capitalize(), ("accent", "warning", "muted")[rank]
        if self.colouring == "feeder":
            if link.id not in self._feeders:
                return -1, "Trunk", "text"
            rank, node = self._feeders[link.id]
            return rank, f"Feeder to {node}", rank
        if self.colouring == "utilisation":
            if (loading := self._loading(link)) is None:
                return 9, "No capacity limit", "muted"
            if not fits(*loading) and not (self.check and self.check.holds):
                return 8, "Overloaded", "error"
            at = next(at for at, band in enumerate(_LOAD_BANDS) if loading[0] <= band[0])
            return at, _LOAD_BANDS[at][1], _RampStep(at)
        if self.colouring == "drop" and (drops := self.drops) is not None:
            for at, share in enumerate(_DROP_BANDS):
                if fits(drops.at[link.end], share * drops.limit):
                    return at, self._drop_bands[at], _RampStep(at)
            return 8, "Over the limit", "error"
        return len(ranks), "Built", "accent"


_decoded: list[tuple[bytes, QImage]] = []


def background_image(background: Background) -> QImage:
    """The decoded image, which is null if the bytes are not one. The last one is remembered."""
    for data, image in list(_decoded):
        if data is background.image:
            return image
    image = QImage.fromData(background.image)
    _decoded[:] = [(background.image, image)]
    return image


def background_corners(background: Background, scene: Scene) -> np.ndarray:
    """The image's top left and bottom right corners, in scene coordinates."""
    x, y = background.x, background.y
    corners = ((x, y), (x + background.width, y - background.height))
    return np.array([scene.to_plane(corner) for corner in corners])

"""Keeping a network's links out of its obstacles."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from netdesigner.model.base.errors import Fault
from netdesigner.model.base.wording import named, quoted
from netdesigner.model.geo.geometry import Line
from netdesigner.model.geo.ground import Ground, ground_lengths, level_of, linestrings
from netdesigner.model.geo.site import polygons
from netdesigner.model.network import Network
from netdesigner.model.records import Link

if TYPE_CHECKING:
    from netdesigner.model.geo.detours import Obstacles


def course_of(network: Network, link: Link) -> Line:
    """The points that the link runs through; none if an end has no position."""
    start, end = network.node(link.start).position, network.node(link.end).position
    if start is None or end is None:
        return ()
    return (start, *(point for point in link.geometry or () if point not in (start, end)), end)


def obstacles_of(network: Network) -> tuple[Ground, "Obstacles"]:
    from netdesigner.model.geo.detours import Obstacles

    ground = Ground(network.crs, network.site.obstacles[0].area[0][0])
    return ground, Obstacles.on(ground, network.site.obstacles)


def trespasses(network: Network) -> list[Fault]:
    """For each obstacle that links pass through: a sentence, and those links.

    A link that is already there, is forbidden, or is a bridge or a tunnel does no harm.
    """
    if not network.site.obstacles:
        return []
    courses = {
        link.id: course
        for link in network.links
        if link.status in ("optional", "required") and not level_of(link.extra)
        if (course := course_of(network, link))
    }
    (ground, obstacles), names = obstacles_of(network), list(courses)
    inside = defaultdict(list)
    for link, at in obstacles.hits(linestrings(ground.flat([*courses.values()]))).T.tolist():
        inside[at].append(names[link])
    return [
        Fault(
            f"The obstacle {quoted(network.site.obstacles[at].name or at + 1)} lies in the way of "
            f"{named('link', links, 6)}.",
            links=tuple(links),
        )
        for at, links in sorted(inside.items())
    ]


def led_round(network: Network, links: Sequence[Link]) -> list[Link | None]:
    """The links, each by the shortest way round the obstacles; None where there is no way.

    A way round keeps out of buildings too, if it can. A link that passes through no obstacle stays
    as it is. A length grows as the line does.
    """
    found: list[Link | None] = list(links)
    if not network.site.obstacles:
        return found
    ground, obstacles = obstacles_of(network)
    courses = [course_of(network, link) for link in links]
    flat, with_buildings = ground.flat(courses), None
    for at in dict.fromkeys(obstacles.hits(linestrings(flat))[0].tolist()):
        link, old = links[at], courses[at]
        if (way := obstacles.way(*(ends := (flat[at][0], flat[at][-1])))) is None:
            found[at] = None
            continue
        if network.site.footprints:
            if with_buildings is None:
                areas = (tuple(ground.flat(area)) for area in network.site.footprints)
                with_buildings = obstacles.with_buildings(polygons(areas))
            way = with_buildings.way(*ends) or way
        new = (old[0], *ground.on_map([way])[0][1:-1], old[-1])
        before, after = ground_lengths([old, new], network.crs)
        rule = link.length_rule if link.length_rule == "straight" else None
        length = link.length * after / before if before else link.length
        found[at] = replace(link, length=length, length_rule=rule, geometry=new)
    return found


def go_round(network: Network, names: Collection[str]) -> Network:
    """Lead these links round the obstacles, and forbid those that have no way round."""
    chosen = [link for link in network.links if link.id in names]
    new = {
        link.id: led or replace(link, status="forbidden")
        for link, led in zip(chosen, led_round(network, chosen), strict=True)
    }
    return replace(network, links=[new.get(link.id, link) for link in network.links])


def without_a_way(before: Network, after: Network) -> str:
    """What `go_round` had to forbid, as a sentence; empty if nothing."""
    pairs = zip(before.links, after.links, strict=True)
    lost = [new.id for old, new in pairs if new.status != old.status]
    return f"There is no way round for {named('link', lost, 6)}, now forbidden." if lost else ""


def forbid(network: Network, names: Collection[str]) -> Network:
    links = [replace(k, status="forbidden") if k.id in names else k for k in network.links]
    return replace(network, links=links)

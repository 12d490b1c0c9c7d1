"""A made-up town as OpenStreetMap would have it, for tests and benchmarks."""

import math
import random
from xml.sax.saxutils import quoteattr

CENTRE = 9.0, 50.0


def degrees(x, y):
    """The position that lies so many metres east and north of the centre."""
    return CENTRE[0] + x / 71_696, CENTRE[1] + y / 111_229


class Extract:
    """Positions are in metres. Ways that pass through one position share its node."""

    def __init__(self):
        self.nodes, self.ways, self.relations, self._at = [], [], [], {}

    def node(self, x, y, **tags):
        if tags or (x, y) not in self._at:
            lon, lat = degrees(x, y)
            self._at[x, y] = number = len(self.nodes) + 1
            self.nodes.append(
                f'<node id="{number}" lat="{lat:.7f}" lon="{lon:.7f}">{_tags(tags)}</node>'
            )
        return self._at[x, y]

    def way(self, *points, **tags):
        refs = "".join(f'<nd ref="{self.node(*point)}"/>' for point in points)
        self.ways.append(f'<way id="{len(self.ways) + 1}">{refs}{_tags(tags)}</way>')
        return len(self.ways)

    def box(self, x, y, width=10, height=10, **tags):
        right, top = x + width, y + height
        return self.way((x, y), (right, y), (right, top), (x, top), (x, y), **tags)

    def multipolygon(self, outer, inner, **tags):
        members = "".join(
            f'<member type="way" ref="{ref}" role="{role}"/>'
            for ref, role in ((outer, "outer"), (inner, "inner"))
        )
        tags = _tags(tags | {"type": "multipolygon"})
        self.relations.append(
            f'<relation id="{len(self.relations) + 1}">{members}{tags}</relation>'
        )

    def text(self, order=("nodes", "ways", "relations")):
        body = "\n".join(line for kind in order for line in getattr(self, kind))
        return f'<?xml version="1.0" encoding="UTF-8"?>\n<osm version="0.6">\n{body}\n</osm>\n'


def _tags(tags):
    """Two underscores stand for a colon, as in building__levels."""
    return "".join(
        f'<tag k="{key.replace("__", ":")}" v={quoteattr(str(value))}/>'
        for key, value in tags.items()
    )


def town(buildings, seed=1):
    """Bent blocks of twelve houses, with a plant called Plant, a railway, a river and lamps."""
    chance, extract = random.Random(seed), Extract()
    across = math.ceil(math.sqrt(buildings / 12))

    def at(column, row):
        x, y = 130 * column, 85 * row
        return round(x + 30 * math.sin(y / 260), 2), round(y + 25 * math.sin(x / 330), 2)

    for line in range(across + 1):
        kind = "secondary" if line % 5 == 0 else "residential"
        for step in range(across):
            thirds = [step + part / 3 for part in range(4)]
            extract.way(*(at(t, line) for t in thirds), highway=kind, name=f"Row {line}")
            extract.way(*(at(line, t) for t in thirds), highway=kind, name=f"Lane {line}")
        extract.node(*at(line + 0.03, 0.05), highway="street_lamp")
    for number in range(buildings):
        (row, column), (side, plot) = divmod(number // 12, across), divmod(number % 12, 6)
        x, y = at(column + 0.1 + plot * 0.14, row + (0.72 if side else 0.12) + chance.random() / 25)
        tags = {"building": chance.choice(["house", "house", "yes", "apartments"])}
        tags |= {"building__levels": chance.randint(1, 4), "addr__housenumber": number % 12 + 1}
        extract.box(x, y, chance.uniform(8, 13), chance.uniform(8, 12), **tags)
    extract.box(-45, 20, 25, 30, building="industrial", name="Plant")
    extract.way(at(-1, 0.5), at(across + 1, 0.5), railway="rail")
    extract.way(at(-0.6, -1), at(-0.6, across + 1), waterway="river")
    return extract

"""A made-up town for pictures, as the GeoJSON that a planner might bring."""

import cmath
import json
import random
from itertools import pairwise, product
from pathlib import Path

import numpy as np
import shapely

_COLUMNS, _ROWS, _BLOCK = 7, 4, 105
_ORIGIN = 520_000 + 5_900_000j


def write_town(folder: Path) -> list[Path]:
    """Streets, houses, a plant and a pond, in UTM zone 32."""
    chance = random.Random(4)
    corners = [complex(*place) for place in product(range(_COLUMNS), range(_ROWS))]
    sides = [(a, a + step) for a in corners for step in (1, 1j) if a + step in corners]
    # The pond's block is open to the next one, and a few other streets are missing.
    sides = [(a, b) for a, b in sides if (a, b) != (4 + 1j, 4 + 2j) and chance.random() < 0.86]
    streets = [_warped(np.linspace(a, b, 6)) for a, b in sides]
    turn = np.linspace(0, 2 * np.pi, 25)[:-1]
    shore = (0.45 * np.cos(turn) + 0.2j * np.sin(turn)) * (1 + 0.15 * np.sin(3 * turn))
    pond = shapely.Polygon(_points(_warped(4 + 1.5j + shore)))
    lines = [shapely.LineString(_points(street)) for street in streets]
    taken, houses = [pond.buffer(8), *(line.buffer(7) for line in lines)], []
    for street in streets:
        for (start, end), side in product(pairwise(street), (1j, -1j)):
            along = cmath.rect(1, cmath.phase(end - start))
            middle = (start + end) / 2 + along * side * chance.uniform(16, 20)
            half = chance.uniform(4.5, 8), chance.uniform(4, 6)
            ring = [middle + along * complex(half[0] * x, half[1] * y) for x, y in _SQUARE]
            house = shapely.Polygon(_points(ring))
            if chance.random() < 0.62 and not shapely.intersects(house.buffer(2), taken).any():
                taken.append(house)
                houses.append(house)
    plant = shapely.Point(_points(_warped(np.array([-0.35 + 1j]))))
    layers = {
        "streets": [(line, {"highway": "residential"}) for line in lines],
        "buildings": [(house, {"building": "house"}) for house in houses],
        "plant": [(plant, {"id": "Plant", "source": True})],
        "pond": [(pond, {"name": "Pond"})],
    }
    for name, shapes in layers.items():
        features = [
            {"type": "Feature", "geometry": shape.__geo_interface__, "properties": facts}
            for shape, facts in shapes
        ]
        crs = {"type": "name", "properties": {"name": "EPSG:25832"}}
        layer = {"type": "FeatureCollection", "crs": crs, "features": features}
        (folder / f"{name}.geojson").write_text(json.dumps(layer))
    return [folder / f"{name}.geojson" for name in layers]


_SQUARE = (-1, -1), (1, -1), (1, 1), (-1, 1)


def _warped(places: np.ndarray) -> np.ndarray:
    """From the blocks of a grid to metres, with streets that bend."""
    x, y = places.real, places.imag
    bend = 0.2 * np.sin(1.1 * y + 0.5 * x) + 0.24j * np.sin(0.9 * x + 0.4 * y)
    return _ORIGIN + _BLOCK * (places + bend)


def _points(places: np.ndarray | list[complex]) -> list[tuple[float, float]]:
    return [(round(place.real, 2), round(place.imag, 2)) for place in places]

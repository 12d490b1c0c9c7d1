"""Seeded towns and tightly capacitated networks, for the tests and the benchmark."""

import math
import random
from itertools import combinations, pairwise

from netdesigner import Costs, Link, LinkType, Network, Node

# Pipes whose price rises with their bore, and whose capacity rises far faster.
PIPES = [
    LinkType(
        f"DN{bore}",
        install=350 + 6.5 * bore,
        capacity=round(30 * (bore / 20) ** 2.6),
        congestion=4.44e-4 * (bore / 20) ** -6.8,
    )
    for bore in (20, 25, 32, 40, 50, 65, 80, 100, 125, 150, 200, 250, 300, 400, 500)
]


def town(size, seed=0, *, sources=1, services=1, one_way=False, existing=0.0, own_rates=0.0):
    """`size` × `size` crossroads 90 and 70 m apart, with up to four houses along each street.

    A house has links to its `services` nearest streets. `existing` and `own_rates` are shares of
    the streets. Several `sources` have a third more supply between them than is needed.
    """
    rng = random.Random(seed)
    spot = {
        (i, j): complex(90 * i + rng.uniform(-12, 12), 70 * j + rng.uniform(-12, 12))
        for i in range(size)
        for j in range(size)
    }
    # Some streets are missing, but a comb of them keeps the town in one piece.
    streets = [
        ((i, j), other)
        for i, j in spot
        for other, in_comb in (((i + 1, j), j == size // 2), ((i, j + 1), True))
        if other in spot and (in_comb or rng.random() < 0.75)
    ]
    places = {f"J{i}_{j}": at for (i, j), at in spot.items()}
    taps = {street: [] for street in streets}
    demands, links = {}, []

    def join(start, end, **more):
        length = round(abs(places[start] - places[end]), 1)
        links.append(Link(f"L{len(links) + 1}", start, end, length, **more))

    def foot(street, point):
        start, end = spot[street[0]], spot[street[1]]
        share = min(0.95, max(0.05, ((point - start) / (end - start)).real))
        return share, start + share * (end - start)

    for street in streets:
        start, end = spot[street[0]], spot[street[1]]
        near = [s for s in _around(street) if s in taps and s != street]
        for _ in range(rng.randint(0, 4)):
            side = 1j * (end - start) / abs(end - start) * rng.choice([-1, 1]) * rng.uniform(8, 20)
            house, point = (
                f"H{len(demands) + 1}",
                start + rng.uniform(0.1, 0.9) * (end - start) + side,
            )
            places[house], demands[house] = point, round(rng.lognormvariate(2.8, 0.7), 1)
            near.sort(key=lambda other: abs(foot(other, point)[1] - point))
            for number, served in enumerate([street, *near[: services - 1]]):
                tap = f"T{house[1:]}_{number}"
                share, places[tap] = foot(served, point)
                taps[served].append((share, tap))
                join(tap, house, directed=one_way)
    for street, along in taps.items():
        more = {}
        if rng.random() < existing:
            more = {"status": "existing", "types": ["DN80"]}
        elif rng.random() < own_rates:
            more = {"install": rng.uniform(700, 1500)}
        ends = ["J{}_{}".format(*end) for end in street]
        for start, end in pairwise([ends[0], *(tap for _, tap in sorted(along)), ends[1]]):
            join(start, end, **more)
    plants = [(0, size // 2), (size - 1, size // 3), (size // 2, size - 1)][:sources]
    supply = 4 / 3 * sum(demands.values()) / sources if sources > 1 else None
    fed = {"J{}_{}".format(*plant): {"source": True, "supply": supply} for plant in plants}
    nodes = [
        Node(
            name,
            round(at.real, 1),
            round(at.imag, 1),
            demand=demands.get(name, 0),
            **fed.get(name, {}),
        )
        for name, at in places.items()
    ]
    total = sum(demands.values())
    pipes = PIPES[: max(9, 1 + sum(pipe.capacity < total for pipe in PIPES))]
    costs = Costs(transport=0, exponent=3, congestion_per_length=True)
    return Network(nodes, links, costs, link_types=pipes, name=f"Town of {len(demands)} houses")


def _around(street):
    (i, j), _ = street
    return [
        ((a, b), other)
        for a in (i - 1, i, i + 1)
        for b in (j - 1, j, j + 1)
        for other in ((a + 1, b), (a, b + 1))
    ]


def capacitated(count, capacity, seed=0, *, most=1, sources=1, junctions=0.0, types=False):
    """Random points with demands of 1 to `most`, joined to their ten nearest and to each source."""
    rng = random.Random(seed)
    nodes = [
        Node(
            f"n{at}",
            rng.randint(0, 1000),
            rng.randint(0, 1000),
            source=at < sources,
            demand=rng.randint(1, most) * (at >= sources and rng.random() >= junctions),
        )
        for at in range(count + sources)
    ]

    def apart(one, other):
        return round(math.dist(one.position, other.position), 1)

    near = {node: sorted(nodes, key=lambda other: apart(node, other))[:11] for node in nodes}
    links = [
        Link(f"{a.id}-{b.id}", a.id, b.id, apart(a, b), capacity=None if types else capacity)
        for a, b in combinations(nodes, 2)
        if a.source or a in near[b] or b in near[a]
    ]
    kinds = [
        LinkType("thin", install=1, capacity=math.ceil(capacity / 3)),
        LinkType("thick", install=1.5, capacity=capacity),
    ]
    return Network(nodes, links, Costs(transport=0), link_types=kinds * types)

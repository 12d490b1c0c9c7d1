"""A small project that uses every field and awkward names, and ways to damage a file."""

import random
import re
import shutil
from dataclasses import replace

import pytest

from netdesigner.model.design import Choice
from netdesigner.model.dossier import Dossier
from netdesigner.model.network import Network
from netdesigner.model.pricing import price
from netdesigner.model.records import Costs, Link, LinkType, Node, Units
from netdesigner.model.result import Bounds, Result

FORMULA, MARKUP, ACCENTS = "=1+1", "<b>&", "São João"
EAST, NORTH = 500_000, 6_000_000


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


def network(crs="EPSG:25832"):
    def at(x, y):
        return EAST + x, NORTH + y

    bend = (at(300, 400), at(350, 200), at(300, 0))
    nodes = [
        Node(FORMULA, *at(0, 0), source=True, supply=50),
        Node(MARKUP, *at(300, 0), demand=2.5, extra={"owner": "-Ann", "cost": 7}),
        Node(ACCENTS, *at(300, 400), demand=4, transport=3),
        Node("007", *at(0, 400)),
    ]
    links = [
        Link("L1", FORMULA, MARKUP, 300, length_rule="straight", status="existing", capacity=10),
        Link("@2", ACCENTS, MARKUP, 412.5, geometry=bend, types=("thin",)),
        Link("L3", FORMULA, "007", 400, directed=True, install=2, congestion=0.5),
        Link("L4", "007", ACCENTS, 0, status="forbidden"),
        Link("L5", FORMULA, MARKUP, 310),
    ]
    return Network(
        nodes,
        links,
        Costs(install=2, transport=0.5, congestion=0.1, exponent=2.5),
        link_types=[LinkType("thin", capacity=5), LinkType("thick", install=3)],
        name=f"{MARKUP} {ACCENTS}",
        units=Units(length="m", flow="kW", cost="€"),
        crs=crs,
    )


def solved(status="optimal", crs="EPSG:25832"):
    ours = network(crs)
    choices = [Choice("L1", FORMULA, MARKUP, "thick"), Choice("@2", MARKUP, ACCENTS, "thin")]
    design = price(ours, choices)
    total = design.cost.total
    lower = total if status == "optimal" else 0.9 * total
    result = Result(
        status=status,
        stopped_by="gap" if status == "optimal" else "time_limit",
        method="oa",
        design=design,
        lower_bound=lower,
        iterations=3,
        seconds=0.3,
        history=(
            Bounds(1, 0.1, 0.5 * total, None),
            Bounds(2, 0.2, 0.8 * total, 1.2 * total),
            Bounds(3, 0.3, lower, total),
        ),
        fingerprint=ours.fingerprint,
        network=ours,
    )
    return Dossier(ours, result)


def stale():
    dossier = solved()
    return replace(dossier, network=dossier.network.with_costs(congestion=9))


_JUNK = [
    b"", b"-1", b"0", b"1e999", b"1e308", b"nan", b"null", b"true", b"[]", b"{}", b'"', b'""', b"<",
    b"\x00", b"\xff", b"\n", b",", b";", b"9" * 5000, b"[1]", b'"x"', b"1,234", b"\\ud800", b"0.5",
]  # fmt: skip


def damaged(data, seed):
    """The bytes with a few of their words replaced, lines moved, or their end cut off."""
    chance = random.Random(seed)
    for _ in range(chance.choice((1, 1, 2, 3))):
        words = list(re.finditer(rb'"[^"\n]*"|\[[^\[\]]*\]|[\w.+-]+', data))
        lines, kind = data.split(b"\n"), chance.random()
        if kind < 0.7 and words:
            word = chance.choice(words)
            other = chance.choice(_JUNK) if kind < 0.5 else chance.choice(words)[0]
            data = data[: word.start()] + other + data[word.end() :]
        elif kind < 0.9:
            lines[chance.randrange(len(lines))] = chance.choice([b"", *lines])
            data = b"\n".join(lines)
        else:
            data = data[: chance.randrange(len(data) + 1)]
    return data

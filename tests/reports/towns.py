"""Designs with mains and service links, priced without a solve, and what a report of them needs."""

from dataclasses import replace

from PySide6.QtCore import QBuffer
from PySide6.QtGui import QColor, QImage

from netdesigner.model.design import Choice
from netdesigner.model.dossier import Dossier
from netdesigner.model.network import Network
from netdesigner.model.pricing import price
from netdesigner.model.records import Costs, Link, LinkType, Node, Units
from netdesigner.model.report_settings import ReportSettings, with_report_settings
from netdesigner.model.result import Result

LOGO_COLOUR = "#ff00ff"


def designed(places, mains, houses, crs=None, spare=()):
    """`mains` are (start, end, type) from "plant", and each of `houses` is a junction to tap."""
    nodes = [Node(name, *at, source=name == "plant") for name, at in places.items()]
    links = [Link(f"{a}-{b}", a, b, 100) for a, b, *_ in (*mains, *spare)]
    choices = [Choice(f"{a}-{b}", a, b, kind) for a, b, kind in mains]
    for at, tap in enumerate(houses):
        x, y = places[tap]
        nodes.append(Node(f"house {at}", x + 12, y + 12 * (-1) ** at, demand=10))
        links.append(Link(f"service {at}", tap, f"house {at}", 12.3456))
        choices.append(Choice(f"service {at}", tap, f"house {at}", "thin"))
    kinds = [LinkType("thin", install=100, capacity=1e4), LinkType("thick", install=300)]
    units = Units(length="m", flow="kW", cost="EUR")
    network = Network(
        nodes, links, Costs(install=777, transport=0), link_types=kinds, units=units, crs=crs
    )
    result = Result(
        status="feasible",
        stopped_by="user",
        method="oa",
        design=price(network, choices),
        network=network,
        fingerprint=network.fingerprint,
    )
    return Dossier(network, result)


def street(crs=None):
    """The main branches at b, and narrows at c. The junction far away is not used."""
    places = {
        "plant": (0, 0), "a": (100, 0), "b": (200, 0), "c": (300, 0), "d": (400, 0),
        "e": (200, 100), "far": (9000, 9000),
    }  # fmt: skip
    mains = [
        ("plant", "a", "thick"), ("a", "b", "thick"), ("b", "e", "thin"), ("b", "c", "thick"),
        ("c", "d", "thin"),
    ]  # fmt: skip
    return designed(places, mains, "abcde", crs, spare=[("d", "far")])


def town(streets=30, houses=30):
    """Side streets off one main, each narrowing twice, with a house at every junction."""
    places, mains, taps = {"plant": (0, -60)}, [], []
    for row in range(streets):
        places[f"m{row}"] = (0, 60 * row)
        mains.append((f"m{row - 1}" if row else "plant", before := f"m{row}", "thick"))
        for at in range(houses):
            places[name := f"s{row}.{at}"] = (40 * (at + 1), 60 * row)
            mains.append((before, name, "thick" if at // 10 % 2 else "thin"))
            taps.append(before := name)
    return designed(places, mains, taps)


def with_settings(dossier, /, **settings):
    network = with_report_settings(dossier.network, ReportSettings(**settings))
    return replace(dossier, network=network)


def logo():
    image, buffer = QImage(90, 30, QImage.Format.Format_RGB32), QBuffer()
    image.fill(QColor(LOGO_COLOUR))
    image.save(buffer, "PNG")
    return bytes(buffer.data().data())

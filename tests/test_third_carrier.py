"""The recipe "Add a carrier" of docs/architecture.md, followed for a toy: direct current."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any, ClassVar

import openpyxl
import pytest

import netdesigner
from netdesigner import Link, Network, Node, Units
from netdesigner.cli import main
from netdesigner.engineering import setup
from netdesigner.engineering.catalogues import Catalogue, catalogues
from netdesigner.formats.exports.content import sheets
from netdesigner.model import carriers, network
from netdesigner.model.base.fields import validate
from netdesigner.model.carriers.carrier import Carrier, Reported, RunningCost
from netdesigner.model.carriers.figures import worst
from netdesigner.model.carriers.rates import Rates
from netdesigner.model.carriers.settings import limit, margin, present_value_of, setting
from netdesigner.model.records import unknown_keys
from netdesigner.model.verification import Check, Quantity
from netdesigner.reports.registry import FORMATS

DROP, LOSS = Quantity("sag_v", "Sag", "V"), Quantity("wasted_kw", "Wasted", "kW", 3)


@dataclass(frozen=True, slots=True, kw_only=True)
class Direct:
    kind: ClassVar[str] = "direct"
    drop_limit: ClassVar[str] = "max_sag_v"
    drop_unit: ClassVar[str] = "V"

    volts: float = setting("Voltage", "V", "Between the two wires")
    max_sag_v: float | None = limit("Max sag", "V", "From a source to any node")
    loss_value: float = present_value_of("Loss value", "of loss at peak")
    max_loading_percent: float = margin()
    extra: Mapping[str, Any] = unknown_keys()

    def __post_init__(self):
        validate(self)


class DirectCarrier(Carrier[Direct]):
    """Each load draws a constant current, so the approximation is exact."""

    kind, settings = Direct.kind, Direct
    presets = MappingProxyType({"750 V": Direct(volts=750, max_sag_v=30, loss_value=100)})
    title, purpose, built_noun = "Direct current", "Wires are chosen.", "A pair of wires"
    parts = MappingProxyType({"links": ("Wires", "Laying them"), "congestion": ("Waste", "I²R")})
    running_costs = (RunningCost("loss_value", LOSS, "congestion", "its loss"),)
    specified, size_field = ("ohm_per_km",), "amperes"
    assumed = MappingProxyType({})
    quantities, reported = (DROP, LOSS), (Reported("Sag", DROP, "node"),)
    left_out, lost = "converters", LOSS

    def conditions(self, settings):
        return "The wires are cold."

    def drop_exponent(self, settings):
        return 1.0

    def rates(self, settings, offered):
        # Out and back, a kW over a metre drops 2 R / V volts, with R in ohms for each km.
        drops = {values: 2 * values[0] / settings.volts for values in offered}
        value = settings.loss_value / settings.volts
        return {key: Rates(congestion=value * drop, resistance=drop) for key, drop in drops.items()}

    def calculate(self, settings, sources, branches):
        nodes, links = {node.id: {DROP.name: 0.0} for node in sources}, {}
        for branch in branches:
            amperes = 1000 * branch.kw / settings.volts
            drop = amperes * 2 * branch.values[0] * branch.metres / 1000
            nodes[branch.end] = {DROP.name: nodes[branch.start][DROP.name] + drop}
            links[branch.id] = {LOSS.name: drop * amperes / 1000}
        return Check(
            method="Ohm's law",
            node_quantities=(DROP,),
            link_quantities=(LOSS,),
            nodes=nodes,
            links=links,
            totals={LOSS: sum(own[LOSS.name] for own in links.values())},
            limits=worst(DROP, settings.max_sag_v, "node", nodes),
        )

    def usual_catalogue(self, settings):
        return "wires"

    def present_values(self, prices):
        return {"loss_value": prices.of_electricity_at_peak}


@pytest.fixture
def project(monkeypatch, tmp_path, qapp):
    monkeypatch.chdir(tmp_path)
    carrier = DirectCarrier()
    rows = [["thin", 10, 2.0], ["thick", 30, 0.2]]
    wires = Catalogue("Wires", "direct", "Made up.", ["id", "install", "ohm_per_km"], rows)
    # The recipe's three entries.
    monkeypatch.setitem(carriers.CARRIERS, carrier.kind, carrier)
    monkeypatch.setattr(network, "Engineering", carriers.Engineering | Direct)
    monkeypatch.setitem(catalogues(), "wires", wires)
    # These follow from CARRIERS when their modules load, which here has already happened.
    monkeypatch.setattr(setup, "PRESETS", setup.PRESETS | carrier.presets)
    monkeypatch.setattr(sheets, "_QUANTITIES", [*sheets._QUANTITIES, *carrier.quantities])
    farm = Network(
        [Node("hub", 0, 0, source=True), Node("barn", 300, 0, demand=30)],
        [Link("L1", "hub", "barn", 300)],
        units=Units(length="m", flow="kW"),
        crs="EPSG:3857",
    )
    return netdesigner.set_up(farm, "direct", volts=600)


def test_it_is_set_up_solved_and_checked(project):
    tight = netdesigner.solve(project)
    assert (tight.status, tight.links[0].type, tight.check.holds) == ("optimal", "thick", True)
    assert tight.check.limits[0].worst == pytest.approx(50 * 2 * 0.2 * 0.3)
    assert tight.check.cost == pytest.approx(tight.cost.total) == 300 * 30 + 100 * 0.3
    loose = netdesigner.solve(netdesigner.set_up(project, "direct", max_sag_v=None))
    assert loose.links[0].type == "thin"


def test_it_is_saved_loaded_and_solved_by_the_command(project, capsys):
    netdesigner.save(project, "a.netdesign")
    assert netdesigner.load("a.netdesign") == project
    assert main(["solve", "a.netdesign", "--json", "--set", "max_sag_v=100"]) == 0
    assert json.loads(capsys.readouterr().out)["links"][0]["type"] == "thin"


def test_it_is_exported_in_every_format_with_its_own_figures(project, tmp_path):
    netdesigner.save(project, "saved.netdesign", netdesigner.solve(project))
    for each in FORMATS:
        if not each.kind:
            netdesigner.export(netdesigner.load("saved.netdesign"), f"a{each.extension}")
    assert "Not considered: converters" in (tmp_path / "a.html").read_text("utf-8")
    assert "wasted_kw" in (tmp_path / "a.csv").read_text("utf-8")
    assert "Sag" in [row[0] for row in openpyxl.load_workbook("a.xlsx")["Limits checked"].values]
    assert netdesigner.import_network("a.gpkg").engineering == project.engineering

"""The dialogs that generate a network, its candidate links or its revenues."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from netdesigner.editing import edits, generators
from netdesigner.editing.candidates import connect
from netdesigner.gui.dialogs.values import Values, ValuesDialog
from netdesigner.gui.text import counted
from netdesigner.model.base import validators
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.fields import Field
from netdesigner.model.network import Network
from netdesigner.model.records import COST_FIELDS, Link

# fmt: off
_SEED = Field("seed", "Seed", "whole", "The same seed gives the same network")
_GRID = (
    Field("rows", "Rows", "whole", "Nodes from top to bottom"),
    Field("columns", "Columns", "whole", "Nodes from left to right"),
    Field("spacing", "Spacing", "number", "The distance between neighbours"),
    Field("share", "Nodes with demand (%)", "number", "Each of them gets a demand of 1"),
    _SEED,
    Field("complete", "Link every pair, at Manhattan lengths", "flag", "As in the dissertation; "
          "otherwise only neighbours are linked"),
)
_RANDOM = (
    Field("count", "Nodes", "whole", "40% of them get a demand of 1 to 10"),
    _SEED,
    next(field for field in COST_FIELDS if field.name == "exponent"),
    Field("heavy", "Heavy congestion", "flag", "Ten times the rate, which is harder to solve"),
)
_CONNECT = (
    Field("rule", "Rule", "choice", "Delaunay links natural neighbours without crossings, and "
          "suits most networks", choices=(("delaunay", "Delaunay triangles"),
          ("nearest", "Nearest neighbours"), ("radius", "Within a radius"),
          ("complete", "Every pair"), ("sources", "From the sources only"))),
    Field("k", "Neighbours", "whole", "How many of its nearest nodes each node is linked to"),
    Field("radius", "Radius", "number", "The longest straight distance that gets a link"),
    Field("length_rule", "Lengths", "choice", "Manhattan adds the distances along x and along y",
          choices=(("straight", "Straight"), ("manhattan", "Manhattan"))),
    Field("from_sources", "Also link each source to every node", "flag",
          "Triangles leave a substation only about six ways out"),
)
# fmt: on


def _seed(values: Values) -> int:
    return int(validators.number(values["seed"], "the seed"))


def ask_grid(parent: QWidget) -> Network | None:
    def make(values: Values) -> Network:
        if validators.number(values["share"], "the share of nodes with demand") > 100:
            raise InputError("the share of nodes with demand must be at most 100%")
        shape = {name: values[name] for name in ("rows", "columns", "spacing", "complete")}
        return generators.grid(**shape, demand_share=values["share"] / 100, seed=_seed(values))

    start = {"rows": 4, "columns": 6, "spacing": 1, "share": 40, "seed": 1, "complete": False}
    purpose = "A grid with its source in the top left corner."
    return ValuesDialog(parent, "New Grid", purpose, _GRID, start, make).run()


def ask_random(parent: QWidget) -> Network | None:
    def make(values: Values) -> Network:
        return generators.geometric(**{**values, "seed": _seed(values)})

    start = {"count": 50, "seed": 1, "exponent": 2, "heavy": False}
    purpose = "Random points in a square, with the source at its centre and Delaunay candidates."
    return ValuesDialog(parent, "New Random Network", purpose, _RANDOM, start, make).run()


def ask_links(
    parent: QWidget, network: Network, nodes: Sequence[str] | None, radius: float
) -> list[Link] | None:
    def unused(values: Values) -> set[str]:
        return {"k", "radius"} - {{"nearest": "k"}.get(values["rule"], values["rule"])}

    def make(values: Values) -> list[Link]:
        return connect(network, nodes=nodes, **values)

    start = {"rule": "delaunay", "k": 4, "radius": radius, "length_rule": "straight"}
    start["from_sources"] = False
    among = f"the {counted(len(nodes), 'selected node')}" if nodes else "all the nodes"
    purpose = f"Add candidate links among {among}. The solver chooses which of them to build."
    return ValuesDialog(parent, "Connect Nodes", purpose, _CONNECT, start, make, unused).run()


def ask_revenue(parent: QWidget, network: Network, names: Sequence[str]) -> Network | None:
    """The network with these customers made optional."""

    def make(values: Values) -> Network:
        if values["rate"] is None:
            raise InputError("give the revenue for a unit of demand")
        return edits.make_optional(network, names, values["rate"])

    units, nodes = network.units, [network.node(name) for name in names]
    rate = next((node.revenue / node.demand for node in nodes if node.revenue is not None), None)
    label = f"Revenue ({units.cost[:10] or 'cost'} per {units.flow[:10] or 'unit of demand'})"
    purpose = (
        f"Make {counted(len(names), 'customer')} optional: each is served only if that pays. "
        "Give the revenue over the project's life, as a present value."
    )
    field = Field("rate", label, "number", "Each gets this, times its demand", blank="")
    return ValuesDialog(parent, "Make Optional", purpose, [field], {"rate": rate}, make).run()


def ask_number(
    parent: QWidget, title: str, purpose: str, label: str, start: float, most: float | None = None
) -> float | None:
    """A number above 0."""

    def make(values: Values) -> float:
        value = validators.number(values["value"], label)
        if not value or value > (most or value):
            raise InputError(
                f"{label} must be above 0" + (f" and at most {most:g}" if most else "")
            )
        return value

    field = Field("value", label, "number", purpose)
    return ValuesDialog(parent, title, purpose, [field], {"value": start}, make).run()

"""A curve of diversity in words and as a chart, and what it makes of a network's peaks."""

from collections.abc import Callable

from netdesigner.model.base.wording import counted, figure
from netdesigner.model.demand.diversity import CURVES, Diversity
from netdesigner.model.loads import NO_LOAD, Load, load_of
from netdesigner.model.network import Network
from netdesigner.views.chart_data import Chart, Curve

Show = Callable[[float, int], str]

_POINTS, _LEAST_RANGE = 60, 2000
# Past this multiple of the curve's factor, a network's own needs explaining.
_NOTABLY_MORE = 1.1


def curve_name(diversity: Diversity | None, show: Show = figure) -> str:
    """The trade's name for it, or else its figures."""
    if diversity is None:
        return "none"
    if diversity.curve is not None:
        return diversity.curve.title
    return f"own figures ({curve_figures(diversity, show)})"


def curve_figures(diversity: Diversity, show: Show = figure) -> str:
    return (
        f"coincidence {show(diversity.coincidence, 6)}, exponent {show(diversity.exponent, 6)}, "
        f"spread {show(diversity.spread, 6)}"
    )


def whole_load(network: Network) -> Load:
    """The load of all its customers together, optional ones included."""
    return sum((load_of(network, node) for node in network.nodes), NO_LOAD)


def effect_of_diversity(network: Network, show: Show = figure) -> str:
    """What one source would have to give to all customers; nothing if there are none."""
    if not (load := whole_load(network)).demand:
        return ""
    peaks, flow = (
        f"{show(value, 4)} {network.units.flow}".rstrip()
        for value in (load.demand, load.design_flow)
    )
    lead = f"The peaks of {counted(load.customers, 'customer')} add up to {peaks}"
    if network.diversity is None:
        return f"{lead}, and the network is sized for that."
    share, even = load.design_flow / load.demand, network.diversity.factor(load.customers)
    words = f"{lead}. Together they need {flow}, or {show(100 * share, 3)}%."
    if share > _NOTABLY_MORE * even:
        words += f" Equal customers would need {show(100 * even, 3)}%, but large or steady "
        words += "ones even out less."
    return words


def factor_chart(network: Network) -> Chart:
    """The factor against the number of equal customers, with a dot for the network's own.

    The other curves of its carrier are faint.
    """
    load, chosen = whole_load(network), network.diversity
    most = max(_LEAST_RANGE, load.customers)
    counts = [most ** (at / _POINTS) for at in range(_POINTS + 1)]

    def points(diversity: Diversity | None) -> tuple[tuple[float, float], ...]:
        return tuple((n, 100 * diversity.factor(n) if diversity else 100.0) for n in counts)

    others = (k.diversity for k in CURVES.values() if k.kind == network.kind)
    curves = [
        Curve("Other curves", points(k), "border", dots="none", width=1.5)
        for k in others
        if k != chosen
    ]
    curves.append(Curve("Equal customers", points(chosen), 0, dots="none", width=2.4))
    if load.demand:
        own = ((load.customers, 100 * load.design_flow / load.demand),)
        curves.append(Curve("This network", own, 1, dot_size=9))
    return Chart("Diversity", "Customers", "Share (%)", tuple(curves), log_x_floor=1)

"""The true calculation of a design, whatever its network carries."""

from dataclasses import replace

from netdesigner.diagnostics.infeasibility import missing_engineering_data
from netdesigner.engineering import heat, power
from netdesigner.model.design import Design
from netdesigner.model.kinds import Heat
from netdesigner.model.network import Network
from netdesigner.model.result import Result
from netdesigner.model.verification import Check


def check_design(network: Network, design: Design) -> Check | None:
    """None for a general network, or one that lacks data. The design must be priced on it."""
    if network.engineering is None or missing_engineering_data(network):
        return None
    if isinstance(network.engineering, Heat):
        return heat.check(network, network.engineering, design)
    return power.check(network, network.engineering, design)


def figure_names() -> tuple[str, ...]:
    """The name of every figure that a check may give a node or a link."""
    every = (*power.AT_NODES, *power.AT_LINKS, *heat.AT_NODES, *heat.AT_LINKS)
    return tuple(dict.fromkeys(quantity.name for quantity in every))


def checked(result: Result) -> Result:
    """The result with its `check`, where it can have one."""
    if result.network is None or result.design is None:
        return result
    return replace(result, check=check_design(result.network, result.design))

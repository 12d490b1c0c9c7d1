"""Pricing and checking a design that the user already has."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

from netdesigner.api import arguments
from netdesigner.api.caller import answering
from netdesigner.diagnostics.infeasibility import require_data
from netdesigner.editing.as_built import replacements_note
from netdesigner.formats.files import PathLike, naming
from netdesigner.model.base.errors import InputError
from netdesigner.model.design import Design
from netdesigner.model.network import Network
from netdesigner.model.result import Result
from netdesigner.solver.evaluation import DEFAULT_SECONDS, evaluate_links
from netdesigner.solver.tracker import StopFlag


def evaluate(
    network: Network,
    design: Result | Design | PathLike | Mapping[str, Any] | Iterable[Any],
    *,
    time_limit: float | None = DEFAULT_SECONDS,
    stop: StopFlag | None = None,
) -> Result:
    """Price and check a given design. Its status is "feasible", or "violated" with `reasons`.

    `design` is a result, its `to_dict()`, the path of a result or a table, a list of link ids, or a
    mapping from link ids to types. A type of None is left open. Open types are chosen at least
    cost, and a route that leaves demand out is completed at least cost, within `time_limit`.

    Raises InputError for links that are unknown, form a loop, or cannot be joined to a source.
    """
    from netdesigner.formats.given_design import from_result, read_design

    with answering() as caller:
        network = arguments.valid_network(network)
        if isinstance(design, str | os.PathLike):
            given = read_design(path := arguments.path_text(design, "design"), network, caller.warn)
            require_data(network)
            with naming(path):
                result = evaluate_links(network, *given, time_limit=time_limit, stop=stop)
        else:
            given = from_result({"links": _links_of(design)})
            result = evaluate_links(network, *given, time_limit=time_limit, stop=stop)
        if note := replacements_note(network, result):
            caller.warn(note)
        return result


def _links_of(design: Any) -> list[Any]:
    """The links of a design in any form, as a result's plain data has them."""
    if isinstance(design, Result):
        if design.design is None:
            raise InputError(f"the result has no design, as it is {design.status}")
        design = design.design
    if isinstance(design, Design):
        design = design.links
    if isinstance(design, Mapping):
        if isinstance(design.get("links"), list):
            return list(design["links"])
        design = design.items()
    if not isinstance(design, Iterable):
        raise InputError(
            f"design must be a result, a path or links, not {arguments.type_of(design)}"
        )
    return list(map(_link_of, design))


def _link_of(link: Any) -> Any:
    if hasattr(link, "id"):  # A built link, or one of the network's.
        is_built = hasattr(link, "type")
        return {"id": link.id, "type": link.type, "from": link.start} if is_built else link.id
    if isinstance(link, tuple | list) and len(link) == 2:
        return {"id": link[0], "type": link[1]}
    return link

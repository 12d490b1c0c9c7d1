"""A result inside a .netdesign file.

It is the result of the contract, plus what is needed to show it after the network has changed.
"""

from dataclasses import replace
from typing import Any

from netdesigner.engineering.verifying import checked
from netdesigner.model.base import validators
from netdesigner.model.base.errors import Fault, InputError
from netdesigner.model.cost import Cost
from netdesigner.model.design import BuiltLink, Design
from netdesigner.model.network import Network
from netdesigner.model.pricing import price, price_as_given
from netdesigner.model.result import STATUSES, STOP_PHRASES, Bounds, Result


def result_to_record(result: Result) -> dict[str, Any]:
    record: dict[str, Any] = result.to_dict() | {"fingerprint": result.problem}
    record.pop("check", None)  # It is calculated again on opening.
    for entry, link in zip(record["links"], result.links, strict=True):
        entry |= {"length": link.length, "source": link.source}
        entry["cost"] = link.cost.saved_amounts
        if link.cost.standing:
            entry["standing"] = link.cost.standing
        if link.capacity is not None:
            entry["capacity"] = link.capacity
    if result.design is not None:
        record |= result.design.node_costs()
    if result.given is not None:
        record["given"] = dict(result.given)
    if result.faults:
        record["faults"] = [fault._asdict() for fault in result.faults]
    return record


def result_from_record(record: Any, network: Network) -> Result:
    """Read a saved result. One that belongs to `network` must price to its saved cost."""
    try:
        result = _parse(record)
    except KeyError as error:
        raise InputError(f"{error} is missing") from None
    except (TypeError, AttributeError):
        raise InputError("it is not laid out as a result") from None
    if result.fingerprint != network.fingerprint:
        return result
    design = result.design and _repriced(result, result.design, network)
    if (
        design
        and result.cost
        and abs(design.cost.total - result.cost.total) > 1e-9 * (result.cost.total)
    ):
        raise InputError("its links do not add up to its cost")
    return checked(replace(result, design=design, network=network))


def _repriced(result: Result, design: Design, network: Network) -> Design:
    if result.status == "violated":
        return price_as_given(network, design.choices)[0]
    # The true calculation has judged these, and may have found room that the model leaves unused.
    is_checked = network.engineering is not None and result.lower_bound is None
    return price(network, design.choices, allow_overload=is_checked)


def _parse(record: Any) -> Result:
    status = validators.one_of(record["status"], "status", STATUSES)
    stop, has_design = record["stopped_by"], status not in ("infeasible", "unknown")
    links = tuple(map(_link, record["links"]))
    return Result(
        status=status,
        stopped_by=None
        if stop is None
        else validators.one_of(stop, "stopped_by", (*STOP_PHRASES,)),
        method=validators.text(record["method"], "method"),
        textbook=validators.flag(record["textbook"], "textbook"),
        design=Design.with_node_costs(links, record) if has_design else None,
        lower_bound=_optional(record["lower_bound"], "lower_bound"),
        iterations=int(validators.number(record["iterations"], "iterations")),
        seconds=validators.number(record["seconds"], "seconds"),
        history=tuple(map(_bounds, record["history"])),
        faults=tuple(map(_fault, record.get("faults", ()))),
        refined=validators.flag(record.get("refined", False), "refined"),
        by_check=validators.flag(record.get("by_check", False), "by_check"),
        given=_given(record["given"]) if "given" in record else None,
        fingerprint=validators.text(record["fingerprint"], "fingerprint"),
    )


def _given(record: Any) -> dict[str, str | None]:
    return {name: own and validators.text(own, "given") for name, own in record.items()}


def _optional(value: Any, name: str) -> float | None:
    return None if value is None else validators.number(value, name)


def _link(record: Any) -> BuiltLink:
    return BuiltLink(
        id=validators.text(record["id"], "id"),
        start=validators.text(record["from"], "from"),
        end=validators.text(record["to"], "to"),
        type=validators.text(record["type"], "type") if "type" in record else None,
        flow=validators.number(record["flow"], "flow"),
        length=validators.number(record["length"], "length"),
        cost=Cost(
            *(validators.number(part, "cost") for part in record["cost"]),
            standing=validators.number(record.get("standing", 0), "standing"),
        ),
        source=validators.text(record["source"], "source"),
        capacity=_optional(record.get("capacity"), "capacity"),
        drop=_optional(record.get("drop"), "drop"),
        demand=_optional(record.get("demand"), "demand"),
        customers=validators.whole(record["customers"], "customers")
        if "customers" in record
        else None,
    )


def _bounds(record: Any) -> Bounds:
    return Bounds(
        int(validators.number(record["iteration"], "iteration")),
        validators.number(record["seconds"], "seconds"),
        _optional(record["lower"], "lower"),
        _optional(record["upper"], "upper"),
    )


def _fault(record: Any) -> Fault:
    nodes, links = (
        tuple(validators.text(n, key) for n in record[key]) for key in ("nodes", "links")
    )
    return Fault(validators.text(record["sentence"], "sentence"), nodes, links)

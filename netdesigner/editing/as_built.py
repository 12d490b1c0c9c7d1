"""What is in the ground: fixing a design as built, and matching built types to a catalogue."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import replace

from netdesigner.editing import edits
from netdesigner.model.base.wording import counted, named
from netdesigner.model.design import Design, work_of
from netdesigner.model.network import Network
from netdesigner.model.records import REPLACED
from netdesigner.model.result import Result
from netdesigner.model.rules.required_links import loops

# The attribute that holds an imported built type, until a catalogue has a type of that name.
BUILT_TYPE_READ = "built type (imported)"


def keep_as_built(network: Network, design: Design) -> Network:
    """The network in which the design's links lie in the ground, and its sites are paid for."""
    links = {link.id: {"status": "existing", "built_type": link.type} for link in design.links}
    opened = (name for name in design.supplied if network.node(name).opening_cost)
    sites = {name: {"opening_cost": 0.0} for name in opened}
    return edits.change(edits.change(network, "links", links), "nodes", sites)


def with_sizes(network: Network, changes: edits.Changes, design: Design) -> edits.Changes:
    """The same changes, in which a link that becomes existing also keeps its type in the design."""
    return {
        name: {"built_type": design.by_id[name].type, **values}
        if values.get("status") == "existing"
        and name in design.by_id
        and design.by_id[name].type in network.type_by_id
        and network.link(name).status != "existing"
        else values
        for name, values in changes.items()
    }


def existing_design(network: Network, names: Collection[str]) -> Mapping[str, str | None]:
    """These links as a given design: each existing one with its built type, the rest left open."""
    links = (link for link in network.links if link.id in names)
    return {link.id: link.built_type if link.status == "existing" else None for link in links}


def carried_types(
    given: Mapping[str, str | None], before: Network | None, network: Network
) -> dict[str, str | None]:
    """A given design after an edit. A link that was given as it lay follows its built type."""
    types = {}
    for name in filter(network.link_index.__contains__, given):
        link, own = network.link(name), given[name]
        old = before.link(name) if before and name in before.link_index else link
        lay_so = old.status == "existing" and own == (old.built_type if before else None)
        if lay_so and link.status == "existing":
            own = link.built_type
        types[name] = own if own in network.type_by_id else None
    return types


def replacements_note(network: Network, result: Result) -> str:
    """A sentence on the existing links that a given design left open, and that are replaced."""
    given = result.given or {}
    chosen = (link for link in result.links if given.get(link.id) is None)
    if not (names := [link.id for link in chosen if work_of(network, link) == REPLACED]):
        return ""
    return (
        f"The design replaces the existing {named('link', names, 4)}, whose type was left open. "
        "To check a link as it lies, give its built type."
    )


def in_service(network: Network, designs: Iterable[Design]) -> set[str]:
    """The existing links that are in use.

    That is all of them, unless they form a loop. Then it is those of the first of these designs
    that has no other links, as after a design with retired links has been kept as built.
    """
    links = [link for link in network.links if link.status == "existing"]
    names = {link.id for link in links}
    if any(True for _ in loops(network, links)):
        return next((set(d.by_id) for d in designs if d.links and d.by_id.keys() <= names), names)
    return names


def _bare(name: str) -> str:
    return "".join(name.casefold().replace("×", "x").split()).removeprefix("dn").lstrip("-")


def with_built_types(network: Network, say: Callable[[str], object]) -> Network:
    """Give each link the type that its import named, whatever the letter case, spaces or "DN"."""
    waiting = [k for k in network.links if BUILT_TYPE_READ in k.extra and not k.built_type]
    if not waiting or not network.link_types:
        return network
    alike, links, unknown = defaultdict(list), list(network.links), []
    for name in network.type_by_id:
        alike[_bare(name)].append(name)
    for link in waiting:
        extra = dict(link.extra)
        read = str(extra.pop(BUILT_TYPE_READ))
        if len(found := [read] if read in network.type_by_id else alike[_bare(read)]) == 1:
            links[network.link_index[link.id]] = replace(link, built_type=found[0], extra=extra)
        else:
            unknown.append(read)
    if unknown:
        say(
            f"The catalogue lacks the built {named('type', dict.fromkeys(unknown), 6)}, "
            f"which leaves the type of {counted(len(unknown), 'link')} unknown."
        )
    return replace(network, links=links)

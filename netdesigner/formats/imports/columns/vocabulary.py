"""The words that people put in cells for yes and no, a node's role and a link's status."""

from collections.abc import Mapping
from typing import Any, TypeVar

from netdesigner.formats.imports.layer import Unreadable, as_text
from netdesigner.model.errors import InputError
from netdesigner.model.wording import quoted

T = TypeVar("T")


def _table(*meanings: tuple[T, str]) -> dict[str, T]:
    return {word: meaning for meaning, spellings in meanings for word in spellings.split(", ")}


FLAGS = _table(
    (
        True,
        "true, yes, y, t, 1, 1.0, 1,0, x, ✓, "
        "wahr, ja, sim, verdadeiro, oui, vrai, si, sí, verdadero",
    ),
    (False, "false, no, n, f, 0, 0.0, 0,0, -, falsch, nein, não, nao, falso, non, faux"),
)
ROLE_WORDS = _table(
    ("source", "source, producer, plant, supply, root, depot, slack, reservoir, erzeuger, fonte"),
    ("junction", "junction, fork, steiner, pole"),
    ("node", "consumer, customer, demand, load, building, sink, terminal, node, house, village"),
)
STATUS_WORDS = _table(
    ("optional", "optional, candidate, new, proposed"),
    ("existing", "existing, installed"),
    ("required", "required, mandatory"),
    ("forbidden", "forbidden, prohibited"),
)


def spelled(cell: Any) -> str:
    return "" if isinstance(cell, Unreadable) else as_text(cell).strip().casefold()


def meaning(cell: Any, table: Mapping[str, T], header: str, expected: str) -> T:
    if (word := spelled(cell)) not in table:
        raise InputError(f"{quoted(header)} must be {expected}, not {quoted(as_text(cell))}")
    return table[word]

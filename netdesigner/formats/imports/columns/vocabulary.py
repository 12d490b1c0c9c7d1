"""The words of resources/vocabulary.toml, by which headers, cells and layer names are known."""

import re
import tomllib
import unicodedata
from collections.abc import Mapping
from functools import cache, lru_cache
from typing import Any, TypeVar

from netdesigner.formats.imports.layer import Unreadable, as_text
from netdesigner.model.base.bundled import resource
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.wording import quoted

T = TypeVar("T")

LANGUAGES = tomllib.loads(resource("vocabulary.toml").read_text("utf-8"))
BRACKETS = re.compile(r"[\[(]((?:[^\[\]()]|\([^\[\]()]*\))*)[\])]")
_CAMEL_CASE = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z]|ID|[kKM]W)")
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
# A term of this many letters is looked for inside words too, as "bedarf" is in "Strombedarf".
_STEM = 5


def plain(text: str) -> str:
    """Lower case without accents, and with a space inside "FromNode"."""
    letters = unicodedata.normalize("NFKD", text[:200])
    unaccented = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return _CAMEL_CASE.sub(" ", unaccented).casefold().replace("œ", "oe")


@lru_cache(maxsize=4096)
def words(header: str) -> tuple[str, ...]:
    """The plain words outside any brackets: "FromNode [m]" is from, node."""
    return tuple(re.findall(r"[^\W\d_]+|\d+", plain(BRACKETS.sub(" ", header[:200]))))


def joined(text: str) -> str:
    return "".join(words(text))


@cache
def terms(section: str, key: str) -> dict[str, int]:
    """A list's terms in all languages, without spaces, each with its best place in a list."""
    places: dict[str, int] = {}
    for language in LANGUAGES.values():
        for place, term in enumerate(language.get(section, {}).get(key, "").split(",")):
            for spelling in filter(None, (joined(term), joined(term.translate(_UMLAUTS)))):
                places[spelling] = min(place, places.get(spelling, place))
    return places


@lru_cache(maxsize=4096)
def mentions(header: str, key: str) -> bool:
    """Whether the header holds one of the terms under `words` in the vocabulary."""
    return any(
        term == word or (len(term) >= _STEM and term in word)
        for word in words(header)
        for term in terms("words", key)
    )


@lru_cache(maxsize=4096)
def names_route(name: str) -> bool:
    """Whether a layer is called "Roads" or "Ringstraße". "Production" only holds "duct"."""
    return any(
        term in (word, word.removesuffix("s"))
        or (len(term) > 3 and word.startswith(term))
        or (len(term) >= _STEM and term in word)
        for word in words(name)
        for term in terms("cells", "route")
    )


@lru_cache(maxsize=4096)
def names_obstacle(name: str) -> bool:
    """Whether a layer, or the type of a feature, is called "Obstacles" or "Sperrflächen"."""
    return any(term in joined(name) for term in terms("cells", "obstacle"))


def _cell_words(*keys: str) -> dict[str, str]:
    return {term: key for key in keys for term in terms("cells", key)}


FLAGS = (
    {term: key == "yes" for term, key in _cell_words("yes", "no").items()}
    | dict.fromkeys(("1", "1.0", "1,0", "x", "✓"), True)
    | dict.fromkeys(("0", "0.0", "0,0", "-"), False)
)
ROLE_WORDS = _cell_words("source", "junction", "node")
STATUS_WORDS = _cell_words("optional", "existing", "required", "forbidden")


def marks_existing(header: str) -> bool:
    """Whether the column is called "existing", and so holds yes or no in place of a status."""
    return STATUS_WORDS.get(joined(header)) == "existing"


@lru_cache(maxsize=256)
def names_existing(name: str) -> bool:
    """Whether a layer is called "existing_pipes". Existing roads hold nothing that can be used."""
    found = words(name)
    said = any(STATUS_WORDS.get(word) == "existing" for word in found)
    return said and any(w.startswith(term) for w in found for term in terms("cells", "conduit"))


def spelled(cell: Any) -> str:
    """A cell as the tables above spell it."""
    text = "" if isinstance(cell, Unreadable) else as_text(cell).strip()
    return joined(text) if text.replace(" ", "").isalpha() else text.casefold()


def meaning(cell: Any, table: Mapping[str, T], header: str, expected: str) -> T:
    if (word := spelled(cell)) not in table:
        raise InputError(f"{quoted(header)} must be {expected}, not {quoted(as_text(cell))}")
    return table[word]

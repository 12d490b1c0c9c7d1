"""SteinLib .stp and PACE .gr files.

`read_steinlib(path)` returns the Network in one call. For any other format, or several files, the
one call is `netdesigner.import_network(paths, **options)`.
"""

import re
from collections import Counter
from collections.abc import Callable
from itertools import islice
from pathlib import Path

from netdesigner.formats.files import PathLike, naming, read_bytes
from netdesigner.formats.progress import tracked
from netdesigner.formats.text import decode
from netdesigner.model.base import validators
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.size_limits import MAX_LINKS, validate_counts
from netdesigner.model.base.wording import counted, named, quoted
from netdesigner.model.geo.geometry import Point
from netdesigner.model.network import Network
from netdesigner.model.records import Costs, Link, Node

_LINE = re.compile(r"([^\r\n]*)(?:\r\n?|\n|$)")
_LINK_ROW = re.compile(r"[\r\n][ \t]*[EeAa][ \t]")
_COUNTS = ("nodes", "edges", "arcs", "terminals")
# These describe the graph or a solution. Any other section may change the problem.
_REMARK_SECTIONS = ("tree decomposition", "solutions", "bestsolution", "finalsolution", "run")

Say = Callable[[str], None]


def read_steinlib(path: PathLike, note: Say = lambda _: None) -> Network:
    """The Steiner problem as a network: installation cost only, and one terminal as source."""
    with naming(path):
        return parse_steinlib(decode(read_bytes(path), note), Path(path).stem, note, note)


def parse_steinlib(text: str, name: str, note: Say, warn: Say) -> Network:
    if any(islice(_LINK_ROW.finditer(text), MAX_LINKS, None)):
        raise InputError(f"its edges are past the limit of {MAX_LINKS:,} links")
    problem = _Problem()
    for number, line in enumerate(tracked(_LINE.finditer(text), "Reading lines"), 1):
        words = line[1].partition("#")[0].lower().split()
        if words == ["eof"]:
            break
        try:
            if words:
                problem.read(words)
        except InputError as error:
            raise InputError(f"line {number}: {error}") from None
    return problem.network(name, note, warn)


class _Problem:
    def __init__(self) -> None:
        self.section: str | None = None
        self.declared: dict[str, int] = {}
        self.links: list[Link] = []
        self.loops = 0
        self.terminals: list[str] = []
        self.root: str | None = None
        self.positions: dict[str, Point] = {}
        self.skipped: Counter[str] = Counter()

    def read(self, words: list[str]) -> None:
        key, values = words[0], words[1:]
        if key == "section":
            self.section = " ".join(values)
        elif key == "end":
            self.section = None
        elif self.section in ("comment", "comments") or key in ("33d32945", "optimal"):
            pass
        elif self.section == "presolve":
            if key == "fixed" and _real(_at_least(values, 1, key)[0], "the fixed cost"):
                raise InputError(
                    f"the Presolve section adds a fixed cost of {values[0]} to every tree, which "
                    "a network cannot hold; delete that line, and add it to the result yourself"
                )
            self.skipped["presolve"] += 1
        elif self.section is None or self.section in _REMARK_SECTIONS:
            self.skipped[self.section or "outside any section"] += 1
        elif self.section not in ("graph", "terminals", "coordinates"):
            raise InputError(
                f"the section {quoted(self.section)} changes the problem in a way that cannot be "
                "imported; delete it to solve the plain Steiner problem"
            )
        elif key in _COUNTS:
            self.declared[key] = _whole(_at_least(values, 1, key)[0], f"the count of {key}")
            validate_counts(self.declared.get("nodes", 0), self.declared_links)
        elif key in ("e", "a"):
            self._link(_at_least(values, 3, key), directed=key == "a")
        elif key == "t" and len(values) < 2:
            self.terminals.append(self._node(_at_least(values, 1, key)[0]))
        elif key == "root":
            self.root = self._node(_at_least(values, 1, key)[0])
        elif key == "dd":
            node, x, y = _at_least(values, 3, key)[:3]
            self.positions[self._node(node)] = _real(x, "x"), _real(y, "y")
        elif self.section == "coordinates":
            self.skipped["coordinates"] += 1
        elif key in ("t", "tp", "rootp"):
            raise InputError(
                "terminals with prizes or weights are another problem, which cannot be imported"
            )
        else:
            raise InputError(f"{quoted(key)} is not a keyword of the {self.section} section")

    @property
    def declared_links(self) -> int:
        return self.declared.get("edges", 0) + self.declared.get("arcs", 0)

    def _node(self, word: str) -> str:
        if "nodes" not in self.declared:
            raise InputError('a "Nodes" line must come first')
        number = _whole(word, "a node")
        if not 1 <= number <= self.declared["nodes"]:
            raise InputError(f"node {number} is not between 1 and {self.declared['nodes']}")
        return str(number)

    def _link(self, values: list[str], directed: bool) -> None:
        start, end = self._node(values[0]), self._node(values[1])
        if len(values) > 3 + directed:
            raise InputError("there are more values than two nodes and a cost")
        length = _real(values[2], "the cost")
        extra = {"reverse cost": _real(values[3], "the reverse cost")} if values[3:] else {}
        if start == end:
            self.loops += 1
        else:
            name = f"L{len(self.links) + 1}"
            self.links.append(Link(name, start, end, length, directed=directed, extra=extra))

    def network(self, name: str, note: Say, warn: Say) -> Network:
        if "nodes" not in self.declared:
            raise InputError('not a SteinLib file: it has no "SECTION Graph" with a "Nodes" line')
        for noun, declared, found in (
            ("edge", self.declared_links, len(self.links) + self.loops),
            ("terminal", self.declared.get("terminals", 0), len(self.terminals)),
        ):
            if declared and declared != found:
                raise InputError(f"it declares {counted(declared, noun)} but lists {found:,}")
        if self.section is not None:
            raise InputError(f"the section {quoted(self.section)} has no END; is the file cut off?")
        source = self.root or next(iter(self.terminals), None)
        if source is not None:
            which = "the root" if self.root else "the first terminal"
            note(f"{which}, node {source}, is the source; each other terminal has demand 1")
        if self.loops:
            note(f"dropped {counted(self.loops, 'loop')} from a node to itself")
        if any(link.extra for link in self.links):
            warn('each "A" row is one one-way link; its fourth number is kept but not used')
        if self.skipped:
            warn(f"skipped lines that do not bear on the tree: {named('section', self.skipped)}")
        served = set(self.terminals) - {source}
        nodes = [
            Node(n, *self.positions.get(n, ()), demand=float(n in served), source=n == source)
            for n in map(str, range(1, self.declared["nodes"] + 1))
        ]
        return Network(nodes, self.links, Costs(transport=0), name=name)


def _at_least(values: list[str], count: int, key: str) -> list[str]:
    if len(values) < count:
        raise InputError(f"{quoted(key.upper())} needs {counted(count, 'value')}")
    return values


def _whole(word: str, name: str) -> int:
    if not (word.isdecimal() and len(word) < 20):
        raise InputError(f"{name} must be a whole number, not {quoted(word)}")
    return int(word)


def _real(word: str, name: str) -> float:
    try:
        value = float(word)
    except ValueError:
        raise InputError(f"{name} must be a number such as 1.5, not {quoted(word)}") from None
    return validators.coordinate(value, name)

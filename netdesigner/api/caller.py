"""Telling a caller what happened: a script by warnings and keywords, a command by its flags."""

import logging
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from netdesigner.model.base.errors import InputError


class Caller(NamedTuple):
    """`warn` hears what needs a look, and `note` what was done."""

    warn: Callable[[str], None]
    note: Callable[[str], None]
    is_command: bool = True

    def words(self, command: str, python: str) -> str:
        """The one of two wordings that suits this caller."""
        return command if self.is_command else python


_command: ContextVar[Caller | None] = ContextVar("command", default=None)
# From `warnings.warn` in `answering`, through `contextlib` and the public function, to its caller.
_CALLERS_FRAME = 4
# A hint of the importers, such as "(--crs none" or "(--column length=HEADER".
_HINT = re.compile(
    r"\(--(?P<flag>[a-z]+(?:-[a-z]+)*)"
    r"(?: (?:(?P<field>\w+)=(?P<header>'[^']*'|\w*)|(?P<number>\d[\d.,e+-]*)"
    r"|(?P<text>point or comma|none|[A-Z][A-Z\d:]+)))?"
)
_SWITCHES = ("two_way", "ignore_generation", "from_sources")


@contextmanager
def called_by(command: Caller) -> Iterator[None]:
    """Make the public functions report to a command, in its words."""
    token = _command.set(command)
    try:
        yield
    finally:
        _command.reset(token)


@contextmanager
def answering() -> Iterator[Caller]:
    """Yield the caller of a public function. A script gets each warning once, at the end."""
    if (command := _command.get()) is not None:
        yield command
        return
    heard: list[str] = []
    log = logging.getLogger("netdesigner")
    try:
        yield Caller(heard.append, lambda text: log.info(with_keywords(text)), is_command=False)
    except InputError as error:
        error.args = (with_keywords(str(error)),)
        raise
    for text in dict.fromkeys(heard):
        warnings.warn(with_keywords(text), stacklevel=_CALLERS_FRAME)


def with_keywords(text: str) -> str:
    """Rewrite the flags that a message suggests as the keywords of `import_network`."""
    return _HINT.sub(_keyword, text)


def _keyword(hint: re.Match[str]) -> str:
    name = "with_" if hint["flag"] == "with" else hint["flag"].replace("-", "_")
    if hint["field"]:
        header = hint["header"].strip("'")
        value = f'{{"{hint["field"]}": "{header}"}}'
    elif hint["text"]:
        value = " or ".join(f'"{word}"' for word in hint["text"].split(" or "))
    elif hint["number"]:
        value = hint["number"].replace(",", "")
    else:
        value = "True" if name in _SWITCHES else "..."
    return f"({name}={value}"

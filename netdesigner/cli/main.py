"""Choosing the command, and turning errors into messages and exit codes."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from netdesigner import __version__
from netdesigner.cli.commands import COMMANDS
from netdesigner.cli.console import BAD_INPUT, INTERRUPTED, say
from netdesigner.model.base.errors import InputError


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:  # A windowed launcher on Windows gives no console.
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # for consoles that lack a letter
    try:
        return _dispatch(words)
    except InputError as error:
        say(f"netdesigner: {error}")
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0


def _dispatch(words: list[str]) -> int:
    if words and words[0] in COMMANDS:
        name = words.pop(0)
        module, purpose = COMMANDS[name]
        parser = argparse.ArgumentParser(f"netdesigner {name}", description=purpose.capitalize())
    else:
        module, parser = "window", _top_parser()
    command = import_module(f"netdesigner.cli.{module}")
    command.configure(parser)
    return int(command.run(parser.parse_args(words)))


def _top_parser() -> argparse.ArgumentParser:
    listing = "\n".join(f"  {name:<10}{purpose}" for name, (_, purpose) in COMMANDS.items())
    parser = argparse.ArgumentParser(
        "netdesigner",
        usage="netdesigner [FILE]\n       netdesigner COMMAND ...",
        description="Design the cheapest tree network. Without a command, open the window.",
        epilog=f"commands (each takes --help):\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"netdesigner {__version__}")
    return parser

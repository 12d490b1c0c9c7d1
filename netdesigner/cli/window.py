"""`netdesigner [FILE]`: open the window, or say what it lacks."""

import argparse
import ctypes
import difflib
import os
import sys
from pathlib import Path

from netdesigner.cli.commands import COMMANDS
from netdesigner.model.base.errors import InputError

# Library → its package on Debian and Ubuntu. Qt aborts the process when one is missing.
_ALWAYS = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libfontconfig.so.1": "libfontconfig1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libxkbcommon.so.0": "libxkbcommon0",
}
_ON_X11 = {
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}
_WITHOUT = "`netdesigner solve FILE` works without a window."


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", nargs="?", metavar="FILE", help="the network to open")
    parser.add_argument("rest", nargs=argparse.REMAINDER, help=argparse.SUPPRESS)


def run(arguments: argparse.Namespace) -> int:
    path = None if arguments.file is None else _existing(arguments.file)
    if arguments.rest:
        raise InputError(
            f"the window opens one file and takes no options, but got {arguments.rest[0]}; "
            "to solve a file, write `netdesigner solve FILE ...`"
        )
    if sys.platform.startswith("linux"):
        validate_linux_desktop()
    try:
        from netdesigner.gui import app
    except ImportError as error:
        raise InputError(f"the window cannot open: {error}. {_WITHOUT}") from None
    return app.run(path)


def _existing(word: str) -> Path:
    path = Path(word)
    if os.path.exists(word):  # noqa: PTH110 (Path.exists raises on a name that is too long)
        return path
    if path.suffix or path.name != word:
        raise InputError(f"{word}: there is no such file")
    close = difflib.get_close_matches(word.lower(), COMMANDS, 1)
    advice = f"did you mean {close[0]}?" if close else f"the commands are {', '.join(COMMANDS)}"
    raise InputError(f"{word} is neither a command nor a file; {advice}")


def validate_linux_desktop() -> None:
    """Raise InputError, with what to do, where Qt would abort."""
    platform = os.environ.get("QT_QPA_PLATFORM", "")
    wayland, display = os.environ.get("WAYLAND_DISPLAY"), os.environ.get("DISPLAY")
    x11 = platform.startswith("xcb") or not (platform or wayland)
    if x11 and not display:
        raise InputError(
            "the window needs a display, and DISPLAY is not set. Start it from a desktop, or "
            f"connect with `ssh -X`. {_WITHOUT}"
        )
    needed = _ALWAYS | _ON_X11 if x11 else _ALWAYS
    if missing := [name for name in needed if not _loads(name)]:
        raise InputError(
            f"the window needs system libraries that are missing: {', '.join(missing)}.\n"
            "On Debian or Ubuntu, install them with\n"
            f"    sudo apt install {' '.join(needed[name] for name in missing)}\n{_WITHOUT}"
        )
    if x11 and not _display_answers():
        raise InputError(f"the window cannot open: display {display} does not answer. {_WITHOUT}")


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def _display_answers() -> bool:
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    if xcb.xcb_connection_has_error(connection):
        xcb.xcb_disconnect(connection)
        return False
    # It stays open: an X server whose last client leaves resets, and would then refuse Qt.
    return True

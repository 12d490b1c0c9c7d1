"""`netdesigner import`: one network from other programs' files."""

import argparse
import gc
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from netdesigner.api.caller import Caller, called_by
from netdesigner.api.importing import import_network
from netdesigner.cli.console import DONE, tell, warn
from netdesigner.cli.outputs import add_output_arguments, outputs_of
from netdesigner.cli.settings import add_set_argument
from netdesigner.engineering.catalogues import catalogues
from netdesigner.formats.import_formats import EXTENSIONS
from netdesigner.formats.imports.columns.fields import FIELDS
from netdesigner.formats.imports.options import CANDIDATE_RULES, DECIMAL_MARKS, MOST_SERVICE_LINKS
from netdesigner.model.base.errors import InputError
from netdesigner.model.carriers import CARRIERS, GENERAL
from netdesigner.model.dossier import Dossier

# Every other argument is the keyword of `import_network` of the same name.
_OWN = ("files", "output", "decimal_comma")


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help=f"files of one network: {' '.join(EXTENSIONS)}")
    add_output_arguments(parser, required=True)
    add("--source", action="append", default=[], metavar="ID", help="make this node a source")
    add(
        "--column",
        action="append",
        default=[],
        type=_pair,
        metavar="FIELD=HEADER",
        help=f"read a field from this column, or with no HEADER from none; nodes have "
        f"{', '.join(FIELDS['nodes'])}, and links {', '.join(FIELDS['links'])}",
    )
    add("--kind", choices=(*CARRIERS, GENERAL), help="what the network carries")
    add(
        "--catalogue",
        metavar="NAME",
        help=f"the cables or pipes: a table of your own, or one of {', '.join(catalogues())}",
    )
    add_set_argument(parser)
    add("--candidates", choices=CANDIDATE_RULES, help="add candidate links by this rule")
    add("--from-sources", action="store_true", help="add a link from each source to every node")
    add(
        "--crs",
        help="the network's coordinate system, such as EPSG:25832, or none for a plane; files "
        "that name no system are taken to be in it, and the others are reprojected",
    )
    add(
        "--sheet",
        "--layer",
        action="append",
        default=[],
        metavar="NAME",
        help="import only this sheet, layer or QAPLIB matrix (first, second); may be repeated",
    )
    add("--default-demand", type=float, metavar="D", help="for nodes whose demand is not given")
    add("--default-length", type=float, metavar="L", help="for links that cannot be measured")
    add(
        "--snap",
        type=float,
        metavar="DISTANCE",
        help="join lines that miss by this much (default: at most 1 m)",
    )
    add("--two-way", action="store_true", help="let one-way links be used in both directions")
    add("--ignore-generation", action="store_true", help="read a negative demand as none")
    add("--decimal", choices=DECIMAL_MARKS, help="the decimal mark of numbers such as 1,234")
    add("--encoding", help="of text that is not Unicode, such as cp1250")
    _configure_maps(parser.add_argument_group("streets and buildings").add_argument)


def _configure_maps(add: Callable[..., object]) -> None:
    def repeated(flag: str, metavar: str, text: str, **more: Any) -> None:
        add(flag, action="append", default=[], metavar=metavar, help=text, **more)

    repeated("--with", "CLASS", "take a class of feature, such as railway=rail", dest="with_")
    repeated("--without", "CLASS", "leave a class out, such as highway=footway")
    repeated(
        "--cost-factor",
        "CLASS:FACTOR",
        "what building along a class costs, such as highway=primary:1.8",
        type=_by_class,
    )
    repeated(
        "--demand-per-area",
        "[CLASS:]RATE",
        "peak demand in W per m² of floor, for buildings with none given: 50, or house:60",
        type=_by_class,
    )
    add("--storeys", type=float, default=2, metavar="N", help="where none are given (default: 2)")
    add(
        "--service-links",
        type=int,
        default=MOST_SERVICE_LINKS,
        metavar="N",
        help=f"the most streets that a building may be joined to (default: {MOST_SERVICE_LINKS})",
    )
    repeated("--obstacles", "NAME", "the polygons of this layer or file keep links out")


def _by_class(text: str) -> tuple[str, float]:
    name, _, number = text.rpartition(":")
    try:
        return name, float(number)
    except ValueError:
        raise argparse.ArgumentTypeError("write it as CLASS:NUMBER, such as house:60") from None


def _pair(text: str) -> tuple[str, str]:
    field, equals, header = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError("write it as FIELD=HEADER, such as demand=Population")
    return field, header


def run(arguments: argparse.Namespace) -> int:
    # An import makes no garbage cycles, and looking for them would take a fifth of its time.
    collecting = gc.isenabled()
    gc.disable()
    try:
        return _run(arguments)
    finally:
        if collecting:
            gc.enable()


def _run(arguments: argparse.Namespace) -> int:
    outputs = outputs_of(arguments)
    for output in arguments.output:
        with suppress(OSError):
            if not output.lower().endswith(".netdesign") and any(
                Path(output).samefile(file) for file in arguments.files
            ):
                raise InputError(f"{output}: it is a file to import, and would be overwritten")
    keywords = {name: value for name, value in vars(arguments).items() if name not in _OWN}
    warnings: list[str] = []
    notes: list[str] = []
    with called_by(Caller(warnings.append, notes.append)):
        network = import_network(arguments.files, **keywords)
    outputs.write(Dossier(network))
    for text in warnings:
        warn(text)
    for text in notes:
        tell(text)
    return DONE

"""`netdesigner import`: one network from other programs' files."""

import argparse
import gc
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from netdesigner.cli.console import DONE, printable, warn
from netdesigner.cli.outputs import add_output_arguments, validate_outputs, write_outputs
from netdesigner.cli.settings import add_set_argument, with_settings, with_values
from netdesigner.diagnostics.assumptions import cautions
from netdesigner.engineering.catalogues import catalogues
from netdesigner.engineering.setup import OWN, default_engineering, set_up, with_catalogue
from netdesigner.formats.catalogue_files import read_catalogue
from netdesigner.formats.import_formats import EXTENSIONS
from netdesigner.formats.imports import import_files
from netdesigner.formats.imports.columns.fields import FIELDS
from netdesigner.formats.imports.options import CANDIDATE_RULES, DECIMAL_MARKS, MOST_SERVICE_LINKS
from netdesigner.formats.imports.summary import columns_read, engineering_values, totals
from netdesigner.model.base.errors import InputError
from netdesigner.model.carriers import CARRIERS, GENERAL
from netdesigner.model.dossier import Dossier
from netdesigner.model.network import Network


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

    repeated("--with", "CLASS", "take a class of feature, such as railway=rail", dest="ticked")
    repeated("--without", "CLASS", "leave a class out, such as highway=footway", dest="unticked")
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
        return name.strip().lower(), float(number)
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
    validate_outputs(arguments)
    for output in arguments.output:
        with suppress(OSError):
            if not output.lower().endswith(".netdesign") and any(
                Path(output).samefile(file) for file in arguments.files
            ):
                raise InputError(f"{output}: it is a file to import, and would be overwritten")
    imported = import_files(
        arguments.files,
        sources=arguments.source,
        columns=arguments.column,
        layers=arguments.sheet,
        candidates=arguments.candidates,
        crs=arguments.crs,
        default_demand=arguments.default_demand,
        default_length=arguments.default_length,
        snap=arguments.snap,
        two_way=arguments.two_way,
        ignore_generation=arguments.ignore_generation,
        decimal=arguments.decimal,
        encoding=arguments.encoding,
        kind=arguments.kind,
        from_sources=arguments.from_sources,
        service_links=arguments.service_links,
        obstacles=arguments.obstacles,
        classes={name.lower(): True for name in arguments.ticked}
        | {name.lower(): False for name in arguments.unticked},
        cost_factors=dict(arguments.cost_factor),
        area_demands=dict(arguments.demand_per_area),
        storeys=arguments.storeys,
    )
    warnings = [remark.text for remark in imported.warnings]
    network = _set_up(imported.network, arguments, warnings)
    write_outputs(arguments, Dossier(network))
    advice = " Use --set, or choose a --kind." if network.engineering is None else ""
    for text in (*warnings, *(caution + advice for caution in cautions(network))):
        warn(text)
    print(printable(totals(network)))
    read = (columns_read(mapping) for mapping in imported.mappings if mapping.used)
    for line in (*read, *(remark.text for remark in imported.done), *engineering_values(network)):
        print(printable(f"  {line}"))
    return DONE


def _set_up(network: Network, arguments: argparse.Namespace, warnings: list[str]) -> Network:
    """Apply --kind, --catalogue and --set."""
    kind, catalogue = arguments.kind or network.kind, arguments.catalogue
    own_file = catalogue is not None and catalogue not in catalogues()
    if own_file and not Path(catalogue).exists():
        raise InputError(
            f"--catalogue: {catalogue} is no file, nor one of {', '.join(catalogues())}"
        )
    if kind == GENERAL:
        if catalogue is not None and not own_file:
            raise InputError(f"--catalogue {catalogue} needs --kind {catalogues()[catalogue].kind}")
        network = replace(network, engineering=None)
    elif arguments.kind or catalogue:
        start = network.engineering if network.kind == kind else None
        engineering = with_values(start or default_engineering(kind), arguments.set)
        network = set_up(network, engineering, OWN if own_file else catalogue, warnings.append)
    if own_file:
        read = read_catalogue(catalogue, network)
        warnings += read.warnings
        network = with_catalogue(
            replace(network, units=read.units), read.link_types, warnings.append
        )
    return with_settings(network, arguments.set)

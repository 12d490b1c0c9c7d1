"""`netdesigner sweep`"""

import argparse
import sys
from dataclasses import replace
from pathlib import Path

from netdesigner.cli.console import EXIT_CODES, interruptibly, print_json, printable, say, warn
from netdesigner.formats import exhibits
from netdesigner.formats.exports.options import ExportOptions
from netdesigner.formats.files import naming, validate_writable, write_bytes
from netdesigner.formats.json_text import format_json
from netdesigner.formats.native import load_dossier
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.wording import counted, figure
from netdesigner.model.dossier import Dossier
from netdesigner.model.network import Network
from netdesigner.reports.registry import export
from netdesigner.solver.options import Options
from netdesigner.studies import wording
from netdesigner.studies.exhibits import sweep_exhibit
from netdesigner.studies.lines import RATES
from netdesigner.studies.parameters import DEFAULT_PARAMETER, PARAMETERS, no_effect, offered
from netdesigner.studies.saved import read_studies, with_study
from netdesigner.studies.sweep import Sweep, sweep, validate_range

_PICTURES = (".png", ".svg")
_EXTENSIONS = (".json", *exhibits.EXTENSIONS, *_PICTURES, ".pdf", ".html", ".netdesign")


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="a .netdesign file")
    add("--from", dest="start", type=float, required=True, metavar="A", help="the lowest value")
    add("--to", dest="end", type=float, required=True, metavar="B", help="the highest value")
    add(
        "--parameter",
        choices=list(PARAMETERS),
        default=DEFAULT_PARAMETER,
        help="a default rate, a factor on all prices or losses, or a project's value "
        "(default: %(default)s)",
    )
    add("--time-limit", type=float, metavar="S", help="stop each solve after this many seconds")
    add("--json", action="store_true", help="print the pieces as JSON")
    add(
        *("-o", "--output"),
        action="append",
        default=[],
        metavar="OUT",
        help=f"write the sweep to this file ({' '.join(_EXTENSIONS)}); may be repeated",
    )
    add("--decimal-comma", action="store_true", help="write CSV with semicolons and decimal commas")


def run(arguments: argparse.Namespace) -> int:
    validate_range(arguments.start, arguments.end)
    Options(time_limit=arguments.time_limit)
    for path in arguments.output:
        if Path(path).suffix.lower() not in _EXTENSIONS:
            raise InputError(f"{path}: a sweep is written as one of {', '.join(_EXTENSIONS)}")
        validate_writable(path)
    dossier = load_dossier(arguments.file, warn)
    saved = read_studies(dossier.studies, dossier.network)
    for problem in saved.problems:
        warn(f"{arguments.file}: {problem}")
    with naming(arguments.file):
        _validate_effect(dossier.network, arguments.parameter)
        study = _sweep(dossier, arguments)
    if arguments.json:
        print_json(study.to_dict())
        if study.status != "optimal":
            say(wording.sweep_notes(study)[0])
    else:
        print(printable(_summary(study)))
    dossier = replace(dossier, studies=with_study(dossier.studies, study))
    for path in arguments.output:
        if Path(path).suffix.lower() == ".netdesign" and "sweep" in saved.studies:
            old = wording.sweep_name(saved.studies["sweep"])
            warn(f"{path}: this sweep takes the place of the saved {old}")
        _write(study, dossier, path, arguments.decimal_comma)
    return EXIT_CODES[study.status]


def _validate_effect(network: Network, name: str) -> None:
    """A default rate that is overridden everywhere gets only a warning, as scripts may sweep it."""
    parameter = PARAMETERS[name]
    if parameter in offered(network):
        return
    if name not in RATES or not parameter.applies_to(network):
        raise InputError(no_effect(network, parameter))
    warn(no_effect(network, parameter))


def _sweep(dossier: Dossier, arguments: argparse.Namespace) -> Sweep:
    from rich.console import Console

    with Console(stderr=True, quiet=not sys.stderr.isatty()).status("starting") as line:

        def show(now: Sweep) -> None:
            line.update(f"{counted(now.solves, 'solve')}, {counted(len(now.pieces), 'design')}")

        return interruptibly(
            lambda stop: sweep(
                dossier.network,
                arguments.start,
                arguments.end,
                parameter=arguments.parameter,
                time_limit=arguments.time_limit,
                progress=show,
                stop=stop,
            )
        )


def _summary(study: Sweep) -> str:
    rows = [("From", "To", "Cost", "Links", "Status")] * bool(study.pieces)
    for piece in study.pieces:
        line, word = wording.cost_line(study, piece), wording.piece_word(piece)
        rows.append((figure(piece.start), figure(piece.end), line, str(len(piece.links)), word))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    table = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    return "\n".join([*wording.sweep_notes(study), *table])


def _write(study: Sweep, dossier: Dossier, path: str, decimal_comma: bool) -> None:
    extension, exhibit = Path(path).suffix.lower(), sweep_exhibit(study, dossier.network.units)
    if extension == ".json":
        write_bytes(path, format_json(study.to_dict()))
    elif extension in exhibits.EXTENSIONS:
        exhibits.write_exhibits([exhibit], path, decimal_comma=decimal_comma)
    elif extension not in _PICTURES:
        export(dossier, path, ExportOptions(warn=warn, more_sections=("sweep",)))
    elif exhibit.chart is None:
        warn(f"{path}: not written, as there is no design to plot")
    else:
        try:
            from netdesigner.drawing.charts.renderer import save_chart
        except ImportError as error:
            raise InputError(f"{path}: pictures need Qt, which cannot be loaded: {error}") from None
        save_chart(exhibit.chart, path, exhibit.notes)

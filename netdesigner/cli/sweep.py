"""`netdesigner sweep`"""

import argparse
import sys

from netdesigner.api.exporting import Outputs, sweep_extensions
from netdesigner.cli.console import EXIT_CODES, interruptibly, print_json, printable, say, warn
from netdesigner.formats.files import naming
from netdesigner.formats.native import load_dossier
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.wording import counted, figure
from netdesigner.model.dossier import Dossier
from netdesigner.model.network import Network
from netdesigner.solver.options import Options
from netdesigner.studies import wording
from netdesigner.studies.lines import RATES
from netdesigner.studies.parameters import DEFAULT_PARAMETER, PARAMETERS, no_effect, offered
from netdesigner.studies.saved import read_studies
from netdesigner.studies.sweep import Sweep, sweep, validate_range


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
        help=f"write the sweep to this file ({' '.join(sweep_extensions())}); may be repeated",
    )
    add("--decimal-comma", action="store_true", help="write CSV with semicolons and decimal commas")


def run(arguments: argparse.Namespace) -> int:
    validate_range(arguments.start, arguments.end)
    Options(time_limit=arguments.time_limit)
    outputs = Outputs(arguments.output, warn, arguments.decimal_comma)
    outputs.validate_for_sweep()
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
    if outputs.paths:
        outputs.write_sweep(dossier, study)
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

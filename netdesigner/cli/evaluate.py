"""`netdesigner evaluate`: price and check a design of the user's own."""

import argparse
import threading
from dataclasses import replace

from netdesigner.api.caller import called_by
from netdesigner.api.evaluating import evaluate
from netdesigner.api.setting_up import with_values
from netdesigner.cli.console import CONSOLE, interruptibly, warn
from netdesigner.cli.outputs import add_design_arguments, add_output_arguments, outputs_of
from netdesigner.cli.reporting import report
from netdesigner.cli.settings import add_set_argument
from netdesigner.formats.native import load_dossier
from netdesigner.model.result import Result
from netdesigner.solver.evaluation import DEFAULT_SECONDS


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="a .netdesign file")
    add("design", metavar="DESIGN", help="a result, or a table of link ids with any fixed types")
    add(
        "--time-limit",
        type=float,
        default=DEFAULT_SECONDS,
        metavar="S",
        help="for completing the route and choosing open types (default: %(default)g)",
    )
    add_set_argument(parser)
    add("--json", action="store_true", help="print the result as JSON")
    add_output_arguments(parser)
    add_design_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    outputs, dossier = outputs_of(arguments), load_dossier(arguments.file, warn)
    network = with_values(dossier.network, arguments.set, CONSOLE)

    def work(stop: threading.Event) -> Result:
        with called_by(CONSOLE):
            return evaluate(network, arguments.design, time_limit=arguments.time_limit, stop=stop)

    result = interruptibly(work)
    return report(arguments, outputs, replace(dossier, network=network).with_result(result))

"""`netdesigner solve`"""

import argparse
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, replace

from netdesigner.api.setting_up import with_values
from netdesigner.cli.console import (
    CONSOLE,
    interruptibly,
    warn,
)
from netdesigner.cli.outputs import add_design_arguments, add_output_arguments, outputs_of
from netdesigner.cli.reporting import report
from netdesigner.cli.settings import add_set_argument
from netdesigner.formats.files import naming
from netdesigner.formats.native import load_dossier
from netdesigner.model.base.wording import figure, percent
from netdesigner.model.result import Progress
from netdesigner.solver.options import DEFAULT_GAP, METHODS, Options
from netdesigner.solver.solve import solve


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="a .netdesign file")
    add("--method", choices=METHODS, default=METHODS[0], help="default: %(default)s")
    add("--textbook", action="store_true", help="run oa or gbd as the dissertation prints it")
    add("--congestion", type=float, metavar="E", help="congestion rate, in place of the file's")
    add("--exponent", type=float, metavar="P", help="congestion exponent, in place of the file's")
    add("--gap", type=float, default=DEFAULT_GAP, metavar="G", help="stop at this relative gap")
    add("--time-limit", type=float, metavar="S", help="stop after this many seconds")
    add("--max-iterations", type=int, metavar="N", help="stop after this many rounds or nodes")
    add("--seed", type=int, default=0, metavar="N", help="seed of the heuristics")
    add("--no-refine", action="store_true", help="keep the proved design of a pandapower net")
    add_set_argument(parser)
    add("--json", action="store_true", help="print the result as JSON")
    add_output_arguments(parser)
    add_design_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    options = Options(**{name: getattr(arguments, name) for name in asdict(Options())})
    outputs = outputs_of(arguments)
    dossier = load_dossier(arguments.file, warn)
    rates = {"congestion": arguments.congestion, "exponent": arguments.exponent}
    network = dossier.network.with_costs(**{k: v for k, v in rates.items() if v is not None})
    network = with_values(network, arguments.set, CONSOLE)
    if network.diversity is not None and options.method != METHODS[0]:
        warn(
            f"{options.method} is very slow with diversity; leave --method out, or use "
            "--set diversity=none"
        )
    with naming(arguments.file), _progress_line() as progress:
        result = interruptibly(
            lambda stop: solve(
                network,
                **asdict(options),
                progress=progress,
                stop=stop,
                refine=not arguments.no_refine,
            )
        )
    return report(arguments, outputs, replace(dossier, network=network).with_result(result))


@contextmanager
def _progress_line() -> Iterator[Callable[[Progress], None] | None]:
    """A line on the terminal that shows the bounds, and goes when the solve ends."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich import progress as rich
    from rich.console import Console

    columns = rich.SpinnerColumn(), rich.TimeElapsedColumn(), rich.TextColumn("{task.description}")
    with rich.Progress(*columns, console=Console(stderr=True), transient=True) as line:
        task = line.add_task("starting", total=None)

        def show(now: Progress) -> None:
            bounds = f"lower {figure(now.lower)}  upper {figure(now.upper)}  gap {percent(now.gap)}"
            line.update(task, description=f"iteration {now.iteration:,}  {bounds}")

        yield show

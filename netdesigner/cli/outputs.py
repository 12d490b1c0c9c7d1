"""The -o option, shared by the commands that write a network or a design."""

import argparse
from dataclasses import replace

from netdesigner.api.exporting import Outputs, report_changes
from netdesigner.cli.console import warn
from netdesigner.model.report_settings import DESIGN_SECTIONS, PAPERS, STUDY_SECTIONS, TEXTS
from netdesigner.reports.registry import FORMATS


def add_output_arguments(parser: argparse.ArgumentParser, required: bool = False) -> None:
    extensions = " ".join(known.extension for known in FORMATS)
    parser.add_argument(
        "-o",
        "--output",
        action="append",
        default=[],
        required=required,
        metavar="OUT",
        help=f"write this file, in the format of its extension ({extensions}); may be repeated",
    )
    parser.add_argument(
        "--decimal-comma",
        action="store_true",
        help="write CSV with semicolons and decimal commas",
    )


def add_design_arguments(parser: argparse.ArgumentParser) -> None:
    """The further options of a command that has a design to write."""
    parser.add_argument(
        "--built-only",
        action="store_true",
        help="leave out the links and junctions that are not built",
    )
    add = parser.add_argument_group(
        "report", "in place of what the file remembers; a .netdesign output remembers these"
    ).add_argument
    add(
        "--sections",
        metavar="A,B,...",
        help=f"of {', '.join(DESIGN_SECTIONS)} (the default), "
        f"and the saved studies {', '.join(STUDY_SECTIONS)}",
    )
    add("--paper", type=str.capitalize, choices=tuple(PAPERS), help="default: A4")
    add("--project", metavar="TEXT", help="the title; default: the network's name")
    add("--client", metavar="TEXT", help="whom it is for")
    add("--author", metavar="TEXT", help="who made it")
    add("--logo", metavar="IMAGE", help='a PNG or JPEG file, or "" for none')


def outputs_of(arguments: argparse.Namespace) -> Outputs:
    """Read the files to write, and refuse what could not be written before any long work."""
    built_only = getattr(arguments, "built_only", False)
    outputs = Outputs(arguments.output, warn, arguments.decimal_comma, built_only)
    outputs.validate()
    given = {name: getattr(arguments, name, None) for name in ("sections", "paper", *TEXTS, "logo")}
    return replace(outputs, report=report_changes(**given))

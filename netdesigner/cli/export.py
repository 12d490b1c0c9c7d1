"""`netdesigner export`: a network and its saved design in another format."""

import argparse

from netdesigner.cli.console import DONE, warn
from netdesigner.cli.outputs import add_design_arguments, add_output_arguments, outputs_of
from netdesigner.formats.native import load_dossier


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a .netdesign file")
    add_output_arguments(parser, required=True)
    add_design_arguments(parser)
    parser.add_argument(
        "--catalogue", action="store_true", help="write only the link types, as CSV"
    )


def run(arguments: argparse.Namespace) -> int:
    outputs = outputs_of(arguments)
    outputs.export(load_dossier(arguments.file, warn), arguments.catalogue)
    return DONE

"""`netdesigner export`: a network and its saved design in another format."""

import argparse

from netdesigner.cli.console import DONE, warn
from netdesigner.cli.outputs import (
    add_design_arguments,
    add_output_arguments,
    validate_outputs,
    write_outputs,
)
from netdesigner.formats.exports.content.verdict import verdict_of
from netdesigner.formats.native import load_dossier


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a .netdesign file")
    add_output_arguments(parser, required=True)
    add_design_arguments(parser)
    parser.add_argument(
        "--catalogue", action="store_true", help="write only the link types, as CSV"
    )


def run(arguments: argparse.Namespace) -> int:
    validate_outputs(arguments)
    dossier = load_dossier(arguments.file, warn)
    if arguments.catalogue:
        from netdesigner.formats.catalogue_files import write_catalogue

        for path in arguments.output:
            write_catalogue(dossier.network, path, arguments.decimal_comma)
        return DONE
    verdict = verdict_of(dossier)
    if verdict.needs_warning:
        warn(verdict.sentence)
    write_outputs(arguments, dossier)
    return DONE

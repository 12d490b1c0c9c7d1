"""Printing and writing a result, for the commands that make one."""

import argparse

from netdesigner.api.exporting import Outputs
from netdesigner.cli.console import EXIT_CODES, print_json, say, tell, warn
from netdesigner.diagnostics.assumptions import blocking_sites, cautions, cautions_on_loads
from netdesigner.diagnostics.diversity import diversity_doubts
from netdesigner.engineering.notes import cost_note
from netdesigner.formats.exports.content.verdict import own_against_best
from netdesigner.model.dossier import Dossier
from netdesigner.model.network import Network
from netdesigner.model.result import Result


def report(arguments: argparse.Namespace, outputs: Outputs, dossier: Dossier) -> int:
    """Print the dossier's result, write the files asked for, and return the exit code."""
    result, difference = dossier.result, own_against_best(dossier)
    assert result is not None
    if arguments.json:
        print_json(result.to_dict())
        for line in filter(None, (*result.reasons, difference)):
            say(line)
        for assumption in result.assumptions:
            warn(assumption)
    else:
        tell("\n".join(filter(None, (result.summary(), difference))))
    _warn_of_doubts(dossier.network, result)
    if arguments.output and arguments.built_only and result.design is None:
        warn("there is no built design, so no file is written")
    else:
        outputs.write(dossier)
    return EXIT_CODES[result.status]


def _warn_of_doubts(network: Network, result: Result) -> None:
    doubts = {doubt.sentence: doubt.instead for doubt in diversity_doubts(network)}
    if network.engineering is None:
        found = [*blocking_sites(network), *cautions_on_loads(network)]
    else:
        found = cautions(network)
    for caution in found:
        instead = doubts.get(caution)
        warn(f"{caution} Try --set diversity={instead}." if instead else caution)
    if result.design is not None and (note := cost_note(network, result.design)):
        warn(note if network.engineering else f"{note} Give rates as in --set transport=0.")
    if result.check is not None and not result.check.holds:
        warn(f"{result.check.headline}.")

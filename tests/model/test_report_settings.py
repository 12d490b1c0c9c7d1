from dataclasses import replace

import pytest

from netdesigner.formats.native import format_dossier, parse_dossier
from netdesigner.model.dossier import Dossier
from netdesigner.model.report_settings import (
    KEY,
    ReportSettings,
    report_settings,
    with_report_settings,
)
from tests.formats import samples

CHOSEN = ReportSettings(sections=("plans", "runs"), paper="A3", client="Ann", logo=b"\xff\xd8\xffx")


def test_the_file_remembers_them_and_keeps_its_version_and_its_proof():
    dossier = samples.solved()
    dossier = replace(dossier, network=with_report_settings(dossier.network, CHOSEN))
    again = parse_dossier(format_dossier(dossier), pytest.fail)
    assert report_settings(again.network, pytest.fail) == CHOSEN
    assert (again.network.version, again.stale) == (1, False)


def test_the_defaults_leave_no_trace_but_the_keys_of_a_later_release_stay():
    network = with_report_settings(samples.network(), CHOSEN)
    assert with_report_settings(network, ReportSettings()) == samples.network()
    later = replace(network, extra={KEY: {"client": "Ann", "stamp": 1}})
    assert with_report_settings(later, ReportSettings()).extra == {KEY: {"stamp": 1}}


@pytest.mark.parametrize(
    ("record", "cause"),
    [
        ([], "an object"),
        ({"paper": "A9"}, "paper must be one of"),
        ({"paper": []}, "paper must be one of"),
        ({"sections": "plans"}, "must be a list"),
        ({"sections": ["poem"]}, "a section must be one of"),
        ({"client": 7}, "client must be text"),
        ({"author": "x" * 201}, "200 characters"),
        ({"logo": "é"}, "base64"),
        ({"logo": 7}, "base64"),
        ({"logo": "AAAA"}, "PNG or JPEG"),
    ],
)
def test_a_damaged_record_gives_a_warning_and_the_defaults(record, cause):
    saved, warnings = format_dossier(Dossier(replace(samples.network(), extra={KEY: record}))), []
    network = parse_dossier(saved, pytest.fail).network
    assert report_settings(network, warnings.append) == ReportSettings()
    assert cause in warnings[0]

import argparse
import inspect
import logging
import subprocess
import sys

import pytest

from netdesigner import InputError, import_network, load
from netdesigner.api.caller import with_keywords
from netdesigner.cli import importing, main
from tests.support import DATA, ROOT

FILES = ["nodes.csv", "links.csv"]
KEYWORDS = list(inspect.signature(import_network).parameters)[1:]


def test_every_flag_is_a_keyword():
    importing.configure(parser := argparse.ArgumentParser(add_help=False))
    flags = {flag for action in parser._actions for flag in action.option_strings}
    keywords = {"--" + name.strip("_").replace("_", "-") for name in KEYWORDS}
    assert flags - {"-o", "--output", "--decimal-comma"} == keywords


def test_it_makes_what_the_command_makes_and_logs_what_that_prints(folder, capsys, caplog):
    flags = "--source plant --kind heat --catalogue own.csv --set supply_c=90 --set max_drop_bar="
    main(["import", *FILES, *flags.split(), "--column", "demand=Later (kW)", "-o", "a.netdesign"])
    printed = capsys.readouterr()
    with pytest.warns(UserWarning) as heard, caplog.at_level(logging.INFO, "netdesigner"):
        network = import_network(
            (folder / name for name in FILES),
            source="plant",
            column={"demand": "Later (kW)"},
            kind="heat",
            catalogue=folder / "own.csv",
            set={"supply_c": 90, "max_drop_bar": None},
        )
    assert (network.fingerprint, network.total_demand) == (load("a.netdesign").fingerprint, 80)
    assert [f"warning: {each.message}" for each in heard] == printed.err.splitlines()
    assert caplog.messages == printed.out.splitlines()


def test_the_keywords_of_maps_act_as_their_flags():
    files = sorted((DATA / "troubles" / "maps" / "osm_rail_river_park").glob("*"))
    flags = "--with Railway=rail --cost-factor railway=rail:2 --demand-per-area 50 --storeys 3"
    assert main(["import", *map(str, files), *flags.split(), "-o", "a.netdesign"]) == 0
    network = import_network(
        files[0],
        with_="Railway=rail",
        cost_factor={"railway=rail": 2},
        demand_per_area=50,
        storeys=3,
    )
    assert network.fingerprint == load("a.netdesign").fingerprint
    assert 2 in {link.cost_factor for link in network.links}


def test_a_warning_points_at_the_caller_and_names_a_keyword():
    with pytest.warns(UserWarning) as heard:
        import_network(FILES)
    assert {each.filename for each in heard} == {__file__}
    texts = [str(each.message) for each in heard]
    assert 'no node is a source yet; choose one (source="ID")' in texts
    assert not any("--" in text for text in texts)


@pytest.mark.parametrize(
    ("hint", "words"),
    [
        ("(--column length= measures them)", '(column={"length": ""} measures them)'),
        ("(--column length='edge label')", '(column={"length": "edge label"})'),
        ("(--with CLASS takes one)", '(with_="CLASS" takes one)'),
        ("(--two-way frees them)", "(two_way=True frees them)"),
        ("(--decimal point or comma)", '(decimal="point" or "comma")'),
        ("(--crs EPSG:4326)", '(crs="EPSG:4326")'),
        ("(--crs names their system)", "(crs=... names their system)"),
        ("(--snap 1.5)", "(snap=1.5)"),
        ("the node '--snap'", "the node '--snap'"),
    ],
)
def test_a_hint_is_put_in_the_words_of_python(hint, words):
    assert with_keywords(hint) == words


@pytest.mark.parametrize("name", KEYWORDS)
@pytest.mark.parametrize("value", [object(), [[1]], {"a": object()}, b"a", float("nan")])
def test_a_value_of_the_wrong_type_is_refused_in_the_words_of_python(name, value):
    with pytest.raises(InputError) as refusal:
        import_network(FILES, **{name: value})
    assert "--" not in str(refusal.value)


@pytest.mark.parametrize("paths", [None, [], 3, [None], "no such file.csv", "a\0.csv"])
def test_paths_that_lead_to_no_file_are_refused(paths):
    with pytest.raises(InputError):
        import_network(paths)


def test_importing_the_package_loads_no_importer_exporter_qt_or_scip():
    heavy = "PySide6 pyscipopt shapely scipy netdesigner.formats.imports netdesigner.reports"
    script = f"import netdesigner, sys; print(*sys.modules.keys() & {heavy.split()})"
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT).strip() == b""

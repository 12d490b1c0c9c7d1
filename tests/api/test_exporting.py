import json
from dataclasses import replace

import pytest

from netdesigner import InputError, export, import_network, load, solve, sweep
from netdesigner.cli import main
from netdesigner.model.report_settings import report_settings
from netdesigner.reports.registry import FORMATS
from tests.support import DATA

SAVED = DATA / "version1.netdesign"


@pytest.fixture
def project():
    return import_network(["nodes.csv", "links.csv"], source="plant", kind="power")


@pytest.mark.parametrize("extension", [".netdesign", ".json", ".csv", ".geojson", ".html"])
def test_a_loaded_file_is_written_as_the_command_writes_it(folder, extension):
    flags = "--decimal-comma --paper a3 --client Ann --sections cost,sweep"
    assert main(["export", str(SAVED), "-o", f"a{extension}", *flags.split()]) == 0
    path = folder / f"b{extension}"
    export(
        load(SAVED), path, decimal_comma=True, paper="a3", client="Ann", sections=["cost", "sweep"]
    )
    assert path.read_bytes() == path.with_stem("a").read_bytes()


def test_a_given_result_takes_the_place_of_the_saved_one(folder):
    network = load(SAVED).with_costs(congestion=3)
    with pytest.warns(UserWarning, match="Stale") as heard:
        export(network, "a.json")
    assert [each.filename for each in heard] == [__file__]
    export(network, "b.json", solve(network))
    stale = [json.loads((folder / f"{name}.json").read_bytes()).get("stale") for name in "ab"]
    assert stale == [True, None]


@pytest.mark.parametrize("extension", [f.extension for f in FORMATS if f.extension != ".kml"])
def test_a_result_of_another_network_is_stale(project, extension):
    other = solve(load(DATA / "grid12.netdesign"))
    if extension == ".pandapower.json":
        with pytest.raises(InputError):
            export(project, f"a{extension}", other)
    else:
        with pytest.warns(UserWarning) as heard:
            export(project, f"a{extension}", other)
        assert str(heard[0].message).startswith("Stale")


def test_damaged_work_is_warned_of_and_kept(project):
    damaged = {"result": 1, "background": 2, "studies": 3}
    with pytest.warns(UserWarning, match="is kept in the file") as heard:
        export(replace(project, extra=damaged), "a.netdesign")
    assert (len(heard), load("a.netdesign").extra) == (3, damaged)


def test_the_catalogue_is_written_alone(project):
    export(project, "types.csv", catalogue=True)
    again = import_network(["nodes.csv", "links.csv"], kind="power", catalogue="types.csv")
    assert again.link_types == project.link_types


def test_a_sweep_is_written(project, folder):
    study = sweep(project, 0.5, 2, parameter="prices")
    for name in ("a.json", "a.xlsx", "a.png", "a.netdesign"):
        export(project, name, study, author="Ann")
    assert json.loads((folder / "a.json").read_bytes())["parameter"] == "prices"
    saved = load("a.netdesign")
    assert "sweep" in saved.extra["studies"]
    assert report_settings(saved, pytest.fail).author == "Ann"
    with pytest.warns(UserWarning, match="Stale"):
        export(project.with_engineering(voltage_kv=1), "b.csv", study)
    with pytest.raises(InputError, match="a sweep is written as one of"):
        export(project, "a.dxf", study)


@pytest.mark.parametrize(
    "wrong",
    [
        {"network": "a.netdesign"}, {"path": None}, {"path": "a.doc"}, {"path": "no/a.pdf"},
        {"result": {}}, {"decimal_comma": "yes"}, {"built_only": True}, {"catalogue": "x"},
        {"sections": "prices"}, {"sections": 1.5}, {"paper": 4}, {"paper": "A0"}, {"client": 1},
        {"logo": 1}, {"logo": "nodes.csv"},
    ],
    ids=str,
)  # fmt: skip
def test_a_bad_value_is_refused_and_nothing_is_written(project, folder, wrong):
    with pytest.raises(InputError):
        export(**{"network": project, "path": "a.pdf"} | wrong)
    assert list(folder.glob("a.*")) == []

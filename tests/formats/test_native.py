import json
import math
from dataclasses import replace

import jsonschema
import pytest

from netdesigner import InputError, load, save
from netdesigner.formats.files import replacing
from netdesigner.formats.native import format_dossier, load_dossier, parse_dossier, save_dossier
from netdesigner.formats.schema import schema
from netdesigner.model.base.bundled import examples, resource
from netdesigner.model.base.size_limits import MAX_FILE_BYTES, MAX_LINKS, MAX_NODES
from netdesigner.model.base.versions import V1
from netdesigner.model.dossier import Background
from netdesigner.model.records import Costs, Link, LinkType, Node, Units
from netdesigner.model.serialization import keys_of
from tests.formats import samples

SCHEMA = json.loads(resource("netdesign.schema.json").read_text(encoding="utf-8"))


def record(**changes):
    """The contract's example; a keyword such as `nodes__1__demand` changes one value."""
    whole = {
        "format": "netdesigner",
        "version": 1,
        "costs": {"install": 1, "transport": 1, "congestion": 0.1, "exponent": 2},
        "nodes": [
            {"id": "plant", "x": 0, "y": 0, "source": True},
            {"id": "school", "x": 3, "y": 4, "demand": 2},
        ],
        "links": [{"id": "L1", "from": "plant", "to": "school"}],
    }
    for path, value in changes.items():
        *steps, last = (int(step) if step.isdigit() else step for step in path.split("__"))
        target = whole
        for step in steps:
            target = target[step]
        target[last] = value
    return whole


def test_a_project_survives_saving_and_opening(tmp_path):
    dossier = replace(
        samples.solved(), background=Background(b"\x89PNG", 1, 2, 3, 4), studies={"a": [1]}
    )
    save_dossier(dossier, tmp_path / "a.netdesign")
    assert load_dossier(tmp_path / "a.netdesign", pytest.fail) == dossier


def test_a_stale_design_is_still_stale_when_opened():
    opened = parse_dossier(format_dossier(samples.stale()), pytest.fail)
    assert opened.stale
    assert opened.result.cost == samples.solved().result.cost


def test_each_node_and_link_has_a_line_of_its_own():
    lines = format_dossier(replace(samples.solved(), result=None)).decode().splitlines()
    assert sum('"from"' in line for line in lines) == 5
    assert '  {"id": "007", "x": 500000, "y": 6000400}' in lines


def test_unknown_keys_survive_at_every_level(write, tmp_path):
    given = record(note=[1], costs__tax=2, nodes__0__owner={"a": None}, links__0__colour="red")
    save(load(write("a.json", json.dumps(given))), tmp_path / "b.json")
    given["links"][0] |= {"length": 5, "length_rule": "straight"}
    assert json.loads((tmp_path / "b.json").read_bytes()) == given


def test_a_key_in_the_wrong_case_is_warned_of(write):
    with pytest.warns(UserWarning, match='did you mean "demand"'):
        load(write("a.json", json.dumps(record(nodes__1__Demand=3))))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_unicode_encodings_are_read(write, encoding):
    text = json.dumps(record(name="São João"), ensure_ascii=False)
    assert load(write("a.json", text.encode(encoding))).name == "São João"


def test_a_damaged_design_is_reported_and_the_network_opens():
    saved, warnings = json.loads(format_dossier(samples.solved())), []
    saved["result"]["links"][0]["cost"][0] += 1000
    dossier = parse_dossier(json.dumps(saved).encode(), warnings.append)
    assert dossier.result is None
    assert len(dossier.network.links) == 5
    assert "do not add up" in warnings[0]


BAD_VALUES = [
    ({"nodes__1__demand": -1}, "node 'school': demand must not be negative"),
    ({"nodes__1__demand": "2"}, "node 'school': demand must be a number"),
    ({"nodes__0__demand": 1}, "node 'plant': a source cannot have demand"),
    ({"nodes__1__supply": 1}, "only a source can have a supply"),
    ({"nodes__1__id": 7}, "node number 2: id must be text"),
    ({"nodes__1__y": None}, "needs both x and y"),
    ({"costs__exponent": 0.5}, "costs: exponent must be at least 1"),
    ({"links__0__length": -1}, "link 'L1': length must not be negative"),
    ({"links__0__status": "maybe"}, "status must be one of"),
    ({"links__0__directed": 1}, "directed must be true or false"),
    ({"links__0__geometry": [[1]]}, "geometry must be a list of"),
    ({"links__0__from": None}, '"from" is missing'),
    ({"version": 4}, "format version 4"),
    ({"format": "other"}, "not a netdesigner network"),
    ({"nodes": None}, '"nodes" is missing'),
    ({"links": {}}, '"links" must be a list'),
]
BEYOND_A_SCHEMA = [
    ({"links__0__to": "shop"}, "link 'L1': unknown node 'shop'"),
    ({"nodes__1__id": "plant", "links": []}, "node id 'plant' is repeated"),
    ({"links__0__types": ["thin"]}, "unknown link type 'thin'"),
    ({"links__0__length": math.inf}, "length must be a finite number"),
    ({"nodes__1__x": math.nan}, "x must be a finite number"),
    ({"crs": "EPSG:0"}, "not a known coordinate system"),
]


@pytest.mark.parametrize(("changes", "message"), BAD_VALUES + BEYOND_A_SCHEMA)
def test_a_bad_value_is_refused_with_its_place(write, changes, message):
    with pytest.raises(InputError, match=f"a.json: .*{message}"):
        load(write("a.json", json.dumps(record(**changes))))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ('{"nodes": [\n{"id": }]}', "line 2, column 8: not valid JSON"),
        ("[]", "one object in braces"),
        ('{"nodes": [{"id": "a", "x": 1, "x": 2}]}', "'x' appears twice"),
        (b'{"name": "S\xe3o"}', "not UTF-8"),
        ('{"type": "FeatureCollection"}', "import it instead"),
    ],
)
def test_a_malformed_file_is_refused(write, content, message):
    with pytest.raises(InputError, match=message):
        load(write("a.json", content))


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"none\.json: cannot be read"):
        load(tmp_path / "none.json")


def test_nesting_is_allowed_up_to_the_limit_and_brackets_in_text_do_not_count(write):
    def nested(levels):
        return write(
            "a.json", f'{{"name": "{"[" * 99}", "nodes": [], "k": {"[" * levels}{"]" * levels}}}'
        )

    assert load(nested(63)).name == "[" * 99
    with pytest.raises(InputError, match="limit of 64 levels"):
        load(nested(64))


@pytest.mark.parametrize(
    ("key", "limit", "message"),
    [("nodes", MAX_NODES, "100,000 nodes"), ("links", MAX_LINKS, "1,000,000 links")],
)
def test_too_many_nodes_or_links_are_refused(write, key, limit, message):
    with pytest.raises(InputError, match=f"past the limit of .*{message}"):
        load(write("a.json", f'{{"{key}": [{"{}," * limit}{{}}]}}'))


def test_too_large_a_file_is_refused(tmp_path):
    with (tmp_path / "a.json").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="limit of 100 MB"):
        load(tmp_path / "a.json")


def test_a_failed_write_leaves_the_old_file_and_nothing_else(write, tmp_path):
    path = write("a.json", "old")
    with pytest.raises(InputError, match="no space"), replacing(path) as scratch:
        scratch.write_text("half")
        raise OSError(28, "No space left on device")
    assert [(p.name, p.read_text()) for p in tmp_path.iterdir()] == [("a.json", "old")]


def test_damage_gives_a_network_that_saves_or_the_clear_error():
    whole, refused = format_dossier(samples.solved()), 0
    for seed in range(1500):
        try:
            dossier = parse_dossier(samples.damaged(whole, seed), lambda _: None)
        except InputError:
            refused += 1
        else:
            again = parse_dossier(format_dossier(dossier), lambda _: None)
            assert again.network.fingerprint == dossier.network.fingerprint, seed
    assert 500 < refused < 1500


def test_the_schema_file_is_the_one_that_the_fields_give():
    assert schema() == SCHEMA, "run python -m netdesigner.formats.schema"


def test_the_schema_accepts_what_the_program_writes():
    jsonschema.Draft202012Validator.check_schema(SCHEMA)
    dossier = replace(samples.solved(), background=Background(b"x", 1, 2, 3, 4))
    for data in (format_dossier(dossier), *(path.read_bytes() for path in examples())):
        jsonschema.validate(json.loads(data), SCHEMA)


@pytest.mark.parametrize(("changes", "_"), BAD_VALUES)
def test_the_schema_refuses_what_the_reader_refuses(changes, _):
    assert not jsonschema.Draft202012Validator(SCHEMA).is_valid(record(**changes))


@pytest.mark.parametrize(
    ("name", "kind", "path"),
    [
        ("node", Node, "nodes__1"),
        ("link", Link, "links__0"),
        ("link_type", LinkType, "link_types__0"),
        ("costs", Costs, "costs"),
        ("units", Units, "units"),
    ],
)
@pytest.mark.parametrize("version", [1, 2])
def test_the_schema_and_the_reader_agree_on_every_key(name, kind, path, version):
    assert SCHEMA["$defs"][name]["properties"].keys() == keys_of(kind, V1).keys()
    validator = jsonschema.Draft202012Validator(SCHEMA)
    for key in keys_of(kind):
        for value in (None, -1, 0, 2.5, True, False, "", "plant", "existing", [], [[1, 2]], {}):
            given = record(link_types=[{"id": "t"}], units={}, links__0__length=5, version=version)
            section, _, at = path.partition("__")
            (given[section][int(at)] if at else given[section])[key] = value
            try:
                accepted = bool(parse_dossier(json.dumps(given).encode(), pytest.fail))
            except InputError as error:
                accepted = "unknown node" in str(error) or "is repeated" in str(error)
            assert validator.is_valid(given) == accepted, (key, value)

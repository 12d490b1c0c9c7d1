"""What a release has promised: its names, signatures and flags, and that its files open whole.

Add what a release adds to the tables here. Never change or remove an entry.
"""

import argparse
import inspect
import json
from dataclasses import replace
from importlib import import_module
from operator import attrgetter

import pytest

import netdesigner
from netdesigner.cli.commands import COMMANDS
from netdesigner.formats.native import format_dossier, load_dossier, parse_dossier
from netdesigner.model.report_settings import report_settings
from netdesigner.studies.saved import read_studies
from tests.support import DATA

RELEASED_NAMES = {
    "Costs", "Growth", "InputError", "Link", "LinkType", "Network", "Node", "Progress", "Result",
    "Sweep", "demand_growth", "load", "save", "solve", "sweep", "Heat", "Limits", "Power",
    "Diversity", "Units", "evaluate", "export", "import_network", "set_up",
}  # fmt: skip
RELEASED_SIGNATURES = {
    "Costs": """
        * install=1.0 transport=1.0 congestion=0.0 exponent=2.0 congestion_per_length=False
        resistance=0.0 set_aside=<factory> extra=<factory>""",
    "Growth": "* levels today=None overload=None fingerprint=''",
    "Heat": """
        * supply_c return_c max_drop_bar=None max_pa_per_m=None pump_value=0.0 loss_value=0.0
        max_loading_percent=100.0 extra=<factory>""",
    "Limits": """
        * max_drop=None drop_exponent=1.0 no_crossings=False set_aside=<factory> extra=<factory>""",
    "Link": """
        id start end length * length_rule=None directed=False install=None congestion=None
        capacity=None status='optional' types=None geometry=None resistance=None ohm_per_km=None
        reactance_per_km=None amperes=None susceptance_us_per_km=None diameter_mm=None
        roughness_mm=None heat_loss_w_per_m=None cost_factor=1.0 extra=<factory>""",
    "LinkType": """
        id * install=None transport_factor=1.0 congestion=None capacity=None resistance=None
        ohm_per_km=None reactance_per_km=None amperes=None susceptance_us_per_km=None
        diameter_mm=None roughness_mm=None heat_loss_w_per_m=None extra=<factory>""",
    "Network": """
        nodes=() links=() costs=<factory> * link_types=() limits=<factory> engineering=None
        name='' units=<factory> crs=None site=<factory> extra=<factory>""",
    "Node": """
        id x=None y=None * demand=0.0 transport=None source=False supply=None revenue=None
        required=False max_branches=None opening_cost=0.0 supply_cost=0.0 tan_phi=None
        voltage_pu=None extra=<factory>""",
    "Power": """
        * voltage_kv power_factor=0.95 max_drop_percent=None loss_value=0.0
        max_loading_percent=100.0 extra=<factory>""",
    "Progress": "* iteration seconds lower upper design=None",
    "Result": """
        * status stopped_by method textbook=False design=None lower_bound=None iterations=0
        seconds=0.0 history=() faults=() fingerprint='' network=None check=None refined=False""",
    "Sweep": """
        * parameter part='' start end pieces=() reasons=() stopped_by=None
        method='branch-and-cut' solves=0 seconds=0.0 solving=None fingerprint='' network=None""",
    "Diversity": "* coincidence exponent=2.0 spread=1.0 extra=<factory>",
    "Units": "* length='' flow='' cost='' extra=<factory>",
    "demand_growth": """
        network multipliers * today=None method='branch-and-cut' time_limit=None executor=None
        progress=None stop=None""",
    "evaluate": "network design * time_limit=20.0 stop=None",
    "export": """
        network path result=None * decimal_comma=False built_only=False catalogue=False
        sections=None paper=None project=None client=None author=None logo=None""",
    "import_network": """
        paths * source=None column=None kind=None catalogue=None set=None candidates=None
        from_sources=False crs=None sheet=None layer=None default_demand=None default_length=None
        snap=None two_way=False ignore_generation=False decimal=None encoding=None with_=None
        without=None cost_factor=None demand_per_area=None storeys=None service_links=None
        obstacles=None""",
    "load": "path",
    "save": "network path result=None",
    "set_up": "network kind * catalogue=None **values",
    "solve": """
        network * method='branch-and-cut' textbook=False gap=0.0001 time_limit=None
        max_iterations=None seed=0 progress=None stop=None start=None refine=True""",
    "sweep": """
        network start end * parameter='congestion' method='branch-and-cut' time_limit=None
        progress=None stop=None""",
    "Network.with_costs": "self **rates",
    "Network.with_limits": "self **limits",
    "Network.with_engineering": "self **values",
    "Network.from_networkx": "graph **costs",
    "Network.to_networkx": "self",
    "Result.summary": "self",
    "Result.to_dict": "self",
    "Result.to_networkx": "self",
    "Sweep.result_at": "self value",
    "Sweep.to_dict": "self",
}  # fmt: skip
# A flag takes =T text, =N a number or =I an integer; ... may be repeated, and ! must be given.
# After : is one of its choices, and in brackets its default. The command "" opens the window.
RELEASED_FLAGS = {
    "": "FILE=T",
    "solve": """
        --author=T --built-only --client=T --congestion=N --decimal-comma --exponent=N
        --gap(0.0001) --gap=N --json --logo=T --max-iterations=I --method(branch-and-cut)
        --method:branch-and-cut --method:gbd --method:oa --method=T --no-refine --output=T...
        --paper:A3 --paper:A4 --paper:Letter --paper:Tabloid --paper=T --project=T --sections=T
        --seed(0) --seed=I --set=T... --textbook --time-limit=N -o=T... FILE=T!""",
    "evaluate": """
        --json --output=T... --set=T... --time-limit=N -o=T... DESIGN=T! FILE=T!""",
    "import": """
        --candidates:complete --candidates:delaunay --candidates:nearest --candidates=T
        --catalogue=T --column=T... --cost-factor=T... --crs=T --decimal-comma --decimal:comma
        --decimal:point --decimal=T --default-demand=N --default-length=N --demand-per-area=T...
        --encoding=T --from-sources --ignore-generation --kind:general --kind:heat --kind:power
        --kind=T --layer=T... --obstacles=T... --output=T...! --service-links(3)
        --service-links=I --set=T... --sheet=T... --snap=N --source=T... --storeys(2) --storeys=N
        --two-way --with=T... --without=T... -o=T...! FILE=T...!""",
    "export": """
        --author=T --built-only --catalogue --client=T --decimal-comma --logo=T --output=T...!
        --paper:A3 --paper:A4 --paper:Letter --paper:Tabloid --paper=T --project=T --sections=T
        -o=T...! FILE=T!""",
    "sweep": """
        --decimal-comma --from=N! --json --output=T... --parameter(congestion)
        --parameter:congestion --parameter:install --parameter:loss_value --parameter:losses
        --parameter:prices --parameter:pump_value --parameter:transport --parameter=T
        --time-limit=N --to=N! -o=T... FILE=T!""",
}  # fmt: skip


def parameters_of(function):
    """Its parameters as words: `name`, `name=default`, `*` and `**name`."""
    bare = [
        each.replace(annotation=each.empty)
        for each in inspect.signature(function).parameters.values()
    ]
    return str(inspect.Signature(bare))[1:-1].replace(", ", " ").split()


def broken_promises(released, now):
    """The released parameters that are changed or gone, and new ones that old calls would lack."""
    positional = next((at for at, word in enumerate(released) if word[0] == "*"), len(released))
    moved = [word for at, word in enumerate(released[:positional]) if now[at : at + 1] != [word]]
    gone = [word for word in released[positional:] if word not in now and word != "*"]
    needed = [word for word in now if word not in released and "=" not in word and word[0] != "*"]
    return moved + gone + needed


def flags_of(command):
    """Each spelling of each argument as a word, with how it is given, its default and choices."""
    parser = argparse.ArgumentParser(add_help=False)
    module = COMMANDS[command][0] if command else "window"
    import_module(f"netdesigner.cli.{module}").configure(parser)
    words = set()
    for action in parser._actions:
        if action.help == argparse.SUPPRESS:
            continue
        value = "" if action.nargs == 0 else {float: "=N", int: "=I"}.get(action.type, "=T")
        value += "..." * (isinstance(action, argparse._AppendAction) or action.nargs == "+")
        value += "!" * action.required
        for name in action.option_strings or [action.metavar]:
            words |= {name + value, *(f"{name}:{choice}" for choice in action.choices or ())}
            if action.nargs != 0 and action.default not in (None, []):
                words.add(f"{name}({action.default})")
    return words


def test_every_released_name_is_still_public():
    assert {name for name in netdesigner.__all__ if hasattr(netdesigner, name)} >= RELEASED_NAMES


@pytest.mark.parametrize("name", RELEASED_SIGNATURES)
def test_every_released_signature_still_holds(name):
    now = parameters_of(attrgetter(name)(netdesigner))
    assert broken_promises(RELEASED_SIGNATURES[name].split(), now) == []


@pytest.mark.parametrize(
    ("function", "holds"),
    [
        (lambda a, b=1, *, c=2: 0, True),
        (lambda a, b=1, new=0, *, newer=0, c=2: 0, True),
        (lambda a, new=0, b=1, *, c=2: 0, False),
        (lambda a, *, b=1, c=2: 0, False),
        (lambda a, b=1, /, *, c=2: 0, False),
        (lambda z, b=1, *, c=2: 0, False),
        (lambda a, b=1, *, c=3: 0, False),
        (lambda a, b=1, *, c=2, new: 0, False),
        (lambda a, b=1: 0, False),
    ],
)
def test_only_an_optional_addition_keeps_a_signature(function, holds):
    assert (not broken_promises(["a", "b=1", "*", "c=2"], parameters_of(function))) == holds


@pytest.mark.parametrize("command", RELEASED_FLAGS)
def test_every_released_flag_still_works_and_no_new_one_is_required(command):
    released, now = set(RELEASED_FLAGS[command].split()), flags_of(command)
    assert released - now == set()
    assert [word for word in now - released if word.endswith("!")] == []


def test_a_version_1_file_opens_whole():
    path = DATA / "version1.netdesign"
    dossier = load_dossier(path, pytest.fail)
    assert (dossier.stale, dossier.result.status) == (False, "optimal")
    assert dossier.result.cost.total == pytest.approx(netdesigner.solve(dossier.network).cost.total)
    assert dossier.background.image.startswith(b"\x89PNG")
    saved = read_studies(dossier.studies, dossier.network)
    assert (set(saved.studies), len(saved.solves)) == ({"sweep", "growth", "methods"}, 1)
    assert (saved.problems, saved.stale) == ((), frozenset())


def test_a_version_1_file_is_saved_again_without_loss():
    path = DATA / "version1.netdesign"
    before = json.loads(path.read_bytes())
    after = json.loads(format_dossier(load_dossier(path, pytest.fail)))
    # A design is priced again on opening, and powers can differ in the last digit between machines.
    assert before.pop("result").keys() <= after.pop("result").keys()
    assert before == after


def with_own_keys():
    """The version 1 file, with the user's own data under names that version 2 has taken."""
    record = json.loads((DATA / "version1.netdesign").read_bytes())
    record |= {"limits": {"max_drop": 0}, "engineering": "by the county"}
    record["costs"]["resistance"] = "high"
    for node in record["nodes"]:
        node |= {"revenue": 0, "max_branches": 0, "own_data": {"revenue": 1}}
    for link in (*record["links"], *record.get("link_types", ())):
        link |= {"resistance": 5, "amperes": "?"}
    return record


def test_own_keys_of_version_1_stay_data():
    record, plain = with_own_keys(), load_dossier(DATA / "version1.netdesign", pytest.fail)
    dossier = parse_dossier(json.dumps(record).encode(), pytest.fail)
    assert not dossier.stale
    assert netdesigner.solve(dossier.network).cost.total == pytest.approx(plain.result.cost.total)
    assert json.loads(format_dossier(dossier)) | {"result": 0} == record | {"result": 0}
    again = netdesigner.Network.from_networkx(dossier.network.to_networkx())
    assert (again.version, again.nodes) == (1, dossier.network.nodes)


def test_own_keys_outlast_a_real_rule():
    before = parse_dossier(json.dumps(with_own_keys()).encode(), pytest.fail)
    ruled = replace(before, network=before.network.with_limits(max_drop=3).with_costs(resistance=2))
    assert json.loads(format_dossier(ruled))["version"] == 2
    after = parse_dossier(format_dossier(ruled), pytest.fail).network
    assert after == ruled.network
    assert netdesigner.Network.from_networkx(after.to_networkx()).nodes == after.nodes
    again = after.with_limits(max_drop=None).with_costs(resistance=0)
    assert (again, again.version) == (before.network, 1)


@pytest.mark.parametrize("name", ["version2", "version2-power", "version2-heat"])
def test_a_version_2_file_opens_whole_and_is_saved_without_loss(name):
    path = DATA / f"{name}.netdesign"
    dossier = load_dossier(path, pytest.fail)
    assert not dossier.stale
    assert dossier.result.cost.total == pytest.approx(netdesigner.solve(dossier.network).cost.total)
    assert dossier.result.refined == (name == "version2-power")
    saved = read_studies(dossier.studies, dossier.network)
    assert (saved.problems, saved.solves[0].engineering) == ((), dossier.network.engineering)
    before, after = json.loads(path.read_bytes()), json.loads(format_dossier(dossier))
    assert before.pop("result").keys() <= after.pop("result").keys()
    assert (before["version"], before) == (2, after)


def test_a_file_with_a_site_cost_factors_and_report_settings_opens_whole():
    path = DATA / "version2.1.netdesign"
    dossier = load_dossier(path, pytest.fail)
    network, site = dossier.network, dossier.network.site
    assert (dossier.stale, dossier.result.cost.total, network.version) == (False, 25, 2.1)
    assert (len(site.footprints), len(site.streets), site.obstacles[0].name) == (1, 1, "pond")
    assert (network.buildings, report_settings(network, pytest.fail).client) == ({"farm"}, "Ann")
    assert json.loads(format_dossier(dossier)) == json.loads(path.read_bytes())


@pytest.mark.parametrize("name", ["version1", "version2", "version2-heat"])
def test_an_own_cost_factor_stays_data_even_beside_a_real_one(name):
    record = json.loads((DATA / f"{name}.netdesign").read_bytes())
    record["links"][0]["cost_factor"] = 7
    dossier = parse_dossier(json.dumps(record).encode(), pytest.fail)
    assert (dossier.stale, dossier.network.version) == (False, record["version"])
    first, *rest = dossier.network.links
    dearer = replace(dossier.network, links=[replace(first, cost_factor=2), *rest])
    saved = format_dossier(replace(dossier, network=dearer))
    link = parse_dossier(saved, pytest.fail).network.links[0]
    assert (json.loads(saved)["version"], link.cost_factor, link.extra["cost_factor"]) == (
        2.1,
        2,
        7,
    )

from netdesigner.editing.edits import change
from netdesigner.views.schedule import schedule_of
from tests.formats import samples
from tests.reports.towns import designed, street, town


def runs_of(dossier, network=None):
    schedule = schedule_of(network or dossier.network, dossier.result.design)
    return [(r.name, r.feeder, r.start, r.end, r.type, r.customers) for r in schedule.runs]


def test_a_run_ends_at_a_branch_or_a_change_of_type_but_not_at_a_house():
    assert runs_of(street()) == [
        ("R1", None, "plant", "b", "thick", 2),
        ("R2", "R1", "b", "c", "thick", 1),
        ("R3", "R2", "c", "d", "thin", 1),
        ("R4", "R1", "b", "e", "thin", 1),
    ]


def test_existing_and_new_links_are_separate_runs():
    dossier = street()
    network = change(dossier.network, "links", {"plant-a": {"status": "existing"}})
    assert [run[2:4] for run in runs_of(dossier, network)[:2]] == [("plant", "a"), ("a", "b")]


def test_every_link_and_customer_is_counted_once():
    dossier = town(6, 25)
    design = dossier.result.design
    schedule = schedule_of(dossier.network, design)
    listed = [*schedule.service_links, *(link for run in schedule.runs for link in run.links)]
    assert sorted(link.id for link in listed) == sorted(design.by_id)
    assert sum(run.customers for run in schedule.runs) == 150
    assert [(m.type, m.links) for m in schedule.services(dossier.network)] == [("thin", 150)]


def test_a_feeder_from_customer_to_customer_has_no_service_links():
    dossier = samples.solved()
    schedule = schedule_of(dossier.network, dossier.result.design)
    assert (len(schedule.runs), schedule.service_links) == (2, ())


def test_a_design_without_links_has_no_runs():
    assert runs_of(designed({"plant": (0, 0)}, [], [])) == []

"""What the report says, as blocks that the PDF and the HTML writer both lay out."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date

from netdesigner.diagnostics.assumptions import cautions_on_loads
from netdesigner.drawing.charts.renderer import chart_figure
from netdesigner.drawing.figures import start_qt
from netdesigner.editing.obstacles import trespasses
from netdesigner.engineering.notes import cost_note
from netdesigner.formats.exports.content.built_part import built_network
from netdesigner.formats.exports.content.schedule_tables import lengths_of, with_unit
from netdesigner.formats.exports.content.verdict import Verdict, own_against_best, verdict_of
from netdesigner.formats.exports.options import ExportOptions
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.release import __version__
from netdesigner.model.base.wording import percent
from netdesigner.model.dossier import Dossier
from netdesigner.model.report_settings import (
    SECTIONS,
    STUDY_SECTIONS,
    ReportSettings,
    report_settings,
)
from netdesigner.model.result import CLOSE_GAP, STOP_PHRASES, Result
from netdesigner.model.service import plant_size, service_of
from netdesigner.reports.blocks import (
    WIDTH,
    Block,
    Heading,
    NumberText,
    amount,
    amount_at_least,
    text_table,
)
from netdesigner.reports.checked import drop_profile, limits_section
from netdesigner.reports.convergence import convergence
from netdesigner.reports.logo import logo_image
from netdesigner.reports.parameters import parameters
from netdesigner.reports.pictures import status_colour
from netdesigner.reports.plans import Plans
from netdesigner.reports.quantities import (
    cost_section,
    materials_section,
    schedule_section,
    sources_section,
)
from netdesigner.solver.options import method_name
from netdesigner.studies.exhibits import dossier_exhibits
from netdesigner.views.chart_data import Exhibit, Table
from netdesigner.views.diversity import curve_name
from netdesigner.views.schedule import schedule_of


@dataclass(frozen=True)
class Report:
    """`credits` and `key_figures` are (label, value) pairs. A block that is text is a paragraph."""

    title: str
    subtitle: str
    credits: tuple[tuple[str, str], ...]
    logo: bytes
    paper: str
    status: str
    colour: str
    key_figures: tuple[tuple[str, str], ...]
    blocks: tuple[Block, ...]


def make_report(dossier: Dossier, options: ExportOptions) -> Report:
    """The report, with the settings that its network remembers."""
    start_qt()
    settings = report_settings(dossier.network, options.warn)
    credits = (("Client", settings.client), ("Author", settings.author))
    return Report(
        settings.project or dossier.network.name or "Network design",
        f"Network design report · {date.today().isoformat()} · netdesigner {__version__}",
        tuple(pair for pair in credits if pair[1]),
        _usable_logo(settings.logo, options.warn),
        settings.paper,
        verdict_of(dossier).sentence,
        status_colour(dossier),
        tuple(_key_figures(dossier)),
        (*_remarks(dossier), *_sections(dossier, options, settings)),
    )


def _usable_logo(logo: bytes, warn: Callable[[str], None]) -> bytes:
    try:
        if logo:
            logo_image(logo)
    except InputError as error:
        warn(f"{error}, so the report has none")
        return b""
    return logo


def _key_figures(dossier: Dossier) -> Iterator[tuple[str, str]]:
    network, result = dossier.network, dossier.result
    if result is None or (design := result.design) is None:
        yield "Nodes", amount(len(network.nodes))
        yield "Candidate links", amount(len(network.links))
        yield "Total demand", amount(network.total_demand, network.units.flow)
        return
    then = " when solved" if dossier.stale else ""
    if network.engineering is not None:
        yield f"Build cost{then}", amount(design.cost.build, network.units.cost)
    yield f"Total cost{then}", amount(design.cost.total, network.units.cost)
    label, length = lengths_of(network, design)[0]
    yield label, amount(length, network.units.length)
    if not dossier.stale:
        service = service_of(network, design)
        yield "Customers served", amount(service.customers_served)
        if design.source_flows is None:
            yield "Demand served", amount(service.demand_served, network.units.flow)
        else:
            yield "Design flow", amount(plant_size(design)[0], network.units.flow, 4)


def _remarks(dossier: Dossier) -> Iterator[str]:
    """What a reader must know whichever sections were chosen."""
    yield from cautions_on_loads(dossier.network)
    if (result := dossier.result) is None:
        return
    if result.design and result.design.source_flows is not None and not dossier.stale:
        flow, peaks = (amount(v, dossier.network.units.flow, 4) for v in plant_size(result.design))
        losses = ", before losses" if dossier.network.engineering else ""
        yield (
            f"Sized for diversity, by {curve_name(dossier.network.diversity)}: the sources must "
            f"give {flow}{losses}. Without diversity it would be {peaks}, the sum of the peaks."
        )
    if dossier.stale:
        yield (
            "Costs, flows and bounds below are those of the earlier network; the plans and the "
            "parameters are those of the present one. Solve again before relying on this design."
        )
    elif result.design and (note := cost_note(dossier.network, result.design)):
        yield note
    if result.design and not dossier.stale:
        built = built_network(dossier.network, result.design)
        yield from (each.sentence for each in trespasses(built))
    yield from result.reasons
    if not dossier.stale:
        yield from result.assumptions
        yield from filter(None, [own_against_best(dossier, amount)])


def _sections(
    dossier: Dossier, options: ExportOptions, settings: ReportSettings
) -> Iterator[Block]:
    network, result = dossier.network, dossier.result
    chosen = (*settings.sections, *options.more_sections)
    design = result.design if result else None
    schedule = schedule_of(network, design) if design else None

    def section(name: str, blocks: Iterable[Block]) -> list[Block]:
        return [Heading(SECTIONS[name]), *blocks] if name in chosen else []

    if design and schedule:
        yield from section("cost", cost_section(network, design))
        if materials := design.materials(network):
            yield from section("materials", materials_section(network, design, materials))
        yield from section("limits", limits_section(dossier, design, schedule))
    plans = None
    if "plans" in chosen and network.nodes:
        plans = Plans(dossier, options, schedule, settings.paper)
        yield from plans.pages()
    if schedule and schedule.runs:
        yield from section("schedule", schedule_section(dossier, schedule, plans))
    if design and "limits" in chosen:
        yield from drop_profile(dossier, design)
    if design and "sources" in chosen and not dossier.stale:
        yield from sources_section(network, design, dossier.check)
    used = {link.type for link in design.links} if design and options.built_only else None
    yield from section("parameters", parameters(network, used))
    if result and result.status != "infeasible" and result.given is None:
        yield from section("convergence", _convergence(dossier, result))
    for name in STUDY_SECTIONS:
        if name in chosen:
            yield from _study(dossier, name, options.warn)


def _convergence(dossier: Dossier, result: Result) -> Iterator[Block]:
    unit = dossier.network.units.cost
    scope = "in the approximate model" if dossier.network.engineering else "of this network"
    if result.lower_bound is not None and not dossier.stale:
        yield (
            f"No design {scope} can cost less than {amount_at_least(result.lower_bound, unit)}, "
            "the lower bound. The gap is the most that any other design could save, as a share of "
            "this one's cost."
        )
    if result.history and (chart := convergence(dossier).chart):
        yield chart_figure(chart, WIDTH, 240, titled=False)
    row = (
        method_name(result),
        "Within the gap asked for"
        if Verdict.of(result).is_loose(CLOSE_GAP)
        else STOP_PHRASES.get(result.stopped_by or "", "").capitalize(),
        result.iterations,
        amount(round(result.seconds, 2), digits=2),
        None if result.lower_bound is None else amount_at_least(result.lower_bound),
        NumberText(percent(result.gap)),
    )
    headers = ("Method", "Ending", "Iterations", "Time (s)", with_unit("Lower bound", unit), "Gap")
    yield text_table(Table("", headers, (row,)))


def study_exhibits(dossier: Dossier, name: str) -> list[Exhibit]:
    """What the project has for one of STUDY_SECTIONS, and nothing of its other studies."""
    keys = (name, "compared") if name == "runs" else (name,)
    alone = {key: dossier.studies[key] for key in keys if key in dossier.studies}
    return dossier_exhibits(replace(dossier, studies=alone))


def _study(dossier: Dossier, name: str, warn: Callable[[str], None]) -> Iterator[Block]:
    if not (exhibits := study_exhibits(dossier, name)):
        warn(f"the file has no {SECTIONS[name].lower()} study, so the report leaves that out")
    for exhibit in exhibits:
        yield Heading(exhibit.title)
        if exhibit.notes:
            yield " ".join(exhibit.notes)
        if exhibit.chart:
            yield chart_figure(exhibit.chart, WIDTH, 360, titled=False)
        yield from map(text_table, exhibit.tables)

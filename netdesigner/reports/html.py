"""The report as one HTML file that needs no other."""

from base64 import b64encode
from collections.abc import Iterator
from html import escape
from pathlib import Path

from netdesigner.drawing.figures import Figure, as_svg
from netdesigner.drawing.theme import LIGHT
from netdesigner.formats.exports.options import ExportOptions
from netdesigner.formats.progress import report as progress
from netdesigner.formats.progress import tracked
from netdesigner.formats.text import xml_safe
from netdesigner.model.dossier import Dossier
from netdesigner.model.report_settings import PAPERS
from netdesigner.reports.blocks import Block, Heading, PlanPage, TextTable
from netdesigner.reports.logo import LOGO_BOX
from netdesigner.reports.report import Report, make_report

_STYLE = f"""
body {{ font: 15px/1.5 system-ui, "Segoe UI", Helvetica, Arial, sans-serif; color: {LIGHT.text};
  background: {LIGHT.base}; max-width: 900px; margin: 40px auto; padding: 0 20px; }}
h1 {{ font-size: 28px; line-height: 1.2; margin: 0; overflow-wrap: anywhere; }}
h2 {{ font-size: 19px; margin: 34px 0 10px; color: {LIGHT.accent}; break-after: avoid; }}
.subtitle, figcaption, dt, th {{ color: {LIGHT.muted}; }}
header {{ display: flex; justify-content: space-between; align-items: flex-start; gap: 20px; }}
header p {{ margin: 2px 0 0; overflow-wrap: anywhere; }}
header img {{ width: {LOGO_BOX.width():g}px; height: {LOGO_BOX.height():g}px; object-fit: contain;
  object-position: right top; flex: none; }}
.status {{ border-left: 4px solid; background: {LIGHT.window}; padding: 8px 14px;
  font-weight: 600; }}
dl {{ display: flex; flex-wrap: wrap; gap: 10px; }}
dl div {{ flex: 1 1 150px; border: 1px solid {LIGHT.border}; border-radius: 6px;
  padding: 8px 14px; }}
dt {{ font-size: 13px; }}
dd {{ margin: 0; font-size: 21px; font-weight: 600; }}
figure {{ margin: 14px 0; break-inside: avoid; }}
figcaption {{ font-size: 13px; margin-top: 4px; }}
svg {{ display: block; width: 100%; height: auto; }}
table {{ border-collapse: collapse; width: 100%; margin: 12px 0; font-size: 14px; }}
caption {{ text-align: left; font-weight: 600; padding: 4px 0; }}
th {{ background: {LIGHT.window}; font-weight: 600; }}
th, td {{ text-align: left; padding: 4px 10px; border-bottom: 1px solid {LIGHT.hover}; }}
td {{ overflow-wrap: break-word; max-width: 24em; }}
.n {{ text-align: right; font-variant-numeric: tabular-nums; }}
td.n {{ white-space: nowrap; }}
.summed tbody tr:last-child {{ font-weight: 600; }}
@media print {{
  body {{ margin: 0; max-width: none; font-size: 12px; }}
  table {{ font-size: 11px; }}
  th, td {{ padding: 2px 6px; }}
  .plan {{ break-before: page; break-after: page; }}
  .plan h2 {{ margin-top: 0; }}
  .plan svg {{ max-height: 85vh; }}
  .landscape {{ page: landscape; }}
}}
"""


def write_html(dossier: Dossier, path: Path, options: ExportOptions) -> None:
    report = make_report(dossier, options)
    key_figures = (
        f"<div><dt>{escape(a)}</dt><dd>{escape(b)}</dd></div>" for a, b in report.key_figures
    )
    lines = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{escape(report.title)}</title>",
        f"<style>{_STYLE}{_page_style(report.paper)}</style>\n</head>\n<body>",
        *_header(report),
        f'<p class="status" style="color: {report.colour}">{escape(report.status)}</p>',
        f"<dl>{''.join(key_figures)}</dl>",
        *(line for block in report.blocks for line in _lines(block)),
        "</body>\n</html>\n",
    ]
    path.write_text(xml_safe("\n".join(lines)), encoding="utf-8")


def _page_style(paper: str) -> str:
    width, height = PAPERS[paper]
    return (
        f"@page {{ size: {width}mm {height}mm; margin: 15mm; }}\n"
        f"@page landscape {{ size: {height}mm {width}mm; }}\n"
    )


def _header(report: Report) -> Iterator[str]:
    yield f"<header>\n<div>\n<h1>{escape(report.title)}</h1>"
    yield f'<p class="subtitle">{escape(report.subtitle)}</p>'
    yield from (f"<p>{label}: {escape(value)}</p>" for label, value in report.credits)
    yield "</div>"
    if report.logo:
        subtype = "png" if report.logo.startswith(b"\x89PNG") else "jpeg"
        data = b64encode(report.logo).decode()
        yield f'<img alt="Logo" src="data:image/{subtype};base64,{data}">'
    yield "</header>"


def _svg(figure: Figure) -> str:
    progress("Drawing")
    svg = as_svg(figure).decode()
    return svg[svg.index("<svg") :]


def _lines(block: Block) -> Iterator[str]:
    if isinstance(block, Heading):
        yield f"<h2>{escape(block.text)}</h2>"
    elif isinstance(block, PlanPage):
        yield f'<section class="plan{" landscape" * block.landscape}">'
        yield f"<h2>{escape(block.figure.title)}</h2>\n<figure>{_svg(block.figure)}"
        yield f"<figcaption>{escape(block.note)}</figcaption></figure>\n</section>"
    elif isinstance(block, Figure):
        yield f"<figure>{_svg(block)}</figure>"
    elif isinstance(block, TextTable):
        yield '<table class="summed">' if block.total else "<table>"
        if block.title:
            yield f"<caption>{escape(block.title)}</caption>"
        yield f"<thead>{_row('th', block.headers, block)}</thead>\n<tbody>"
        yield from (_row("td", row, block) for row in tracked(block.rows, "Writing the report"))
        yield "</tbody>\n</table>"
    else:
        yield f"<p>{escape(block)}</p>"


def _row(tag: str, cells: tuple[str, ...], table: TextTable) -> str:
    openings = (f'<{tag} class="n">' if right else f"<{tag}>" for right in table.right)
    pairs = zip(openings, cells, strict=True)
    return f"<tr>{''.join(f'{opening}{escape(cell)}</{tag}>' for opening, cell in pairs)}</tr>"

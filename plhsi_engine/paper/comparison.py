"""The paper's tables beside ours, and its claims, as HTML, a figure and plain text."""

import math
from collections.abc import Iterable, Sequence
from html import escape

import plotly.graph_objects as go

from ..analysis.summary import aligned
from ..simulation.display.wording import METHODS, SETTINGS, percent
from ..views import theme
from .claims import Claim, figure_claims, table_claims
from .experiments import FIGURES, Figure
from .real_data import AGREEMENT, ALPHA, SELECTIVE, Entry, PaperTable, PValueKind
from .shipped import PaperRun
from .wording import p_text, panel_name, provenance

_RULE = f"1px solid {theme.faded(theme.INK, 0.3)}"
_STYLE = f"""<style>
.paper-table {{ overflow-x: auto; }}
.paper-table table {{ width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; }}
.paper-table :is(th, td) {{ padding: 0.2rem 0.35rem; text-align: left; }}
.paper-table.numbers :is(th, td) {{ text-align: right; white-space: nowrap; }}
.paper-table.prose td {{ padding-block: 0.4rem; vertical-align: top; }}
.paper-table th {{ font-weight: 600; }}
.paper-table.numbers th[colspan] {{ text-align: center; }}
.paper-table :is(th[colspan], .ours) {{ border-left: {_RULE}; }}
.paper-table tbody tr {{ border-top: {_RULE}; }}
.paper-table .differs {{ background: {theme.faded(theme.INK, 0.25)}; }}
@media (max-width: 1000px) {{ .paper-table {{ font-size: 0.85rem; }} }}
/* A phone shows every column: the paper's value goes under ours, and a claim's cells stack. */
@media (max-width: 760px) {{
  .paper-table.numbers {{ font-size: 0.8rem; }}
  .paper-table.numbers tr {{
    display: grid;
    grid-template: auto auto / 2.3em repeat(4, minmax(0, 1fr));
    grid-auto-flow: column;
  }}
  .paper-table.numbers :is(th, td) {{ padding: 0.1rem 0.2rem; }}
  .paper-table.numbers :is(th[rowspan], th[colspan], th[scope]) {{ grid-row: span 2; }}
  .paper-table.numbers th[colspan] {{ text-align: right; white-space: normal; }}
  .paper-table.numbers thead tr + tr::before {{ content: ""; grid-row: span 2; }}
  .paper-table.numbers .printed {{ border-left: {_RULE}; font-style: italic; opacity: 0.8; }}
  .paper-table.prose thead {{ display: none; }}
  .paper-table.prose tr {{ display: flex; flex-wrap: wrap; padding-block: 0.4rem; }}
  .paper-table.prose td {{ padding: 0.1rem 0.4rem 0.1rem 0; }}
  .paper-table.prose td:is(:first-child, :last-child) {{ width: 100%; }}
  .paper-table.prose td:first-child::before {{ content: "The paper says: "; font-weight: 600; }}
}}
</style>"""


def _headings(table: PaperTable) -> dict[PValueKind, str]:
    return {
        "naive": "Naive",
        "bonferroni": "Bonferroni",
        "threshold": f"Selective, ξ = {table.setup.xi:g}",
        "top-k": f"Selective, K = {table.setup.k}",
    }


def table_html(table: PaperTable) -> str:
    """Bold marks a p-value below 0.05, as in the paper, and † a printed one far from ours."""
    headings = _headings(table)
    unbroken = (heading.replace(" = ", "&nbsp;=&nbsp;") for heading in headings.values())
    groups = "".join(f'<th colspan="2">{heading}</th>' for heading in unbroken)
    pairs = '<th class="ours">ours</th><th class="printed">paper</th>' * len(headings)
    lines = "".join(
        f'<tr><th scope="row">{row}</th>'
        f"{''.join(_pair(table.entries[row, column]) for column in headings)}</tr>"
        for row in table.rows
    )
    return _framed(f'<tr><th rowspan="2">Row</th>{groups}</tr><tr>{pairs}</tr>', lines, "numbers")


def _pair(entry: Entry) -> str:
    ours, printed = (
        f"<b>{p_text(p)}</b>" if p < ALPHA else p_text(p) for p in (entry.ours, entry.published)
    )
    if entry.agrees:
        return f'<td class="ours">{ours}</td><td class="printed">{printed}</td>'
    return f'<td class="ours differs">{ours}</td><td class="printed differs">† {printed}</td>'


def agreement_figure(tables: Sequence[PaperTable]) -> go.Figure:
    """Each selective p-value against its ratio to the printed one."""
    entries = [(table, entry) for table in tables for entry in table.column(*SELECTIVE)]
    markers = {
        f"Within {AGREEMENT:.0%}": {"symbol": "circle", "size": 8, "opacity": 0.7},
        "Differs (†)": {"symbol": "circle-open", "size": 13, "line": {"width": 2.5}},
    }
    traces = []
    for agrees, (name, marker) in zip([True, False], markers.items(), strict=True):
        group = [(table, entry) for table, entry in entries if entry.agrees == agrees]
        hover = [
            f"Table {t.setup.number}, row {e.row}, {_headings(t)[e.column]}"
            f"<br>ours {p_text(e.ours)}, the paper's {p_text(e.published)}"
            for t, e in group
        ]
        x, y = [e.ours for _, e in group], [e.ratio for _, e in group]
        traces.append(
            theme.points(x, y, name, marker | {"color": theme.SELECTIVE}, hovertext=hover)
        )
    line = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": 1, "y1": 1}
    top = math.ceil(max(entry.ratio for _, entry in entries))
    return theme.figure(
        traces,
        theme.axis("Our selective p-value (log scale)", type="log"),
        theme.axis("Ours ÷ the paper's", range=[0, top]),
        260,
        shapes=[line | {"line": theme.LINES["guide"]}],
    )


def claims_html(claims: Iterable[Claim]) -> str:
    widths = {"The paper says": 35, "In our runs": 13, "Cases": 10, "Evidence": 42}
    head = "".join(f'<th style="width: {width}%">{name}</th>' for name, width in widths.items())
    lines = "".join(
        f"<tr><td>{escape(c.statement)}</td><td><b>{c.verdict}</b></td><td>{c.score}</td>"
        f"<td>{escape(c.evidence)}</td></tr>"
        for c in claims
    )
    return _framed(f"<tr>{head}</tr>", lines, "prose")


def _framed(head: str, lines: str, kind: str) -> str:
    return (
        f'{_STYLE}<div class="paper-table {kind}"><table><thead>{head}</thead>'
        f"<tbody>{lines}</tbody></table></div>"
    )


def paper_text(run: PaperRun, tables: Sequence[PaperTable]) -> str:
    blocks = [_table_text(table) for table in tables]
    blocks.append(_claims_text(table_claims(tables)))
    for figure in FIGURES:
        blocks += [*_figure_text(figure, run), _claims_text(figure_claims(figure, run))]
    return "\n\n".join(blocks)


def _table_text(table: PaperTable) -> str:
    headings = _headings(table)
    lines = [["Row", *(text for name in headings.values() for text in (name, "paper")), ""]]
    for row in table.rows:
        entries = [table.entries[row, column] for column in headings]
        values = (p_text(p, plain=True) for e in entries for p in (e.ours, e.published))
        lines.append([str(row), *values, "" if all(e.agrees for e in entries) else "differs"])
    return f"Table {table.setup.number}. {table.setup.title}\n{aligned(lines)}"


def _figure_text(figure: Figure, run: PaperRun) -> list[str]:
    blocks = [f"{figure.title}. {provenance(figure, run)}"]
    for panel in figure.panels:
        cells = [run.summaries[scenario] for scenario in panel.scenarios()]
        lines = [[SETTINGS[panel.sweep.setting], *(f"{v:g}" for v in panel.sweep.values), ""]]
        lines += [[METHODS[m], *(percent(c.rates[m]) for c in cells), ""] for m in figure.methods]
        blocks.append(f"{panel_name(panel)}\n{aligned(lines)}")
    return blocks


def _claims_text(claims: Iterable[Claim]) -> str:
    return "\n".join(
        f"- {c.statement} {c.verdict.capitalize()} ({c.score}). {c.evidence}" for c in claims
    )

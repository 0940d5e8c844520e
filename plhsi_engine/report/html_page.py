"""What every report is made of: a page that needs nothing else, its elements and its closing."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from html import escape
from pathlib import Path

import pandas as pd
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from ..common.formatting import capitalised, unbroken
from ..study.every_column import AnyStudy
from ..views import row_advice, whole
from ..views.answer.wording import CITATION
from ..views.glossary import GLOSSARY
from ..views.html_table import html_table
from ..views.theme import CONFIG

# A table in the report has at most so many lines.
MOST_LISTED = 500

_WIDTH = 700

# The browser itself then refuses any request to the network.
_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"
)


def page(study: AnyStudy, sections: Iterable[Iterable[str]]) -> str:
    """The text of an HTML file with these sections, each of which is a run of elements."""
    body = "\n".join(html for section in sections for html in section)
    style = Path(__file__).with_name("document.css").read_text(encoding="utf-8")
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>Outlier report: {escape(study.source.name)}</title>\n<style>{style}</style>\n"
        f"<script>{get_plotlyjs()}</script></head>\n<body>\n{body}\n</body></html>\n"
    )


def decisions(study: AnyStudy) -> Iterator[str]:
    """The section on what the user decided, if anything."""
    if study.decisions:
        yield tag("h2", "Decisions")
        if not study.looked:  # Otherwise it is a warning at the top.
            yield tag("p", row_advice.summary(study))
        yield html_table(row_advice.listing(study))


def closing(
    study: AnyStudy, left_out: pd.DataFrame, methods: str, terms: Sequence[str]
) -> Iterator[str]:
    """The last sections: the settings, the rows left out, the methods and these terms."""
    yield tag("h2", "Settings")
    yield _definitions(whole.settings_lines(study))
    yield from (tag("p", note, "quiet") for note in study.notes)
    if len(left_out):
        yield tag("h2", "Rows left out")
        yield from long_table(left_out)
    yield tag("h2", "Methods")
    yield tag("p", methods)
    yield tag("h2", "Citation")
    yield tag("p", CITATION)
    if study.source.example:
        yield tag("p", f"Data: {study.source.example.credit}.")
    yield tag("h2", "Terms")
    yield _definitions({capitalised(term): GLOSSARY[term] for term in terms})


def long_table(lines: pd.DataFrame) -> Iterator[str]:
    """The first lines of a table, and a count of the others."""
    yield html_table(lines.head(MOST_LISTED))
    if len(lines) > MOST_LISTED:
        yield tag("p", f"And {len(lines) - MOST_LISTED:,} more.", "quiet")


def tag(name: str, text: object, kind: str = "") -> str:
    """An element that holds this text as text. `kind` is its class."""
    attribute = f' class="{kind}"' if kind else ""
    return f"<{name}{attribute}>{escape(unbroken(str(text)), quote=False)}</{name}>"


def _definitions(entries: Mapping[str, str]) -> str:
    return (
        f"<dl>{''.join(tag('dt', term) + tag('dd', text) for term, text in entries.items())}</dl>"
    )


def plot(figure: go.Figure, caption: str) -> str:
    """A figure with its caption."""
    figure = go.Figure(figure.to_dict()).update_layout(template="none", width=_WIDTH)
    picture = CONFIG | {"toImageButtonOptions": {"format": "svg"}}
    plot = figure.to_html(full_html=False, include_plotlyjs=False, config=picture)
    return f"<figure>{plot}{tag('figcaption', caption)}</figure>"

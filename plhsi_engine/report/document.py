"""The report: one HTML file that needs nothing else."""

from collections.abc import Iterator, Mapping
from html import escape
from pathlib import Path

import pandas as pd
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from ..analysis.sensitivity import sensitivity
from ..common.errors import InputError
from ..common.formatting import capitalised, unbroken
from ..study import Study
from ..study.split import Split
from ..views import overview, records, row_advice, whole
from ..views import sensitivity as sensitivity_view
from ..views.answer import figures as data_figures
from ..views.answer import opinions, wording
from ..views.answer.interval_figures import row_intervals
from ..views.answer.model_wording import about_model
from ..views.answer.scatter import scatter
from ..views.answer.selection import selection_picture
from ..views.cleaned import wording as cleaned_wording
from ..views.cleaned.figures import coefficient_intervals
from ..views.glossary import GLOSSARY
from ..views.html_table import html_table
from ..views.model_check import checks
from ..views.model_check.figures import panel_figure
from ..views.region import wording as region_wording
from ..views.region.figures import prefers_log, region_figure
from ..views.region.windows import windows
from ..views.theme import CONFIG
from .methods import methods_paragraph

# With more flagged rows than this, repeating the analysis takes too long.
_MOST_FLAGGED = 200
_MOST_LISTED = 500

_WIDTH = 700

# The browser itself then refuses any request to the network.
_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"
)

# The method's term for its adjusted p-value goes between these.
_FIRST_TERMS = (
    "residual",
    "flagged",
    "confirmed",
    "firm",
    "not confirmed",
    "clean fit",
    "estimated shift",
    "selective p-value",
)
_LAST_TERMS = ("naive p-value", "Bonferroni p-value", "noise level", "significance level")


def html_report(study: Study) -> str:
    """The whole report, as the text of an HTML file."""
    sections = [
        _answer(study),
        _rows(study),
        _opinions(study),
        _check(study),
        _cleaned(study),
        _region(study),
    ]
    if study.split:
        sections = [_overview(study, study.split)]
    elif len(study.verdicts) <= _MOST_FLAGGED and study.result.rule.parameters:
        sections.append(_sensitivity(study))
    body = "\n".join(
        html for section in [*sections, _decisions(study), _record(study)] for html in section
    )
    style = Path(__file__).with_suffix(".css").read_text(encoding="utf-8")
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>Outlier report: {escape(study.source.name)}</title>\n<style>{style}</style>\n"
        f"<script>{get_plotlyjs()}</script></head>\n<body>\n{body}\n</body></html>\n"
    )


def _answer(study: Study) -> Iterator[str]:
    """The opening: the answer, its warnings and the two plots."""
    yield _tag("p", f"Outlier report: {study.response} in {study.source.name}", "quiet")
    yield _tag("h1", wording.headline(study))
    yield _tag("p", wording.details(study))
    yield _tag("p", about_model(study))
    yield _tag("p", wording.basis(study), "quiet")
    yield from (
        _tag("p", text, "warning") for text in [*wording.obstacles(study), *whole.warnings(study)]
    )
    view = scatter(study)
    yield _figure(data_figures.fit_figure(study, view), wording.about_fits(study, view))
    picture = selection_picture(study, view)
    yield _figure(picture.figure, picture.caption)


def _overview(study: Study, split: Split) -> Iterator[str]:
    yield _tag("p", f"Outlier report: {study.source.name}", "quiet")
    yield _tag("h1", overview.headline(split))
    yield _tag("p", overview.details(split))
    yield _tag("p", overview.basis(split), "quiet")
    yield from (_tag("p", text, "warning") for text in whole.warnings(study))
    yield _figure(overview.overview_figure(split), overview.ABOUT_PLOT)
    yield html_table(
        records.as_text(overview.subsets_table(split).head(_MOST_LISTED), overview.FORMATS)
    )
    for name in list(split.confirmed)[:_MOST_FLAGGED]:
        yield _tag("h2", name)
        yield _tag(
            "p", f"{wording.details(split.subsets[name])} {about_model(split.subsets[name])}"
        )
        yield _results(split.subsets[name])


def _decisions(study: Study) -> Iterator[str]:
    if study.decisions:
        yield _tag("h2", "Decisions")
        yield _tag("p", row_advice.summary(study))
        yield html_table(row_advice.listing(study))
    if (
        not study.split
        and study.before
        and (models := row_advice.with_and_without(study)) is not None
    ):
        first = f"{wording.headline(study.before)} {wording.details(study.before)}"
        yield _tag("p", f"Before them: {first} Least squares on all rows gives:")
        yield html_table(models)


def _rows(study: Study) -> Iterator[str]:
    if study.verdicts:
        yield _tag("h2", "The flagged rows")
        yield _results(study)
        yield _tag("p", wording.COMPARED, "quiet")
        yield html_table(records.comparison(study))
    if figure := row_intervals(study):
        yield _figure(figure, wording.about_intervals(study))


def _opinions(study: Study) -> Iterator[str]:
    yield _tag("h2", opinions.QUESTION)
    yield _tag("p", opinions.disagreement(study))
    yield html_table(opinions.opinions_table(study))


def _check(study: Study) -> Iterator[str]:
    yield _tag("h2", "Model check")
    yield _tag("p", f"{checks.headline(study)} {checks.caveat(study)}")
    for panel in checks.panels(study):
        said, figure = f"{panel.question} {panel.verdict}", panel_figure(study, panel)
        yield _figure(figure, f"{said} {panel.good}") if figure else _tag("p", said, "quiet")


def _cleaned(study: Study) -> Iterator[str]:
    yield _tag("h2", "The cleaned model")
    yield _tag("p", f"{cleaned_wording.headline(study)} {cleaned_wording.removal(study)}")
    yield from (_tag("p", text) for text in cleaned_wording.findings(study))
    yield html_table(records.as_text(*records.readable_coefficients(study)))
    yield _figure(coefficient_intervals(study), cleaned_wording.about_figure(study))


def _region(study: Study) -> Iterator[str]:
    key = study.selected
    if key is None or (test := study.test(key)) is None or test.obstacle:
        return
    yield _tag("h2", "How one p-value comes about")
    try:
        figure = region_figure(study, test, windows(test)["overview"], prefers_log(test))
    except InputError as error:
        yield _tag("p", str(error), "warning")
    else:
        yield _tag("p", region_wording.headline(study, key, test))
        yield _figure(figure, region_wording.explanation(study, test))


def _sensitivity(study: Study) -> Iterator[str]:
    sweep = sensitivity(study.result, alpha=study.settings.alpha, adjust=study.settings.adjust)
    if len(sweep):
        yield _tag("h2", "How stable the verdicts are")
        yield _tag("p", sensitivity_view.headline(study, sweep))
        yield _figure(sensitivity_view.verdict_map(study, sweep), wording.FORKING)


def _record(study: Study) -> Iterator[str]:
    """The closing: the settings, the rows left out, the methods and the terms."""
    yield _tag("h2", "Settings")
    yield _definitions(whole.settings_lines(study))
    yield from (_tag("p", note, "quiet") for note in study.notes)
    left_out = pd.concat([records.left_out(subset.sample) for subset in study.subsets.values()])
    if len(left_out):
        yield _tag("h2", "Rows left out")
        yield html_table(left_out.head(_MOST_LISTED))
        if len(left_out) > _MOST_LISTED:
            yield _tag("p", f"And {len(left_out) - _MOST_LISTED:,} more.", "quiet")
    yield _tag("h2", "Methods")
    yield _tag("p", methods_paragraph(study))
    yield _tag("h2", "Citation")
    yield _tag("p", wording.CITATION)
    if study.source.example:
        yield _tag("p", f"Data: {study.source.example.credit}.")
    yield _tag("h2", "Terms")
    terms = [*_FIRST_TERMS, study.result.method.adjustment_term, *_LAST_TERMS]
    yield _definitions({capitalised(term): GLOSSARY[term] for term in terms})


def _tag(name: str, text: object, kind: str = "") -> str:
    attribute = f' class="{kind}"' if kind else ""
    return f"<{name}{attribute}>{escape(unbroken(str(text)), quote=False)}</{name}>"


def _definitions(entries: Mapping[str, str]) -> str:
    return (
        f"<dl>{''.join(_tag('dt', term) + _tag('dd', text) for term, text in entries.items())}</dl>"
    )


def _results(study: Study) -> str:
    lines, formats = records.readable_results(study)
    return html_table(records.as_text(lines[records.leading(lines)], formats))


def _figure(figure: go.Figure, caption: str) -> str:
    figure = go.Figure(figure.to_dict()).update_layout(template="none", width=_WIDTH)
    picture = CONFIG | {"toImageButtonOptions": {"format": "svg"}}
    plot = figure.to_html(full_html=False, include_plotlyjs=False, config=picture)
    return f"<figure>{plot}{_tag('figcaption', caption)}</figure>"

"""The report: one HTML file that needs nothing else."""

from collections.abc import Iterator

import pandas as pd

from ..analysis.sensitivity import sensitivity
from ..common.errors import InputError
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
from ..views.html_table import html_table
from ..views.model_check import checks
from ..views.model_check.figures import panel_figure
from ..views.region import wording as region_wording
from ..views.region.figures import prefers_log, region_figure
from ..views.region.windows import windows
from .html_page import MOST_LISTED, closing, decisions, page, plot, tag
from .methods import methods_paragraph

# With more flagged rows than this, repeating the analysis takes too long.
_MOST_FLAGGED = 200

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
    return page(study, [*sections, _decisions(study), _record(study)])


def _answer(study: Study) -> Iterator[str]:
    """The opening: the answer, its warnings and the two plots."""
    yield tag("p", f"Outlier report: {study.response} in {study.source.name}", "quiet")
    yield tag("h1", wording.headline(study))
    yield tag("p", wording.details(study))
    yield tag("p", about_model(study))
    yield tag("p", wording.basis(study), "quiet")
    yield from (
        tag("p", text, "warning") for text in [*wording.obstacles(study), *whole.warnings(study)]
    )
    view = scatter(study)
    yield plot(data_figures.fit_figure(study, view), wording.about_fits(study, view))
    picture = selection_picture(study, view)
    yield plot(picture.figure, picture.caption)


def _overview(study: Study, split: Split) -> Iterator[str]:
    yield tag("p", f"Outlier report: {study.source.name}", "quiet")
    yield tag("h1", overview.headline(split))
    yield tag("p", overview.details(split))
    yield tag("p", overview.basis(split), "quiet")
    yield from (tag("p", text, "warning") for text in whole.warnings(study))
    yield plot(overview.overview_figure(split), overview.ABOUT_PLOT)
    yield html_table(
        records.as_text(overview.subsets_table(split).head(MOST_LISTED), overview.FORMATS)
    )
    for name in list(split.confirmed)[:_MOST_FLAGGED]:
        yield tag("h2", name)
        yield tag("p", f"{wording.details(split.subsets[name])} {about_model(split.subsets[name])}")
        yield _results(split.subsets[name])


def _decisions(study: Study) -> Iterator[str]:
    yield from decisions(study)
    if (
        not study.split
        and study.before
        and (models := row_advice.with_and_without(study)) is not None
    ):
        first = f"{wording.headline(study.before)} {wording.details(study.before)}"
        yield tag("p", f"Before them: {first} Least squares on all rows gives:")
        yield html_table(models)


def _rows(study: Study) -> Iterator[str]:
    if study.verdicts:
        yield tag("h2", "The flagged rows")
        yield _results(study)
        yield tag("p", wording.COMPARED, "quiet")
        yield html_table(records.comparison(study))
    if figure := row_intervals(study):
        yield plot(figure, wording.about_intervals(study))


def _opinions(study: Study) -> Iterator[str]:
    yield tag("h2", opinions.QUESTION)
    yield tag("p", opinions.disagreement(study))
    yield html_table(opinions.opinions_table(study))


def _check(study: Study) -> Iterator[str]:
    yield tag("h2", "Model check")
    yield tag("p", f"{checks.headline(study)} {checks.caveat(study)}")
    for panel in checks.panels(study):
        said, figure = f"{panel.question} {panel.verdict}", panel_figure(study, panel)
        yield plot(figure, f"{said} {panel.good}") if figure else tag("p", said, "quiet")


def _cleaned(study: Study) -> Iterator[str]:
    yield tag("h2", "The cleaned model")
    yield tag("p", f"{cleaned_wording.headline(study)} {cleaned_wording.removal(study)}")
    yield from (tag("p", text) for text in cleaned_wording.findings(study))
    yield html_table(records.as_text(*records.readable_coefficients(study)))
    yield plot(coefficient_intervals(study), cleaned_wording.about_figure(study))


def _region(study: Study) -> Iterator[str]:
    key = study.selected
    if key is None or (test := study.test(key)) is None or test.obstacle:
        return
    yield tag("h2", "How one p-value comes about")
    try:
        figure = region_figure(study, test, windows(test)["overview"], prefers_log(test))
    except InputError as error:
        yield tag("p", str(error), "warning")
    else:
        yield tag("p", region_wording.headline(study, key, test))
        yield plot(figure, region_wording.explanation(study, test))


def _sensitivity(study: Study) -> Iterator[str]:
    sweep = sensitivity(study.result, alpha=study.settings.alpha, adjust=study.settings.adjust)
    if len(sweep):
        yield tag("h2", "How stable the verdicts are")
        yield tag("p", sensitivity_view.headline(study, sweep))
        yield plot(sensitivity_view.verdict_map(study, sweep), wording.FORKING)


def _record(study: Study) -> Iterator[str]:
    """The closing: the settings, the rows left out, the methods and the terms."""
    left_out = pd.concat([records.left_out(subset.sample) for subset in study.subsets.values()])
    terms = [*_FIRST_TERMS, study.result.method.adjustment_term, *_LAST_TERMS]
    return closing(study, left_out, methods_paragraph(study), terms)


def _results(study: Study) -> str:
    lines, formats = records.readable_results(study)
    return html_table(records.as_text(lines[records.leading(lines)], formats))

"""The answer in words. Pages, the command line and the report all say it this way."""

import numpy as np

from ...analysis.results import SelectiveTest, Test
from ...analysis.summary import grouped_statuses
from ...analysis.verdicts import Verdict
from ...common.formatting import (
    capitalised,
    counted,
    format_interval,
    format_number,
    format_p,
    p_is,
)
from ...method.multiplicity import ADJUSTMENTS
from ...method.statuses import Cause
from ...study import Study
from ..units import how_far, shift_interval
from .model_wording import doubtful_headline, model_line
from .scatter import Scatter

CITATION = (
    "Toshiaki Tsukurimichi, Yu Inatsu, Vo Nguyen Le Duy and Ichiro Takeuchi. Conditional "
    "Selective Inference for Robust Regression and Outlier Detection using Piecewise-Linear "
    "Homotopy Continuation."
)

FORKING = (
    "Picking the setting that gives the smallest p-value voids the guarantee. Fix the setting "
    "first, and use this view only to see which verdicts are fragile."
)

RESIDUALS = "Each row's distance from the fit. Rows that reach the dashed cut-off are flagged."

COMPARE = "How do the naive and the selective p-values compare?"
HOW_FAR = "How far out is each row, with its uncertainty?"
COMPARED = (
    "The naive p-value ignores that the row was picked for being far out. Bonferroni's allows for "
    "every set of rows that could have been picked, and the selective one for the set that was. "
    "The fourth also allows for testing several rows."
)

MOST_INTERVALS = 30

_HEAVY = "data like yours naturally have a few far-out values"
_BEYOND = "by more than chance and selection explain"


def headline(study: Study) -> str:
    flagged = len(study.verdicts)
    confirmed, untested = (
        study.verdicts.count(Verdict.CONFIRMED),
        study.verdicts.count(Verdict.NOT_TESTABLE),
    )
    if study.result.faults and (untested < flagged or not flagged):
        return doubtful_headline(study)
    if study.result.scan:
        return _scan_headline(study, confirmed)
    if not flagged:
        return "No row was flagged."
    start = f"{counted(flagged, 'row')} {'was' if flagged == 1 else 'were'} flagged"
    if untested == flagged:
        return f"{start}, but {'it cannot' if flagged == 1 else 'none can'} be tested."
    if flagged == 1:
        return f"{start}; it {'stands' if confirmed else 'does not stand'} out {_BEYOND}."
    count = f"{confirmed:,} stand" if confirmed > 1 else "1 stands" if confirmed else "none stands"
    return f"{start}; {count} out {_BEYOND}."


def _scan_headline(study: Study, confirmed: int) -> str:
    if confirmed:
        return f"{counted(confirmed, 'row')} stand{'s' * (confirmed == 1)} out {_BEYOND}."
    if any(test.obstacle and test.obstacle.cause != Cause.TIE for test in study.result.tests):
        return "The farthest row cannot be tested."
    return f"No row stands out {_BEYOND}."


def details(study: Study) -> str:
    """Who is confirmed, and what the other verdicts mean."""
    if not study.verdicts:
        return _nothing_flagged(study)
    names, flagged = study.result.event.names, study.result.flagged
    confirmed = [flagged[k] for k in study.ranked if study.verdicts[k] == Verdict.CONFIRMED]
    if study.result.scan and not confirmed:
        return _farthest(study, study.result.tests[0])
    parts = [f"Confirmed: {names.listed(confirmed)}.", firmness(study)] if confirmed else []
    if study.result.faults:
        strong = set(flagged[study.firm])
        firm, frail = (
            [row for row in confirmed if (row in strong) == is_firm] for is_firm in (1, 0)
        )
        parts = [f"Firm: {names.listed(firm)}."] * bool(firm)
        parts += [f"Confirmed, but perhaps only for that reason: {names.listed(frail, 4)}."] * bool(
            frail
        )
    if confirmed and study.model.response != "plain":
        first = study.result.tests[study.ranked[0]]
        parts.append(
            f"{study.short_name(first.position, capital=True)} is {how_far(study, first, '')}."
        )
    if count := study.verdicts.count(Verdict.NOT_CONFIRMED):
        doubtful = [flagged[k] for k in study.ranked if study.verdicts[k] == Verdict.NOT_CONFIRMED]
        who = names.listed(doubtful) if count <= 2 else f"{count:,} rows"
        parts.append(f"Not confirmed, which does not mean fine: {who}.")
    if (count := study.verdicts.count(Verdict.NOT_TESTABLE)) and parts:
        parts.append(f"{counted(count, 'row')} cannot be tested.")
    return " ".join(parts)


def firmness(study: Study) -> str:
    """Which confirmed rows stay so under heavy tails. Empty if none is confirmed."""
    ranked = [k for k in study.ranked if study.verdicts[k] == Verdict.CONFIRMED]
    firm, frail = (
        study.result.flagged[[k for k in ranked if study.firm[k] == wanted]] for wanted in (1, 0)
    )
    names, one = study.result.event.names, len(ranked) == 1
    if not len(frail):
        which = "It is firm: it stands" if one else "These are firm: they stand"
        return f"{which} out even if {_HEAVY}." * bool(ranked)
    if not len(firm):
        which = "It is not firm: it" if one else "None is firm: they"
        return f"{which} could be ordinary if {_HEAVY}."
    return (
        f"{counted(len(firm), 'verdict')} {'is' if len(firm) == 1 else 'are'} firm. Not firm, and "
        f"perhaps ordinary if {_HEAVY}: {names.listed(frail, 4)}."
    )


def _farthest(study: Study, test: SelectiveTest) -> str:
    if test.obstacle:
        return ""
    return (
        f"The farthest is {test.name}, {how_far(study, test, 'the fit to the other rows')}: "
        f"{p_is(test.log_adjusted_pvalue)} for the whole table. Not confirmed "
        "does not mean fine."
    )


def _nothing_flagged(study: Study) -> str:
    sizes = np.abs(study.result.residuals)
    if not sizes.any():
        return "Every row lies exactly on the fit."
    return (
        f"The farthest from the fit is {study.name(int(sizes.argmax()))}, by "
        f"{format_number(float(sizes.max()))}. To test some rows, {study.result.rule.looser}, or "
        "choose top K or the scan (Automatic)."
    )


def basis(study: Study) -> str:
    """What the verdicts rest on."""
    settings, how = study.settings, study.result.method.describe_adjustment(study.settings.adjust)
    if study.split and study.split.shares > 1:
        how += (
            f": this {study.split.noun}'s share of the whole file's {study.split.settings.alpha:g}"
        )
    return (
        f"Verdicts at significance level α = {settings.alpha:g}, {how}. "
        f"Noise level: {study.result.method.describe_noise()}."
    )


def no_pvalue(test: Test) -> str:
    return f"No p-value for {test.name}: {test.advice}"


def obstacles(study: Study) -> list[str]:
    if study.result.scan:  # Its reasons name their rows.
        return [capitalised(test.advice) for test in study.result.tests if test.obstacle]
    return grouped_statuses(study.result.tests)


def is_barely(study: Study, test: SelectiveTest) -> bool:
    return study.result.method.is_barely_flagged(test, study.settings.alpha, study.settings.adjust)


def log_decisive(study: Study, test: SelectiveTest) -> float:
    """The log of the p-value that the verdict compares with α."""
    return study.result.method.log_decisive(test, study.settings.adjust)


def verdict_text(study: Study, test: SelectiveTest) -> str:
    note = study.result.method.qualifier(test, study.settings.alpha, study.settings.adjust)
    return f"{study.verdict(test)} ({note})" if note else study.verdict(test)


def about_row(study: Study, test: SelectiveTest) -> str:
    """One row's result, in a sentence or two."""
    if test.obstacle:
        return no_pvalue(test)
    fit, adjusted = "the clean fit", ADJUSTMENTS[study.settings.adjust]
    if study.result.scan:
        others = len(test.event.clean.rows)
        fit = f"the fit without the {others} farthest rows" if others > 1 else "the others' fit"
        adjusted = "for the whole table"
    log_adjusted = log_decisive(study, test)
    raised = format_p(log_adjusted) != format_p(test.log_pvalue)
    verdict = study.verdict(test)
    text = (
        f"{study.name(test.position, capital=True)} is {how_far(study, test, fit)}, "
        f"and is {verdict}: selective {p_is(test.log_pvalue)}"
        + (f", or {format_p(log_adjusted)} {adjusted}." if raised else ".")
    )
    return f"{text} {about_edge(study, test)}".strip()


def about_edge(study: Study, test: SelectiveTest) -> str:
    """Why a p-value or an interval looks odd, if it does."""
    low, high = test.confidence_interval(study.level)
    if is_barely(study, test):
        small = "small p-value is no evidence, and its " * (test.pvalue <= study.settings.alpha)
        return (
            "It is barely flagged, which uses up the evidence: its "
            f"{small * (not test.outward)}interval does not show that it is fine."
        )
    if not low <= test.statistic <= high:
        return (
            "Its interval misses the estimate, because another row all but changes the selection."
        )
    if study.result.scan and study.verdict(test) == Verdict.CONFIRMED and low <= 0 <= high:
        return "Its interval still holds 0: that splits α between two sides, and the test has one."
    return ""


def interval_name(study: Study) -> str:
    return f"{100 * study.level:.6g}% interval"


def interval_text(study: Study, test: SelectiveTest) -> str:
    if test.index is not None:
        return shift_interval(study, test)
    return format_interval(*test.confidence_interval(study.level))


def fit_name(study: Study) -> str:
    return "robust fit" if study.result.estimator.robust else "least-squares fit"


def about_fits(study: Study, view: Scatter) -> str:
    clean = " The clean fit is least squares without the flagged rows." * ("clean fit" in view.fits)
    if view.x is None:
        return f"Observed against fitted values; small marks show what the other fits say.{clean}"
    return f"The data and the {fit_name(study)}.{clean}"


def about_intervals(study: Study) -> str:
    some = f" The {MOST_INTERVALS} strongest rows are shown." * (
        len(study.verdicts) > MOST_INTERVALS
    )
    return (
        "How far each flagged row lies from the clean fit. The naive interval ignores that the row "
        "was picked for being far out; the selective one allows for it, and can be long and "
        f"lopsided. An arrow marks an end beyond the plot.{some}"
    )


def settings_lines(study: Study) -> dict[str, str]:
    settings, result = study.settings, study.result
    noise = result.method.describe_noise()
    if settings.noise == "without":
        noise += f" (rows left out: {', '.join(map(str, settings.without_rows)) or 'none'})"
    elif settings.noise == "column":
        noise += f" (column: {settings.sigma_column})"
    return {
        "File": study.source.name,
        "Rows used": f"{len(study.rows):,} of {len(study.table.frame):,}",
        "Response": study.response,
        "Predictors": ", ".join(study.sample.X.columns) or "none",
        "Model": model_line(study) + ", chosen from the data" * ("model" in settings.from_data),
        "Fit": str(result.estimator),
        "Rule": str(result.rule),
        "Noise": noise,
        "Verdicts": f"α = {settings.alpha:g}, {result.method.describe_adjustment(settings.adjust)}",
        "P-value": result.method.describe_pvalue(),
    }

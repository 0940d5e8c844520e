"""The answer in words. Pages, the command line and the report all say it this way."""

import numpy as np

from ...analysis.results import SelectiveTest, Test
from ...analysis.summary import describe_noise, grouped_statuses
from ...analysis.verdicts import Verdict
from ...common.formatting import counted, format_interval, format_number, format_p
from ...method.multiplicity import ADJUSTMENTS
from ...study import Study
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

MOST_INTERVALS = 30

_BEYOND = "by more than chance and selection explain"


def headline(study: Study) -> str:
    flagged = len(study.verdicts)
    confirmed, untested = (
        study.verdicts.count(Verdict.CONFIRMED),
        study.verdicts.count(Verdict.NOT_TESTABLE),
    )
    if not flagged:
        return "No row was flagged."
    start = f"{counted(flagged, 'row')} {'was' if flagged == 1 else 'were'} flagged"
    if untested == flagged:
        return f"{start}, but {'it cannot' if flagged == 1 else 'none can'} be tested."
    if flagged == 1:
        return f"{start}; it {'stands' if confirmed else 'does not stand'} out {_BEYOND}."
    count = f"{confirmed:,} stand" if confirmed > 1 else "1 stands" if confirmed else "none stands"
    return f"{start}; {count} out {_BEYOND}."


def details(study: Study) -> str:
    """Who is confirmed, and what the other verdicts mean."""
    if not study.verdicts:
        return _nothing_flagged(study)
    names, flagged = study.result.event.names, study.result.flagged
    confirmed = [flagged[k] for k in study.ranked if study.verdicts[k] == Verdict.CONFIRMED]
    parts = [f"Confirmed: {names.listed(confirmed)}."] if confirmed else []
    if count := study.verdicts.count(Verdict.NOT_CONFIRMED):
        doubtful = [flagged[k] for k in study.ranked if study.verdicts[k] == Verdict.NOT_CONFIRMED]
        who = names.listed(doubtful) if count <= 2 else f"{count:,} rows"
        parts.append(f"Not confirmed, which does not mean fine: {who}.")
    if (count := study.verdicts.count(Verdict.NOT_TESTABLE)) and parts:
        parts.append(f"{counted(count, 'row')} cannot be tested.")
    return " ".join(parts)


def _nothing_flagged(study: Study) -> str:
    sizes = np.abs(study.result.residuals)
    if not sizes.any():
        return "Every row lies exactly on the fit."
    return (
        f"The farthest from the fit is {study.name(int(sizes.argmax()))}, by "
        f"{format_number(float(sizes.max()))}. To test some rows, {study.result.rule.looser} or "
        "choose top K."
    )


def basis(study: Study) -> str:
    """What the verdicts rest on."""
    settings, how = study.settings, ADJUSTMENTS[study.settings.adjust]
    return (
        f"Verdicts at significance level α = {settings.alpha:g}, {how}. "
        f"Noise level: {describe_noise(study.result.event.procedure)}."
    )


def no_pvalue(test: Test) -> str:
    return f"No p-value for {test.name}: {test.advice}"


def obstacles(study: Study) -> list[str]:
    return grouped_statuses(study.result.tests)


def is_inward(test: SelectiveTest, alpha: float) -> bool:
    return test.pvalue <= alpha and not test.outward


def verdict_text(study: Study, test: SelectiveTest) -> str:
    """The verdict, with a word on a small p-value that is no evidence."""
    inward = is_inward(test, study.settings.alpha)
    return f"{study.verdict(test)} (barely flagged)" if inward else study.verdict(test)


def about_row(study: Study, test: SelectiveTest) -> str:
    """One row's result, in a sentence or two."""
    if test.obstacle:
        return no_pvalue(test)
    side = "above" if test.statistic > 0 else "below"
    holm = study.settings.adjust == "holm" and len(study.verdicts) > 1
    text = (
        f"{study.name(test.position, capital=True)} lies {format_number(abs(test.statistic))} "
        f"{side} the clean fit and is {study.verdict(test)}: "
        f"selective p = {format_p(test.log_pvalue)}"
        + (f", or {format_p(test.log_holm_pvalue)} after Holm's adjustment." if holm else ".")
    )
    if is_inward(test, study.settings.alpha):
        text += " It is small only because the row is barely flagged, which is no evidence."
    return text


def interval_name(study: Study) -> str:
    return f"{100 * study.level:.6g}% interval"


def interval_text(study: Study, test: SelectiveTest) -> str:
    return format_interval(*test.confidence_interval(study.level))


def fit_name(study: Study) -> str:
    return "robust fit" if study.result.estimator.robust else "least-squares fit"


def about_fits(study: Study, view: Scatter) -> str:
    clean = " The clean fit is least squares without the flagged rows." * ("clean fit" in view.fits)
    if view.x is None:
        return f"Observed against fitted values; small marks show what the other fits say.{clean}"
    return f"The data and the {fit_name(study)}.{clean}"


def about_intervals(study: Study) -> str:
    some = f" The {MOST_INTERVALS} strongest rows are drawn." * (
        len(study.verdicts) > MOST_INTERVALS
    )
    return (
        "How far each flagged row lies from the clean fit. The naive interval ignores that the row "
        "was picked for being far out; the selective one allows for it, and can be long and "
        f"lopsided. An arrow marks an end beyond the plot.{some}"
    )


def settings_lines(study: Study) -> dict[str, str]:
    settings, result = study.settings, study.result
    noise = describe_noise(result.event.procedure)
    if settings.noise == "without":
        noise += f" (rows left out: {', '.join(map(str, settings.without_rows)) or 'none'})"
    elif settings.noise == "column":
        noise += f" (column: {settings.sigma_column})"
    return {
        "File": study.source.name,
        "Rows used": f"{len(study.rows):,} of {len(study.table.frame):,}",
        "Response": study.response,
        "Predictors": ", ".join(study.sample.X.columns) or "none",
        "Fit": str(result.estimator),
        "Rule": str(result.rule),
        "Noise": noise,
        "Verdicts": f"α = {settings.alpha:g}, {ADJUSTMENTS[settings.adjust]}",
        "P-value": f"{settings.two_sided}, given the flagged rows"
        + (" and their signs" if settings.conditioning == "signs" else ""),
    }

"""The answer in words. Pages, the command line and the report all say it this way."""

import numpy as np

from .. import __version__
from ..estimators import LeastSquares
from ..formatting import counted, format_interval, format_number, format_p
from ..results import SelectiveTest
from ..rows import join_words
from ..statuses import OK
from ..study import Study
from ..study.scatter import Scatter
from ..study.study import Test
from ..summary import describe_noise, grouped_statuses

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
MOST_COEFFICIENTS = 12

_BEYOND = "by more than chance and selection explain"


def headline(study: Study) -> str:
    flagged = len(study.verdicts)
    confirmed, untested = study.verdicts.count("confirmed"), study.verdicts.count("not testable")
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
    names, flagged = study.result._problem.names, study.result.flagged
    confirmed = [flagged[k] for k in study.ranked if study.verdicts[k] == "confirmed"]
    parts = [f"Confirmed: {names.listed(confirmed)}."] if confirmed else []
    if count := study.verdicts.count("not confirmed"):
        doubtful = [flagged[k] for k in study.ranked if study.verdicts[k] == "not confirmed"]
        who = names.listed(doubtful) if count <= 2 else f"{count:,} rows"
        parts.append(f"Not confirmed, which does not mean fine: {who}.")
    if (count := study.verdicts.count("not testable")) and parts:
        parts.append(f"{counted(count, 'row')} cannot be tested.")
    return " ".join(parts)


def _nothing_flagged(study: Study) -> str:
    sizes = np.abs(study.result.residuals)
    if not sizes.any():
        return "Every row lies exactly on the fit."
    knob = "threshold" if study.settings.rule == "threshold" else "cutoff"
    return (
        f"The farthest from the fit is {study.name(int(sizes.argmax()))}, by "
        f"{format_number(float(sizes.max()))}. To test some rows, lower the {knob} or choose top K."
    )


def basis(study: Study) -> str:
    """What the verdicts rest on."""
    settings = study.settings
    how = "with Holm's adjustment" if settings.adjust == "holm" else "row by row"
    return (
        f"Verdicts at significance level α = {settings.alpha:g}, {how}. "
        f"Noise level: {describe_noise(study.result._noise)}."
    )


def no_pvalue(test: Test) -> str:
    return f"No p-value for {test.name}: {test.status.partition(': ')[2]}"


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
    if test.status != OK:
        return no_pvalue(test)
    side = "above" if test.statistic > 0 else "below"
    holm = study.settings.adjust == "holm" and len(study.verdicts) > 1
    text = (
        f"{capital(test.name)} lies {format_number(abs(test.statistic))} {side} the clean fit and "
        f"is {study.verdict(test)}: selective p = {format_p(test.log_pvalue)}"
        + (f", or {format_p(test.log_holm_pvalue)} after Holm's adjustment." if holm else ".")
    )
    if is_inward(test, study.settings.alpha):
        text += " It is small only because the row is barely flagged, which is no evidence."
    return text


def capital(name: str) -> str:
    """A name at the start of a sentence. A user's own label keeps its case."""
    return f"R{name[1:]}" if name.startswith("row ") and name[4:].isdigit() else name


def interval_name(study: Study) -> str:
    return f"{100 * study.level:.6g}% interval"


def interval_text(study: Study, test: SelectiveTest) -> str:
    return format_interval(*test.confidence_interval(study.level))


def fit_name(study: Study) -> str:
    return "least-squares fit" if isinstance(study.result.estimator, LeastSquares) else "robust fit"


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
    noise = describe_noise(result._noise)
    if settings.noise == "without":
        noise += f" (rows left out: {', '.join(map(str, settings.without_rows)) or 'none'})"
    elif settings.noise == "column":
        noise += f" (column: {settings.sigma_column})"
    return {
        "File": study.source.name,
        "Rows used": f"{len(study.rows):,} of {len(study.table.frame):,}",
        "Response": study.response,
        "Predictors": ", ".join(study.selection.X.columns) or "none",
        "Fit": str(result.estimator),
        "Rule": str(result.rule),
        "Noise": noise,
        "Verdicts": f"α = {settings.alpha:g}, "
        + ("with Holm's adjustment" if settings.adjust == "holm" else "row by row"),
        "P-value": f"{settings.two_sided}, given the flagged rows"
        + (" and their signs" if settings.conditioning == "signs" else ""),
    }


def methods_paragraph(study: Study) -> str:
    settings, result = study.settings, study.result
    terms = join_words([*study.selection.X.columns, "an intercept"])
    loss = {
        "lad": "least absolute deviations",
        "huber": f"Huber regression (δ = {settings.delta:.6g})",
        "quantile": f"quantile regression (τ = {settings.tau:g})",
        "least-squares": "least squares",
    }[settings.estimator]
    rule = {
        "threshold": f"rows with an absolute residual of at least {settings.threshold:.6g}",
        "top-k": f"the {counted(settings.top_k or 0, 'row')} with the largest absolute residuals",
        "cook": f"rows with a Cook's distance of at least {settings.cutoff:g}/n",
        "dffits": f"rows with a squared DFFITS of at least {settings.cutoff:g}·d/(n − d), for d "
        "model columns",
    }[settings.rule]
    sigma = format_number(result._noise.typical, 5)
    estimated = "and then treated as known, so the p-values are approximate"
    noise = {
        "given": f"independent and normal with known σ = {sigma}",
        "estimated": f"independent and normal; σ = {sigma} was estimated by least squares on the "
        f"rows within five robust standard deviations of a least-absolute-deviations fit "
        f"{estimated}",
        "without": f"independent and normal; σ = {sigma} was estimated by least squares without "
        f"{counted(len(settings.without_rows), 'row')} accepted as outliers {estimated}",
        "column": "independent and normal with a known standard error for each row",
        "covariance": "normal with a known covariance matrix",
    }[settings.noise]
    signs = " and on the signs of the residuals beyond δ" * (settings.conditioning == "signs")
    adjust = "after Holm's adjustment" if settings.adjust == "holm" else "without adjustment"
    return (
        f"We modelled {study.response} in {len(study.rows):,} rows with {terms} "
        f"by {loss}, and flagged {rule}. Each flagged row's deviation "
        "from the least-squares fit to the unflagged rows was tested by conditional selective "
        f"inference (Tsukurimichi et al.), conditioning on the set of flagged rows{signs}, with "
        f"two-sided {settings.two_sided} p-values. The noise was taken to be {noise}. A row was "
        f"confirmed as an outlier if its p-value, {adjust}, was at most {settings.alpha:g} and its "
        f"smaller tail pointed away from the fit. Of {counted(len(study.verdicts), 'flagged row')}"
        f", we confirmed {study.verdicts.count('confirmed'):,}. Computations used plhsi "
        f"{__version__}."
    )

"""The answer in words. Pages, the command line and the report all say it this way."""

import numpy as np

from ...analysis.results import SelectiveTest, Test
from ...analysis.summary import about_adjustment
from ...analysis.verdicts import Verdict
from ...common.formatting import (
    beside_expected,
    by_count,
    counted,
    format_interval,
    format_number,
    format_p,
    format_value,
    p_is,
)
from ...proofreading.sentences import ODD_DIGITS
from ...study import Study
from ..rows_used import rows_used_line
from ..units import how_far, shift_interval
from .coverage import not_checked
from .model_wording import doubtful_headline, model_line
from .pictures import picture_of
from .places import listed, place
from .scatter import Scatter
from .stories import story_of

CITATION = (
    "Toshiaki Tsukurimichi, Yu Inatsu, Vo Nguyen Le Duy and Ichiro Takeuchi. Conditional "
    "Selective Inference for Robust Regression and Outlier Detection using Piecewise-Linear "
    "Homotopy Continuation."
)

FORKING = (
    "Picking the setting that gives the smallest p-value voids the guarantee. Fix the setting "
    "first, and use this view only to see which verdicts are fragile."
)

COMPARE = "How do the naive and the selective p-values compare?"
HOW_FAR = "How far out is each row, with its uncertainty?"
COMPARED = (
    "The naive p-value ignores that the row was picked for being far out. Bonferroni's allows for "
    "every set of rows that could have been picked, and the selective one for the set that was. "
    "The fourth also allows for testing several rows."
)

MOST_INTERVALS = 30

_HEAVY = "data like yours naturally have a few far-out values"


def headline(study: Study) -> str:
    """The answer about the column that was checked, and then what was not checked."""
    flagged, untested = len(study.verdicts), study.verdicts.count(Verdict.NOT_TESTABLE)
    if study.result.faults and (untested < flagged or not flagged):
        answer = doubtful_headline(study)
    else:
        answer = story_of(study).headline()
    return f"{answer} {not_checked(study, [study.recorded])}".strip()


def details(study: Study) -> str:
    """Who is confirmed, and what the other verdicts mean."""
    if not study.verdicts:
        return _nothing_flagged(study)
    if (farthest := story_of(study).farthest()) is not None:
        return farthest
    sentences = _about_confirmed(study)
    if doubtful := _ranked_rows(study, Verdict.NOT_CONFIRMED):
        count = len(doubtful)
        who = listed(study, doubtful) if count <= 2 else f"{count:,} rows"
        sentences.append(f"Not confirmed, which does not mean fine: {who}.")
    if (count := study.verdicts.count(Verdict.NOT_TESTABLE)) and sentences:
        sentences.append(f"{counted(count, 'row')} cannot be tested.")
    return " ".join(sentences)


def _ranked_rows(study: Study, verdict: Verdict) -> list[int]:
    """The positions of the rows with this verdict, the strongest first."""
    return [study.result.flagged[k] for k in study.ranked if study.verdicts[k] == verdict]


def _about_confirmed(study: Study) -> list[str]:
    """The sentences on the confirmed rows. Where the model is in doubt, the firm ones lead."""
    if not (confirmed := _ranked_rows(study, Verdict.CONFIRMED)):
        return []
    strong = set(study.result.flagged[study.firm])
    firm = [row for row in confirmed if row in strong]
    frail = [row for row in confirmed if row not in strong]
    strongest = _about_value(study, study.result.tests[study.ranked[0]])
    if study.result.faults:
        sentences = [f"Firm: {listed(study, firm)}."] if firm else []
        if frail:
            who = listed(study, frail, 4)
            sentences.append(f"Confirmed, but perhaps only for that reason: {who}.")
        return [*sentences, strongest]
    if len(confirmed) == 1:
        return [strongest, _firmness(study, firm, frail)]
    return [f"Confirmed: {listed(study, confirmed)}.", _firmness(study, firm, frail), strongest]


def _about_value(study: Study, test: SelectiveTest) -> str:
    """A confirmed value beside the expected one, and the value that a common slip suggests."""
    name, where = study.recorded, place(study, test.position, then=",")
    subject = f"The value of {name} in" if name[:1].islower() else f"{name} of"
    sentence = f"{subject} {where} is {beside_expected(test.observed, test.expected)}."
    if test.by_digits:
        sentence += f" {ODD_DIGITS}"
    for slip in study.slips(test.position)[:1]:
        if list(slip.values) == [study.recorded]:
            sentence += f" {format_value(slip.values[study.recorded])} would fit."
    return sentence


def _firmness(study: Study, firm: list[int], frail: list[int]) -> str:
    """Which confirmed rows stay so under heavy tails, and which do not."""
    if not frail:
        which = by_count(len(firm), "It is firm: it stands", "These are firm: they stand")
        return f"{which} out even if {_HEAVY}."
    if not firm:
        which = by_count(len(frail), "It is not firm: it", "None is firm: they")
        return f"{which} could be ordinary if {_HEAVY}."
    return (
        f"{counted(len(firm), 'verdict')} {by_count(len(firm), 'is', 'are')} firm. Not firm, and "
        f"perhaps ordinary if {_HEAVY}: {listed(study, frail, 4)}."
    )


def _nothing_flagged(study: Study) -> str:
    sizes = np.abs(study.result.residuals)
    if not sizes.any():
        return "Every row lies exactly on the fit."
    return (
        f"The farthest from the fit is {place(study, int(sizes.argmax()))}, by "
        f"{format_number(float(sizes.max()))}. To test some rows, {study.result.rule.looser}, or "
        "choose top K or the scan (Automatic)."
    )


def basis(study: Study) -> str:
    """What the verdicts rest on."""
    return (
        f"Verdicts at significance level α = {study.stored.alpha:g}, {_allowance(study)}. "
        f"Noise level: {study.result.method.describe_noise()}."
    )


def _allowance(study: Study) -> str:
    """What the decisive p-value allows for, in words that can follow it or α."""
    how = about_adjustment(study.result.method, study.settings.adjust)
    return f"{how}, allowing for {study.shares:,} subsets" if study.shares > 1 else how


def no_pvalue(test: Test) -> str:
    return f"No p-value for {test.name}: {test.advice}"


def obstacles(study: Study) -> list[str]:
    """A sentence for each reason that a flagged row has no p-value."""
    return story_of(study).obstacles()


def log_decisive(study: Study, test: SelectiveTest) -> float:
    """The log of the p-value that the verdict compares with the whole file's α."""
    return study.log_for_file(study.result.method.log_decisive(test, study.settings.adjust))


def verdict_text(study: Study, test: SelectiveTest) -> str:
    """A test's verdict, with any qualifier in brackets."""
    note = study.result.method.qualifier(test, study.settings.alpha, study.settings.adjust)
    return f"{study.verdict(test)} ({note})" if note else study.verdict(test)


def about_row(study: Study, test: SelectiveTest) -> str:
    """One row's result, in a sentence or two."""
    if test.obstacle:
        return no_pvalue(test)
    fit = story_of(study).compared_with(test)
    adjusted = _allowance(study)
    log_adjusted = log_decisive(study, test)
    raised = format_p(log_adjusted) != format_p(test.log_pvalue)
    verdict = study.verdict(test)
    text = (
        f"{study.name(test.position, capital=True)} is {how_far(study, test, fit)}, "
        f"and is {verdict}: selective {p_is(test.log_pvalue)}"
        + (f", or {format_p(log_adjusted)} {adjusted}." if raised else ".")
    )
    if test.by_digits:
        text += " It was singled out by having more decimals than the rest, not by its distance."
    return f"{text} {about_edge(study, test)}".strip()


def about_edge(study: Study, test: SelectiveTest) -> str:
    """Why a p-value or an interval looks odd, if it does."""
    low, high = test.confidence_interval(study.level)
    alpha, adjust = study.settings.alpha, study.settings.adjust
    if study.result.method.is_barely_flagged(test, alpha, adjust):
        misleads = test.pvalue <= alpha and not test.outward
        small = "small p-value is no evidence, and its " if misleads else ""
        return (
            "It is barely flagged, which uses up the evidence: its "
            f"{small}interval does not show that it is fine."
        )
    if not low <= test.statistic <= high:
        return (
            "Its interval misses the estimate, because another row all but changes the selection."
        )
    return story_of(study).about_interval(test)


def interval_name(study: Study) -> str:
    return f"{100 * study.level:.6g}% interval"


def interval_text(study: Study, test: SelectiveTest) -> str:
    if test.index is not None:
        return shift_interval(study, test)
    return format_interval(*test.confidence_interval(study.level))


def fit_name(study: Study) -> str:
    return "robust fit" if study.result.estimator.robust else "least-squares fit"


def about_fits(study: Study, view: Scatter) -> str:
    """The caption of the plot of the data with their fits."""
    if picture := picture_of(study):
        return picture.caption(study)
    clean = ""
    if "clean fit" in view.fits:
        clean = " The clean fit is least squares without the flagged rows."
    if view.x is None and len(view.fits) == 1:
        return f"Observed values against those of the {fit_name(study)}."
    if view.x is None:
        return f"Observed against fitted values; small marks show what the other fits say.{clean}"
    return f"The data and the {fit_name(study)}.{clean}"


def about_intervals(study: Study) -> str:
    """The caption of the plot of the rows' intervals."""
    some = ""
    if len(study.verdicts) > MOST_INTERVALS:
        some = f" The {MOST_INTERVALS} strongest rows are shown."
    return (
        "How far each flagged row lies from the clean fit. The naive interval ignores that the row "
        "was picked for being far out; the selective one allows for it, and can be long and "
        f"lopsided. An arrow marks an end beyond the plot.{some}"
    )


def settings_lines(study: Study) -> dict[str, str]:
    """Each setting of the analysis in words, under its heading."""
    settings, result = study.settings, study.result
    noise = result.method.describe_noise()
    if settings.noise == "without":
        noise += f" (rows left out: {', '.join(map(str, settings.without_rows)) or 'none'})"
    elif settings.noise == "column":
        noise += f" (column: {settings.sigma_column})"
    pvalue = result.method.describe_pvalue()
    if any(test.by_digits for test in result.tests):
        pvalue += "; for a value singled out by its decimals, given only its side"
    chosen = ", chosen from the data" if "model" in settings.from_data else ""
    return {
        "File": study.source.name,
        "Rows used": rows_used_line(study),
        "Response": study.response,
        "Predictors": ", ".join(study.predictors) or "none",
        "Model": model_line(study) + chosen,
        "Fit": str(result.estimator),
        "Rule": str(result.rule),
        "Noise": noise,
        "Verdicts": f"α = {settings.alpha:g}, {about_adjustment(result.method, settings.adjust)}",
        "P-value": pvalue,
    }

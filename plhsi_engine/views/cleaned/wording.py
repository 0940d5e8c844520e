"""The cleaned model in words."""

import math

from ...analysis.ordinary import Estimate, OrdinaryFit
from ...analysis.results import GroupTest
from ...analysis.summary import grouped_statuses
from ...common.formatting import counted, format_interval, format_number, p_is
from ...study import Study
from ...study.cleaned import Ways
from ...study.typed_values import write_number
from ..answer.stories import story_of
from ..answer.wording import interval_name, no_pvalue
from . import curve_wording, prediction
from .figures import MOST_COEFFICIENTS


def _fit_name(study: Study) -> str:
    name = "nonlinear least squares" if study.cleaned.parameters else "least squares"
    return name if study.result.model.spread == "constant" else f"weighted {name}"


def removal(study: Study) -> str:
    """Which rows the cleaned model leaves out, and what its correction allows for."""
    return story_of(study).removal(_fit_name(study))


def headline(study: Study) -> str:
    """In one sentence, whether removing the rows changes any conclusion."""
    if study.cleaned.parameters:
        return curve_wording.headline(study)
    if study.cleaned.assay:
        return "No curve converged, so there are no parameters to report."
    comparison = study.cleaned.comparison
    untested = sum(math.isnan(ways.corrected.log_pvalue) for ways in comparison.values())
    if untested == len(comparison):
        return "The cleaned model cannot be tested."
    count = len(changes(study))
    if untested:
        return (
            f"{untested} of {len(comparison)} coefficients cannot be tested; the conclusion "
            f"changes for {count or 'none'} of the rest."
        )
    if not count and not len(study.result.removed):
        return "No row is removed, and allowing for having looked changes no conclusion."
    if not count:
        return "Removing the flagged rows, and correcting for it, changes no conclusion."
    return f"The conclusion changes for {count} of {counted(len(comparison), 'coefficient')}."


def changes(study: Study) -> list[str]:
    """A sentence for each coefficient on which the three ways disagree."""
    if assay := study.cleaned.assay:
        return [*curve_wording.changes(study), *assay.stand_ins()]
    change = _change_by_removal if len(study.result.removed) else _change_by_looking
    found = [
        (name, change(ways))
        for name, ways in study.cleaned.comparison.items()
        if not math.isnan(ways.corrected.log_pvalue)
    ]
    return [f"{name} {words}." for name, words in found if words]


def _p(estimate: Estimate) -> str:
    return "no p-value" if math.isnan(estimate.log_pvalue) else p_is(estimate.log_pvalue)


def _change_by_looking(ways: Ways) -> str | None:
    """With no row removed, the first two ways are the same."""
    _, usual, corrected = ways
    if usual.significant == corrected.significant:
        return None
    if usual.significant:
        return (
            f"is significant as usually reported ({_p(usual)}), but not when corrected "
            f"({_p(corrected)})"
        )
    return (
        f"is significant when corrected ({_p(corrected)}), though not as usually reported "
        f"({_p(usual)})"
    )


def _change_by_removal(ways: Ways) -> str | None:
    before, usual, after = ways
    if not after.significant:
        if usual.significant:
            return (
                f"looks significant after removal ({_p(usual)}), but is not once that is "
                f"corrected for ({_p(after)}); with all rows, {_p(before)}"
            )
        if before.significant:
            return (
                f"is significant with all rows ({_p(before)}), but not after removal "
                f"({_p(usual)}; corrected, {_p(after)})"
            )
        return None
    if not usual.significant:
        return f"{_change_by_looking(ways)}; with all rows, {_p(before)}"
    if not before.significant:
        return (
            f"is not significant with all rows ({_p(before)}), but is after removal "
            f"({_p(usual)}), and stays so when corrected ({_p(after)})"
        )
    move = f"from {format_number(before.value)} to {format_number(after.value)}"
    if before.value * after.value < 0:
        return f"changes its sign with the removal, {move} (corrected, {_p(after)})"
    far = abs(after.value - before.value) > max(abs(before.value), abs(after.value)) / 3
    if far and not after.low <= before.value <= after.high:
        return f"stays significant, but the removal moves it {move} (corrected, {_p(after)})"
    return None


def about_noise(study: Study) -> str:
    """The noise level behind each of the three ways."""
    cleaned, noise = study.cleaned, study.result.noise
    if noise.source == "given":
        return "All three ways use the noise level that you gave."
    if cleaned.assay:
        ordinary = f"The rows that are kept have {_sigma(cleaned.usual)}."
    elif len(study.result.removed):
        ordinary = (
            f"With all rows and as usually reported, this is plain {_fit_name(study)} with "
            f"t-tests: {_sigma(cleaned.all_rows)} before removal, and "
            f"{_sigma(cleaned.usual)} after."
        )
    else:
        ordinary = (
            f"With all rows and as usually reported, this is the same plain {_fit_name(study)} "
            f"with t-tests: {_sigma(cleaned.usual)}."
        )
    if noise.df < math.inf or not noise.typical:
        return ordinary
    return (
        f"{ordinary} The corrected results take σ = {format_number(noise.typical)} as known, "
        "which can make them look more certain than the usual ones."
    )


def _sigma(fit: OrdinaryFit) -> str:
    if not fit.noise.typical:
        return "no scatter to estimate σ from"
    return f"σ = {format_number(fit.noise.typical)} on {fit.noise.df:,.0f} df"


def about_figure(study: Study) -> str:
    """The caption of the plot of the coefficients."""
    if study.cleaned.parameters:
        return curve_wording.about_figure(study)
    text = (
        f"The coefficients of the model for {study.response}, each judged on its own. An interval "
        "that misses the line at 0 is significant."
    )
    if len(study.cleaned.comparison) > MOST_COEFFICIENTS:
        text += f" The first {MOST_COEFFICIENTS} coefficients are drawn."
    return text


def obstacles(study: Study) -> list[str]:
    return grouped_statuses(study.result.coefficients)


def about_group(study: Study, key: str, test: GroupTest) -> str:
    """Whether several coefficients could all be 0, with the p-value in each of the three ways."""
    if test.obstacle:
        return no_pvalue(test)
    matter = "not all are 0" if test.pvalue <= study.settings.alpha else "all could be 0"
    pvalues = _pvalues(study, *study.cleaned.ordinary_group(key), test.log_pvalue)
    return f"{study.cleaned.titles[key]}: {matter}. Corrected {pvalues}."


def _pvalues(study: Study, all_rows: float, usual: float, corrected: float) -> str:
    """Completes "corrected …", from ln of the three p-values."""
    others = {"as usually reported": usual}
    if len(study.result.removed):
        others["with all rows"] = all_rows
    found = [f"{way}, {p_is(log_p)}" for way, log_p in others.items() if not math.isnan(log_p)]
    return "; ".join([p_is(corrected), *found])


def about_contrast(study: Study) -> str:
    """The answer to the user's weighted sum of coefficients."""
    cleaned, test = study.cleaned, study.cleaned.questions["contrast"]
    if test.obstacle:
        return no_pvalue(test)
    _, usual, corrected = ways = cleaned.answer("contrast")
    terms = " + ".join(f"{write_number(w)} × {name}" for name, w in cleaned.weights.items() if w)
    return (
        f"The sum {terms.replace(' + -', ' − ')} is {format_number(test.statistic)}, with a "
        f"corrected {interval_name(study)} of {format_interval(corrected.low, corrected.high)} "
        f"(as usually reported, {format_interval(usual.low, usual.high)}). Against 0, corrected "
        f"{_pvalues(study, *(way.log_pvalue for way in ways))}."
    )


def findings(study: Study) -> list[str]:
    """Everything that there is to say beyond the table of coefficients."""
    cleaned = study.cleaned
    found = [*changes(study), *obstacles(study), about_noise(study)]
    found += [about_group(study, key, test) for key, test in cleaned.groups.items()]
    if "mean" in cleaned.questions:
        found += [prediction.answer(study), *prediction.warnings(study), *prediction.details(study)]
    if "contrast" in cleaned.questions:
        found.append(about_contrast(study))
    return found

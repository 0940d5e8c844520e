"""The model in words: what was chosen, and where it is plainly wrong."""

from collections.abc import Iterable

from ...analysis.screen import explanation, structure_remarks
from ...analysis.summary import of_column, values_of
from ...common.formatting import by_count
from ...diagnostics import two_groups
from ...diagnostics.finding import Finding
from ...diagnostics.two_groups import CLAUSE
from ...model.recipe import remarks, shape_phrases
from ...study import Study


def about_model(study: Study) -> str:
    """Empty for a plain model that nobody chose."""
    settings = study.settings
    if settings.screening != "done" or study.stored.by:
        said = remarks(study.model, study.recorded)
        said += structure_remarks(study.result, study.recorded)
        if shape_phrases(study.model) or not settings.intercept:
            said.insert(0, f"The model has {model_line(study)}.")
        return " ".join(said)
    return explanation(study.result, study.model, study.recorded, settings.straight_rows)


def model_line(study: Study) -> str:
    """Completes "The model has …"."""
    described = study.model.described(study.recorded)
    return described if study.settings.intercept else f"{described}, with no intercept"


def about_two_groups(findings: Iterable[Finding]) -> str:
    """How the values fall into two separate groups, if one of these findings says that they do."""
    for finding in findings:
        if finding.kind == two_groups.KIND:
            return CLAUSE.format(**finding.remark.facts)
    return ""


def doubtful_headline(study: Study) -> str:
    """For a model or a noise that is plainly wrong."""
    if how := about_two_groups(study.result.faults):
        return f"{study.recorded} falls into two groups: {how}."
    only_noise = all(finding.kind == "not normal" for finding in study.result.faults)
    fault = "The noise is not normal" if only_noise else "The model does not suit these data"
    if not (firm := int(study.firm.sum())):
        return f"{fault}, and no value {of_column(study.recorded)} stands out firmly."
    stand = by_count(firm, "stands", "stand")
    return f"{fault}; {values_of(firm, study.recorded)} {stand} out firmly all the same."

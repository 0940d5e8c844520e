"""The model in words: what was chosen, and where it is plainly wrong."""

from ...analysis.screen import explanation, structure_remarks
from ...common.formatting import by_count, counted
from ...common.row_names import join_words
from ...diagnostics import two_groups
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
    why = explanation(study.result, study.model, study.recorded, settings.straight_rows)
    others = [name for name in settings.predictors or () if study.table.kinds[name] != "number"]
    return f"The model allows for {join_words(others)}. {why}" if others else why


def model_line(study: Study) -> str:
    """Completes "The model has …"."""
    described = study.model.described(study.recorded)
    return described if study.settings.intercept else f"{described}, with no intercept"


def doubtful_headline(study: Study) -> str:
    """For a model or a noise that is plainly wrong."""
    if split := [finding for finding in study.result.faults if finding.kind == two_groups.KIND]:
        how = "{count:,} of its {total:,} values are {how}".format(**split[0].remark.facts)
        return f"{study.recorded} falls into two groups: {how}."
    only_noise = all(finding.kind == "not normal" for finding in study.result.faults)
    fault = "The noise is not normal" if only_noise else "The model does not suit these data"
    if not (firm := int(study.firm.sum())):
        return f"{fault}, and no row stands out firmly."
    stand = by_count(firm, "stands", "stand")
    return f"{fault}; {counted(firm, 'row')} {stand} out firmly all the same."

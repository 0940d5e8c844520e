"""The model in words: what was chosen, and where it is plainly wrong."""

import numpy as np

from ...analysis.screen import explanation
from ...analysis.verdicts import Verdict
from ...common.formatting import counted
from ...common.row_names import join_words
from ...study import Study


def about_model(study: Study) -> str:
    """Empty for a plain model that nobody chose."""
    settings, problem = study.settings, study.result.event.problem
    if settings.screening != "done" or study.stored.by:
        return f"The model has {model_line(study)}." * bool(settings.plain_model)
    confirmed = study.rows[study.with_verdict(Verdict.CONFIRMED)]
    facts = np.array(settings.straight_rows), confirmed, problem.observed, problem.design.shape[1]
    others = [name for name in settings.predictors or () if study.table.kinds[name] != "number"]
    uses = f"The model allows for {join_words(others)}. " * bool(others)
    return uses + explanation(study.model, study.recorded, *facts)


def model_line(study: Study) -> str:
    return study.model.described(study.recorded) + ", with no intercept" * (
        not study.settings.intercept
    )


def doubtful_headline(study: Study) -> str:
    """For a model or a noise that is plainly wrong."""
    only_noise = all(finding.kind == "not normal" for finding in study.result.faults)
    fault = "The noise is not normal" if only_noise else "The model does not suit these data"
    if not (firm := int(study.firm.sum())):
        return f"{fault}, and no row stands out firmly."
    return f"{fault}; {counted(firm, 'row')} stand{'s' * (firm == 1)} out firmly all the same."

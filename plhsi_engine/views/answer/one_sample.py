"""Grubbs' test beside our verdict on a single sample, where most readers would have used it."""

from ...analysis.second_opinions import opinions
from ...analysis.verdicts import Verdict
from ...common.formatting import format_number, p_is
from ...method.problem import Problem
from ...study import Study

# The test looks for one outlier, which says little about a larger sample.
_MOST_VALUES = 1000


def beside_grubbs(study: Study) -> str:
    """What Grubbs' test says of the values as recorded. Empty unless they are one sample."""
    result = study.result
    is_one_sample = not result.predictors and result.design.shape[1] == result.design.intercept == 1
    if result.design.structure or result.scale.wraps:  # Recorded values are not comparable then.
        return ""
    if not is_one_sample or result.noise.source == "given" or len(study.rows) > _MOST_VALUES:
        return ""
    grubbs = opinions(Problem(None, result.observed), study.settings.alpha)[0]
    if not len(grubbs.rows):
        return ""
    row, ours = int(grubbs.rows[0]), study.with_verdict(Verdict.CONFIRMED)
    size, limit = format_number(grubbs.statistic[0]), format_number(grubbs.critical[0])
    evidence = f"G = {size} against {limit}, {p_is(grubbs.log_pvalue[0])}"
    if grubbs.outlier[0] and row in ours:
        only = "" if len(ours) == 1 else " It tests only the farthest value."
        return f"Grubbs' test agrees on {study.name(row)}: {evidence}.{only}"
    if not grubbs.outlier[0] and not len(ours):
        return f"Grubbs' test finds no outlier either: {evidence}."
    finds = f"calls {study.name(row)} an outlier" if grubbs.outlier[0] else "finds no outlier"
    return f"Grubbs' test {finds}: {evidence}. {_why_it_differs(study, len(ours))}"


def _why_it_differs(study: Study, confirmed: int) -> str:
    if study.response != study.recorded:
        return f"It takes the values as recorded, where we tested {study.response}."
    if confirmed > 1:
        return "Several outliers can mask each other in that test."
    return "It asks how far a value lies from the mean, and we ask how clearly it was singled out."

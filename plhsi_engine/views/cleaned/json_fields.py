"""The cleaned model as records of raw numbers, for programs."""

import math
import sys
from typing import Any

from ...analysis.curve_parameters import Bounds
from ...analysis.ordinary import Estimate
from ...analysis.results import SelectiveTest
from ...study import Study
from ...study.cleaned import Ways
from ..records import contrast_record
from . import prediction

Record = dict[str, Any]

_GROUP_FIELDS = "name", "status", "statistic", "df", "pvalue", "log_pvalue", "naive_pvalue"


def coefficients(study: Study) -> list[Record]:
    """A record for each coefficient, the intercept first."""
    comparison = study.cleaned.comparison
    return [_linear(study, test, comparison[test.name]) for test in study.result.coefficients]


def parameters(study: Study) -> list[Record]:
    """A record for each parameter of each curve of an assay."""
    return [
        {"name": each.name, "curve": each.curve or None}
        | {"all_rows": _bounds(each.all_rows), "usual": _bounds(each.usual)}
        | {"corrected": _bounds(each.corrected)}
        for each in study.cleaned.parameters
    ]


def _bounds(bounds: Bounds) -> Record:
    return {"statistic": bounds.value, "ci_low": bounds.low, "ci_high": bounds.high}


def group(study: Study, key: str) -> Record:
    """The record of one of `Cleaned.groups`."""
    test, (all_rows, usual) = study.cleaned.groups[key], study.cleaned.ordinary_group(key)
    record = {field: getattr(test, field) for field in _GROUP_FIELDS}
    return record | {"all_rows": _pvalue(all_rows), "usual": _pvalue(usual)}


def question(study: Study, key: str) -> Record:
    """The record of one of `Cleaned.questions`."""
    cleaned = study.cleaned
    record = _linear(study, cleaned.questions[key], cleaned.answer(key))
    if key == "mean":
        record["prediction_interval"] = cleaned.prediction_interval
        record["usual"]["prediction_interval"] = cleaned.usual_prediction_interval
        usual = {"usual": _taken_back(study, record["usual"])}
        record["in_response_units"] = _taken_back(study, record) | usual
        record |= {"at": cleaned.new_row.written, "warnings": prediction.warnings(study)}
    return record


def _linear(study: Study, test: SelectiveTest, ways: Ways) -> Record:
    return contrast_record(study, test) | {
        "all_rows": _ordinary(ways.all_rows, study.cleaned.all_rows.noise.df),
        "usual": _ordinary(ways.usual, study.cleaned.usual.noise.df),
    }


def _ordinary(estimate: Estimate, df: float) -> Record:
    record = {"statistic": estimate.value, "std_error": estimate.std_error, "df": df}
    return (
        record | _pvalue(estimate.log_pvalue) | {"ci_low": estimate.low, "ci_high": estimate.high}
    )


def _pvalue(log_p: float) -> Record:
    """As everywhere, too small a p-value is rounded up to the smallest float."""
    pvalue = math.nan if math.isnan(log_p) else max(math.exp(log_p), sys.float_info.min)
    return {"pvalue": pvalue, "log_pvalue": log_p}


def _taken_back(study: Study, record: Record) -> Record:
    """The mean and the intervals of a record, in the response's own units."""
    fields = "statistic", "ci_low", "ci_high"
    values = prediction.in_response_units(study, [record[field] for field in fields])
    interval = record["prediction_interval"]
    taken_back = prediction.in_response_units(study, interval) if interval else None
    return dict(zip(fields, values, strict=True)) | {"prediction_interval": taken_back}

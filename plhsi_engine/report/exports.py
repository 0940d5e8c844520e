"""The results as a workbook and as JSON."""

import json
import math
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import pandas as pd

from ..analysis.second_opinions import opinions_frame
from ..study import Study
from ..views import records
from ..views.answer import wording
from ..views.answer.model_wording import about_model
from ..views.glossary import GLOSSARY
from .xlsx import xlsx_bytes


def results_workbook(study: Study) -> bytes:
    coefficients = [records.contrast_record(study, test) for test in study.result.coefficients]
    sheets = {"Results": records.results(study), "Cleaned model": pd.DataFrame(coefficients)}
    return xlsx_bytes(sheets | about(study) | {"Second opinions": _opinions(study)})


def _opinions(study: Study) -> pd.DataFrame:
    return opinions_frame(study.opinions, study.sample.y.index)


def about(study: Study, more: Sequence[str] = ()) -> dict[str, pd.DataFrame]:
    lines = [("Answer", wording.headline(study)), *wording.settings_lines(study).items()]
    lines += [("Firm", GLOSSARY["firm"])]
    lines += [("Warning", text) for text in [*study.warnings, *more]]
    return {"Settings": pd.DataFrame(lines, columns=["What", "Value"])}


def results_json(
    study: Study, cleaned: bool, sweep: pd.DataFrame | None, second: bool = False
) -> str:
    noise = study.result.event.noise
    sigma = noise.sigma if isinstance(noise.sigma, float) and not noise.weighted else None
    tests = records.results(study).assign(index=study.result.flagged)
    document: dict[str, Any] = {
        "answer": wording.headline(study),
        "settings": vars(study.settings) | {"sigma": sigma},
        "exact": study.result.exact,
        "rows_used": len(study.rows),
        "left_out": study.sample.left_out.reset_index(names="row").to_dict("records"),
        "warnings": study.warnings,
        "notes": study.notes,
        "tests": tests.to_dict("records"),
    }
    if study.settings.screening == "done":
        chosen = {"predictors": study.settings.predictors, "why": about_model(study)}
        document["model"] = asdict(study.model) | chosen
    if second:
        document["second_opinions"] = _opinions(study).to_dict("records")
    if cleaned:
        document |= _cleaned(study)
    if sweep is not None:
        document["sensitivity"] = sweep.to_dict("records")
    return json.dumps(_nulled(document), indent=2, allow_nan=False)


def _cleaned(study: Study) -> dict[str, Any]:
    cleaned = study.cleaned
    fields = ("name", "status", "statistic", "df", "pvalue", "log_pvalue", "naive_pvalue")
    found: dict[str, Any] = {
        "coefficients": [records.contrast_record(study, t) for t in study.result.coefficients],
        "groups": [{f: getattr(test, f) for f in fields} for test in cleaned.groups.values()],
    }
    found |= {key: records.contrast_record(study, t) for key, t in cleaned.questions.items()}
    if "mean" in found:
        found["mean"]["prediction_interval"] = cleaned.prediction_interval
    return found


def _nulled(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _nulled(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [_nulled(entry) for entry in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value

"""The results as a workbook and as JSON."""

import json
import math
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from ..analysis.second_opinions import opinions_frame
from ..study import Study
from ..study.every_column import AnyStudy
from ..study.flat import to_flat
from ..views import records, whole
from ..views.answer.model_wording import about_model
from ..views.cleaned import json_fields
from ..views.glossary import GLOSSARY
from ..views.rows_used import piled_rows
from .xlsx import xlsx_bytes


def results_workbook(study: Study) -> bytes:
    if study.split:
        return xlsx_bytes({"Results": records.results(study)} | about(study))
    coefficients = pd.json_normalize(json_fields.coefficients(study), sep="_")
    sheets = {"Results": records.results(study), "Cleaned model": coefficients}
    return xlsx_bytes(sheets | about(study) | {"Second opinions": _opinions(study)})


def _opinions(study: Study) -> pd.DataFrame:
    return opinions_frame(study.opinions, study.sample.y.index)


def about(study: AnyStudy, more: Sequence[str] = ()) -> dict[str, pd.DataFrame]:
    """The sheet with the answer, the settings and the warnings, to which `more` are added."""
    lines = [("Answer", whole.headline(study)), *whole.settings_lines(study).items()]
    lines += [("Firm", GLOSSARY["firm"])]
    lines += [("Warning", text) for text in [*whole.warnings(study), *more]]
    return {"Settings": pd.DataFrame(lines, columns=["What", "Value"])}


def results_json(
    study: Study, cleaned: bool, sweep: pd.DataFrame | None, second: bool = False
) -> str:
    """The results as JSON, with the cleaned model, a sweep and second opinions if asked for."""
    noise = study.result.noise
    sigma = noise.sigma if isinstance(noise.sigma, float) and not noise.weighted else None
    subsets, sigma = study.subsets.values(), study.stored.sigma if study.split else sigma
    left_out = pd.concat([subset.sample.left_out for subset in subsets])
    tests = records.results(study).assign(
        index=np.concatenate([subset.result.flagged for subset in subsets])
    )
    document: dict[str, Any] = {
        "answer": whole.headline(study),
        "settings": to_flat(study.stored) | {"sigma": sigma},
        "exact": all(subset.result.exact for subset in subsets),
        "rows_used": sum(len(subset.rows) for subset in subsets),
        "rows_in_piles": sum(len(piled_rows(study, name)) for name in study.subsets),
        "left_out": left_out.reset_index(names="row").to_dict("records"),
        "warnings": whole.warnings(study),
        "notes": study.notes,
        "tests": tests.to_dict("records"),
    }
    if study.split:
        document["skipped"] = study.split.skipped
    if study.settings.screening == "done":
        each = {name: _model(subset) for name, subset in study.subsets.items() if study.stored.each}
        document["model"] = each or _model(study)
    if second:
        document["second_opinions"] = _opinions(study).to_dict("records")
    if cleaned:
        document |= _cleaned(study)
    if sweep is not None:
        document["sensitivity"] = sweep.to_dict("records")
    return json_text(document)


def json_text(document: dict[str, Any]) -> str:
    """Strict JSON, with null for a number that is missing or infinite."""
    return json.dumps(_nulled(document), indent=2, allow_nan=False)


def _model(study: Study) -> dict[str, Any]:
    return asdict(study.model) | {
        "predictors": study.settings.predictors,
        "why": about_model(study),
    }


def _cleaned(study: Study) -> dict[str, Any]:
    cleaned = study.cleaned
    found: dict[str, Any] = {
        "coefficients": json_fields.coefficients(study),
        "groups": [json_fields.group(study, key) for key in cleaned.groups],
    }
    if cleaned.assay:
        found["parameters"] = json_fields.parameters(study)
    return found | {key: json_fields.question(study, key) for key in cleaned.questions}


def _nulled(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _nulled(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [_nulled(entry) for entry in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value

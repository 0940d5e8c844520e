"""A few lines of Python that reproduce a study."""

from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from ..model.recipe import PLAIN, log_by_name
from ..study import Settings, Study
from ..study.decisions import corrections_in, rows_left_out
from ..study.every_column import AnyStudy
from ..study.noise_choices import NOISE_CHOICES
from ..tables import ReadOptions


def python_snippet(study: Study) -> str:
    """Users' text enters only through `repr`, so it cannot become code."""
    settings, result = study.settings, study.result
    predictors = list(settings.predictors or ())
    columns, X = {"response": settings.response, "predictors": predictors}, "data.X"
    if study.model.gaps:  # `read` would leave out the rows that lack a predictor.
        columns["predictors"], X = [], f"data.table[{predictors!r}]"
    method = [f"estimator=plhsi.{result.estimator!r}", f"rule=plhsi.{result.rule!r}"]
    if study.model != PLAIN:
        method.append(f"model=plhsi.{study.model!r}")
    if not settings.intercept:
        method.append("intercept=False")
    if noise := NOISE_CHOICES[settings.noise].code(study.given):
        method.append(noise)
    method += _named(_changed(settings.arguments, Settings().arguments))
    lines = [
        *reading_lines(study, columns),
        *_one_group(study),
        *_rows_with_logs(study),
        _call("result = plhsi.analyze", [X, "data.y", *method]),
        f"print(result.to_frame(alpha={settings.alpha!r}, adjust={settings.adjust!r}).to_string())",
    ]
    if caveat := result.method.tuning_caveat():
        lines.append(f"# {caveat}, so the p-values are approximate.")
    if "mean" in study.cleaned.titles:
        lines.append(f"print(result.mean_at({study.cleaned.new_values!r}))")
    if "contrast" in study.cleaned.titles:
        lines.append(f"print(result.contrast({study.cleaned.weights!r}))")
    return "\n".join(lines) + "\n"


def reading_lines(study: AnyStudy, columns: dict[str, Any]) -> list[str]:
    """The import, and the call that reads the table as decided. `columns` are arguments of it."""
    source = study.source
    path = f"plhsi.example({source.example.key!r})" if source.example else repr(source.name)
    decided = {
        "leave_out": list(rows_left_out(study.decisions)),
        "corrections": corrections_in(study.decisions),
    }
    reading = columns | {name: value for name, value in decided.items() if value}
    reading |= _changed(asdict(source.options), asdict(ReadOptions()))
    call = _call("data = plhsi.read", [path, *_named(reading)])
    return ["import plhsi_engine as plhsi", "", call]


def _rows_with_logs(study: Study) -> list[str]:
    """The lines that leave out values of 0 or less, which a `Model` would refuse the log of."""
    logged = log_by_name(study.model, study.recorded).log
    lacking = [name for name in logged if (study.table.frame[name] <= 0).any()]
    return [f"data = data.only(~(data.table[{name!r}] <= 0))" for name in lacking]


def _one_group(study: Study) -> list[str]:
    if not (by := study.stored.by):
        return []
    name = study.table.find(by)
    level = study.table.frame.at[study.rows[0], name]
    level = (
        level.item() if isinstance(level, np.generic) else str(level) if pd.notna(level) else None
    )
    test = ".isna()" if pd.isna(level) else f" == {level!r}"
    return [f"data = data.only(data.table[{name!r}]{test})  # The open group, at its share of α."]


def _changed(values: dict[str, Any], defaults: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value != defaults[name]}


def _named(values: dict[str, Any]) -> list[str]:
    return [f"{name}={value!r}" for name, value in values.items()]


def _call(start: str, arguments: list[str]) -> str:
    return "\n".join([f"{start}(", *(f"    {argument}," for argument in arguments), ")"])

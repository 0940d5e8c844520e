"""A few lines of Python that reproduce a study."""

from dataclasses import asdict, replace
from typing import Any

import numpy as np
import pandas as pd

from ..analysis.summary import about_tuning
from ..model.recipe import PLAIN
from ..study import Settings, Study
from ..study.decisions import corrections_in
from ..study.models import on_sample
from ..study.noise_choices import NOISE_CHOICES
from ..tables import ReadOptions


def python_snippet(study: Study) -> str:
    """Users' text enters only through `repr`, so it cannot become code."""
    settings, source, result = study.settings, study.source, study.result
    path = f"plhsi.example({source.example.key!r})" if source.example else repr(source.name)
    reading: dict[str, Any] = {
        "response": settings.response,
        "predictors": list(settings.predictors or ()),
    }
    model, logs = on_sample(study.model, study.sample), list(settings.logged)
    if model.response == "log" and (study.table.frame[study.recorded] <= 0).any():
        model = replace(model, response="plain")  # Only `read` leaves those rows out.
    elif model.response == "log":
        logs.remove(study.recorded)
    reading |= {"log": logs} if logs else {}
    decided = {
        "leave_out": list(settings.leave_out),
        "corrections": corrections_in(study.decisions),
    }
    reading |= {name: value for name, value in decided.items() if value}
    reading |= _changed(asdict(source.options), asdict(ReadOptions()))
    method = [
        f"estimator=plhsi.{result.estimator!r}",
        f"rule=plhsi.{result.rule!r}",
        *[f"model=plhsi.{model!r}"] * (model != PLAIN),
        *["intercept=False"] * (not settings.intercept),
        *filter(None, [NOISE_CHOICES[settings.noise].code(study.given)]),
        *_named(_changed(settings.arguments, Settings().arguments)),
    ]
    lines = [
        "import plhsi_engine as plhsi",
        "",
        _call("data = plhsi.read", [path, *_named(reading)]),
        *_one_group(study),
        _call("result = plhsi.analyze", ["data.X", "data.y", *method]),
        f"print(result.to_frame(alpha={settings.alpha!r}, adjust={settings.adjust!r}).to_string())",
    ]
    if result.procedure.tuned and (result.scan or result.event.noise.source == "given"):
        lines.append(f"# {about_tuning(result.event.procedure)}, so the p-values are approximate.")
    if "mean" in study.cleaned.titles:
        lines.append(f"print(result.mean_at({study.cleaned.new_values!r}))")
    if "contrast" in study.cleaned.titles:
        lines.append(f"print(result.contrast({study.cleaned.weights!r}))")
    return "\n".join(lines) + "\n"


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

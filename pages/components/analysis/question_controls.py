"""The user's own questions to the cleaned model: a prediction, and a weighted sum."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from plhsi_engine import InputError
from plhsi_engine.study import Settings, Study
from plhsi_engine.study.cleaned import typical_values
from plhsi_engine.views.cleaned import wording as cleaned_wording

from .. import state, text, widgets


def draw(study: Study) -> None:
    if study.sample.X.shape[1]:
        _question(study, "mean", Settings.mean_at.label, _new_values)
    _question(study, "contrast", Settings.contrast.label, _weights)


def _question(study: Study, key: str, title: str, inputs: Callable[[Study], None]) -> None:
    box = st.expander(title, key in study.cleaned.titles, key=f"ask_{key}", on_change="rerun")
    if not box.open:
        return
    with box:
        try:
            with st.container(horizontal=True, vertical_alignment="bottom"):
                inputs(study)
            if key in study.cleaned.titles:
                text.inform(cleaned_wording.about_question(study, key))
        except InputError as error:
            text.refuse(str(error))
        if key in study.cleaned.titles:
            forget = state.current().setter("mean_at" if key == "mean" else key)
            st.button("Forget this question", f"forget_{key}", on_click=forget, args=[()])


def _set(setting: str, values: dict[str, Any], name: str, value: Any) -> None:
    # From the visit, which may already hold a change that `values` does not.
    visit = state.current()
    latest = {key: v for key, v in getattr(visit.settings, setting) if key in values}
    visit.change(**{setting: list((values | latest | {name: value}).items())})


def _new_values(study: Study) -> None:
    visit, typical = state.current(), typical_values(study.sample.X)
    values = typical | study.cleaned.new_values
    for k, (name, value) in enumerate(values.items()):
        label, keep = text.literal(name), partial(_set, "mean_at", values, name)
        if isinstance(value, str):
            levels = sorted(study.sample.X[name].astype(str).unique())
            widgets.select(label, f"level{k}", value, keep, levels, width=180)
        else:
            widgets.number(label, f"value{k}", value, keep, width=180)
    if study.settings.noise in ("column", "covariance") or study.model.spread != "constant":
        sigma, give = study.settings.new_sigma, visit.setter("new_sigma")
        widgets.number(Settings.new_sigma.label, "new_sigma", sigma, give, width=200)
    if not study.settings.mean_at:
        asked = {"mean_at": list(values.items())}
        st.button("Predict", key="predict", on_click=visit.change, kwargs=asked)


def _weights(study: Study) -> None:
    weights = dict.fromkeys(study.cleaned.comparison, 0.0) | study.cleaned.weights
    for k, (name, weight) in enumerate(weights.items()):
        label, keep = text.literal(f"Weight of {name}"), partial(_set, "contrast", weights, name)
        widgets.number(label, f"weight{k}", float(weight), keep, step=1.0, width=180)

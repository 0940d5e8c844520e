"""The user's own questions to the cleaned model: a prediction, and a weighted sum.

Numbers are typed into boxes for text, since a box for numbers rounds them and drops a comma.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from plhsi_engine import InputError
from plhsi_engine.study import Settings, Study
from plhsi_engine.study.new_row import NewRow
from plhsi_engine.study.typed_values import read_number, write_number
from plhsi_engine.views.cleaned import prediction
from plhsi_engine.views.cleaned import wording as cleaned_wording

from .. import state, text, widgets

_BOX_WIDTH = 180

Draw = Callable[[Study], None]


def draw(study: Study) -> None:
    """Draw both questions, each in a fold."""
    if study.sample.X.shape[1] and not study.result.design.structure:
        _question(study, "mean", Settings.mean_at.label, _new_values, _prediction)
    _question(study, "contrast", Settings.contrast.label, _weights, _weighted_sum)


def _question(study: Study, key: str, title: str, inputs: Draw, answer: Draw) -> None:
    box = st.expander(title, key in study.cleaned.titles, key=f"ask_{key}", on_change="rerun")
    if not box.open:
        return
    with box:
        try:
            with st.container(horizontal=True, vertical_alignment="bottom"):
                inputs(study)
            if refusal := st.session_state.pop(f"refused_{key}", None):
                text.refuse(f"{refusal} The value before it stands.")
            if key in study.cleaned.titles:
                answer(study)
        except InputError as error:
            text.refuse(str(error))
        if key in study.cleaned.titles:
            forget = state.current().setter("mean_at" if key == "mean" else key)
            st.button("Forget this question", f"forget_{key}", on_click=forget, args=[()])


def _box(question: str, label: str, key: str, value: str, keep: Callable[[str], None]) -> None:
    """A box for text. What `keep` refuses is reported under the question's boxes."""

    def changed(typed: str) -> None:
        try:
            keep(typed)
        except InputError as error:
            st.session_state[f"refused_{question}"] = str(error)

    widgets.words(text.literal(label), key, value, changed, width=_BOX_WIDTH)


def _set(setting: str, values: dict[str, Any], name: str, value: Any) -> None:
    # From the visit, which may already hold a change that `values` does not.
    visit = state.current()
    latest = {key: v for key, v in getattr(visit.settings, setting) if key in values}
    visit.change(**{setting: list((values | latest | {name: value}).items())})


def _new_values(study: Study) -> None:
    visit, new_row = state.current(), study.cleaned.new_row
    values, categories = new_row.typical | new_row.written, new_row.categories

    def keep(name: str, typed: str) -> None:
        NewRow(study.result, study.given, [(name, typed)])  # It refuses what it cannot read.
        _set("mean_at", values, name, typed)

    def keep_sigma(typed: str) -> None:
        option = Settings.new_sigma
        sigma = read_number(option.noun, typed, study.table) if typed.strip() else None
        visit.change(new_sigma=option.checked(sigma))

    for k, (name, value) in enumerate(values.items()):
        if name in categories:
            label, choose = text.literal(name), partial(keep, name)
            widgets.select(label, f"level{k}", value, choose, categories[name], width=_BOX_WIDTH)
        else:
            _box("mean", name, f"value{k}", value, partial(keep, name))
    if study.cleaned.noise_varies:
        sigma = study.settings.new_sigma
        shown = "" if sigma is None else write_number(sigma)
        _box("mean", f"The new row's σ of {study.response}", "new_sigma", shown, keep_sigma)
    if not study.settings.mean_at:
        asked = {"mean_at": list(values.items())}
        st.button("Predict", key="predict", on_click=visit.change, kwargs=asked)


def _prediction(study: Study) -> None:
    text.inform(prediction.answer(study))
    text.warn(prediction.warnings(study))
    for sentence in prediction.details(study):
        text.say(sentence)


def _weights(study: Study) -> None:
    weights = dict.fromkeys(study.cleaned.comparison, 0.0) | study.cleaned.weights

    def keep(name: str, typed: str) -> None:
        weight = read_number(f"The weight of {name}", typed.strip() or "0", study.table)
        _set("contrast", weights, name, weight)

    for k, (name, weight) in enumerate(weights.items()):
        shown = write_number(weight)
        _box("contrast", f"Weight of {name}", f"weight{k}", shown, partial(keep, name))


def _weighted_sum(study: Study) -> None:
    text.inform(cleaned_wording.about_contrast(study))

"""The sections of a lesson's step. Their values belong to the lesson, and last for the visit."""

from typing import Any

import streamlit as st

from plhsi_engine.common.options import Range
from plhsi_engine.lesson import Step
from plhsi_engine.lesson.controls import Alternatives, Counter, Slider
from plhsi_engine.lesson.step import unmarked
from plhsi_engine.views.glossary import GLOSSARY

from .. import charts, widgets
from ..scripts import ASSETS, run_once


def style() -> None:
    st.html(ASSETS / "lesson.css")
    run_once("lesson")
    run_once("lesson_drag")


def control(step: Step, position: Any, keep: widgets.Setter) -> Any:
    """Draws the step's task and its control, and returns the control's position."""
    spec, key = step.control, f"lesson_control_{step.key}"
    with st.container(border=True, key="lesson_task"):
        st.markdown(f"**Try it.** {step.text.task}")
        match spec:
            case Slider():
                span = Range(spec.low, spec.high, spec.step)
                at = spec.positions[spec.index(float(position))]
                widgets.slider(spec.label, key, at, keep, span)
                return at
            case Alternatives():
                widgets.switch(spec.label, key, str(position), keep, spec.options)
            case Counter():
                _counter(spec, key, int(position), keep)
    return position


def _counter(spec: Counter, key: str, count: int, keep: widgets.Setter) -> None:
    st.markdown(f":small[{spec.label}: {count} of {spec.most} so far]")
    moves = {f"+{stride}": min(count + stride, spec.most) for stride in spec.strides}
    with st.container(horizontal=True, gap="xsmall"):
        for k, (label, to) in enumerate([*moves.items(), ("Start again", spec.start)]):
            st.button(label, f"{key}_{k}", on_click=keep, args=(to,), disabled=to == count)


def picture(step: Step, position: Any) -> None:
    """The step's two panels, and the sentence that reads them."""
    sentence, *places = (
        st.container(key=f"lesson_{key}") for key in ("reading", "first", "second")
    )
    with sentence, st.spinner("Drawing and testing the data sets…"):
        view = step.view(position)
    reading = step.read(view)
    sentence.markdown(reading)
    for number, (figure, place) in enumerate(zip(step.panels(view), places, strict=True), 1):
        with place:
            name = f"lesson-step-{step.key}-panel-{number}"
            charts.chart(figure, name, unmarked(reading), height="stretch")


def question(step: Step) -> None:
    key, answers = f"lesson_answer_{step.key}", {a.text: a for a in step.question.answers}
    chosen, keep = widgets.kept(key, "")
    index = list(answers).index(chosen) if chosen else None
    with st.container(key="lesson_question"):
        st.markdown(f"**Check yourself.** {step.question.text}")
        tie = widgets.bound(key, chosen or None, keep)
        st.radio(step.question.text, list(answers), index, label_visibility="collapsed", **tie)
        if answer := answers.get(chosen):
            if answer.right:
                st.success(f"**Right.** {answer.reply}", icon=":material/check:")
            else:
                st.warning(f"**Not quite.** {answer.reply}", icon=":material/refresh:")


def mathematics(step: Step) -> None:
    with st.expander("The mathematics"):
        st.markdown(step.text.mathematics)


def glossary() -> None:
    terms = sorted(GLOSSARY, key=str.casefold)
    with st.expander("Glossary"):
        st.markdown("\n\n".join(f"**{t[0].upper()}{t[1:]}.** {GLOSSARY[t]}" for t in terms))

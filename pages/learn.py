"""The guided lesson: why selection breaks a p-value, and how conditioning mends it."""

import streamlit as st

from pages.components import charts
from pages.components.frame import frame
from pages.components.lesson import navigation, sections
from plhsi_engine.lesson.step import unmarked

frame("Learn", sidebar=False)
sections.style()
step = navigation.current_step()
position, move = navigation.current_position(step)
navigation.heading(step)

words, picture = st.container(key="lesson").columns([1, 2], gap="medium")
with words:
    st.markdown(step.text.paragraph)
    position = sections.control(step, position, move)
with picture:
    with st.spinner("Drawing and testing the data sets…"):
        view = step.view(position)
    reading = step.read(view)
    charts.chart(step.figure(view), f"lesson-step-{step.key}", unmarked(reading))
words.container(key="lesson_reading").markdown(reading)

quiz, more = st.container(key="lesson_more").columns([1, 2], gap="medium")
with quiz:
    sections.question(step)
with more:
    sections.mathematics(step)
    sections.glossary()
    navigation.link(step, position)

"""The guided lesson: why selection breaks a p-value, and how conditioning mends it."""

import streamlit as st

from pages.components.charts import chart
from pages.components.frame import frame
from pages.components.lesson import navigation as lesson_navigation
from pages.components.lesson import parts as lesson_views
from plhsi_engine.lesson.step import unmarked

frame("Learn", sidebar=False)
lesson_views.style()
step = lesson_navigation.current_step()
lesson_navigation.heading(step)

words, picture = st.container(key="lesson").columns([1, 2], gap="medium")
with words:
    st.markdown(step.text.paragraph)
    position = lesson_views.control(step)
with picture:
    with st.spinner("Drawing and testing the data sets…"):
        view = step.view(position)
    reading = step.read(view)
    chart(step.figure(view), f"lesson-step-{step.key}", unmarked(reading))
words.container(key="lesson_reading").markdown(reading)

quiz, more = st.container(key="lesson_more").columns([1, 2], gap="medium")
with quiz:
    lesson_views.question(step)
with more:
    lesson_views.mathematics(step)
    lesson_views.glossary()
    lesson_navigation.link(step)

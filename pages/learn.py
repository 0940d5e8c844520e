"""The guided lesson: why selection breaks a p-value, and how conditioning mends it."""

import streamlit as st

from pages.components import frame
from pages.components.lesson import navigation, sections

frame.frame("Learn", sidebar=False)
sections.style()
step, position, move = navigation.current_place()

# lesson.css places these sections by their keys.
with st.container(key="lesson"):
    navigation.heading(step)
    with st.container(key="lesson_words"):
        st.markdown(step.text.paragraph)
        position = sections.control(step, position, move)
    sections.picture(step, position)
    sections.question(step)

sections.mathematics(step)
sections.glossary()
navigation.link(step, position)

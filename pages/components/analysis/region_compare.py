"""For a researcher with code of their own: the open test as a file, and their 𝒵 against ours."""

import streamlit as st

from plhsi_engine import InputError
from plhsi_engine.analysis.dispute import settle
from plhsi_engine.analysis.pasted_region import EXAMPLE, read_region
from plhsi_engine.analysis.results import Test
from plhsi_engine.report.region_export import region_json
from plhsi_engine.study import Study
from plhsi_engine.views.region import dispute_wording
from plhsi_engine.views.region.dispute_figure import dispute_figure

from .. import state, text, widgets
from ..charts import chart
from .region_scrubber import move_to
from .region_tools import kept_for


def draw(study: Study, key: str, test: Test) -> None:
    """The folded section. Nothing in it is computed until it is opened."""
    with widgets.folded("Compare with your code", "compare") as is_open:
        if not is_open:
            return
        text.say(
            "The download has the line's a, b and η, the breakpoints with their events, 𝒵, the "
            "settings and the conventions, with every digit."
        )
        st.download_button(
            "Download this test as JSON",
            lambda: region_json(study, test),
            "truncation-region.json",
            "application/json",
            key="download_test",
            on_click="ignore",
            icon=":material/download:",
        )
        # The text outlasts a change of settings, which may be just what makes the two agree.
        pasted, keep = kept_for((state.current().opened, key), "pasted region", "")
        st.text_area(
            "Paste the region that your code finds (𝒵)",
            pasted,
            placeholder=EXAMPLE,
            help="Intervals in brackets, a list from Python or R, or two ends on each line. Write "
            "inf or Inf for an open end. z is in the units of the plot above.",
            **widgets.bound("pasted_region", pasted, keep),
        )
        st.button("Compare", key="compare_regions")  # Leaving the box is what sends its text.
        if pasted.strip():
            _compare(study, test, pasted)


def _compare(study: Study, test: Test, pasted: str) -> None:
    """Draw the pasted region under 𝒵, and say where they differ and who is right."""
    try:
        with st.spinner("Refitting…", show_time=True):
            dispute = state.current().bench.remember(
                "dispute", (test, pasted), lambda: settle(test, read_region(pasted))
            )
    except InputError as error:
        text.refuse(str(error))
        return
    for finding in dispute_wording.findings(study, test, dispute):
        text.inform(finding)
    text.say(f"{dispute_wording.about_pvalue(test, dispute)} {dispute_wording.as_read(dispute)}")
    chart(dispute_figure(study, test, dispute), "two-regions", "Your region under plhsi's, along z")
    with st.container(horizontal=True):
        for k, z in enumerate(dispute.refitted):
            label = f"Move the scrubber to z = {z:.15g}"
            st.button(label, f"show_difference{k}", on_click=move_to, args=[test, z])

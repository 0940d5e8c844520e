"""The sections of the paper page."""

from collections.abc import Sequence
from itertools import groupby

import streamlit as st

from plhsi_engine.paper import wording
from plhsi_engine.paper.claims import cells_of, figure_claims, table_claims
from plhsi_engine.paper.comparison import agreement_figure, claims_html, table_html
from plhsi_engine.paper.experiments import FIGURES, LASSO, Figure, Panel
from plhsi_engine.paper.real_data import paper_tables
from plhsi_engine.paper.shipped import shipped_run
from plhsi_engine.simulation.display.figures import rates_figure
from plhsi_engine.simulation.display.listings import rates_frame
from plhsi_engine.views.glossary import GLOSSARY

from ..charts import chart
from ..text import answer, caption, say, section
from .rerun import key_of, open_panel

_PANEL_HEIGHT = 290


def real_data() -> None:
    tables = paper_tables()
    answer(wording.tables_headline(tables))
    left, right = st.columns([3, 2], gap="medium", vertical_alignment="center")
    with left:
        alt = "Our selective p-values against their ratio to the printed ones"
        chart(agreement_figure(tables), "paper_real_data_agreement", alt)
    with right:
        for paragraph in wording.differences(tables):
            say(paragraph)
        caption("The tables are computed by this server. Bold marks a p-value below 0.05.")
    for table in tables:
        section(f"Table {table.setup.number}. {table.setup.title}", wording.table_settings(table))
        st.html(table_html(table))


def simulated(figure: Figure) -> None:
    run = shipped_run()
    answer(wording.figure_headline(figure, run))
    caption(f"{wording.SETUPS[figure]} {wording.provenance(figure, run)}")
    if figure == LASSO:
        say(GLOSSARY["conditioning on signs"])
        for pair in figure.panels[:2], figure.panels[2:]:
            _row(figure, pair)
    else:
        for _, row in groupby(figure.panels, lambda panel: panel.title):
            _row(figure, list(row))
    st.html(claims_html(figure_claims(figure, run)))
    say("These numbers ship with the package. One command regenerates all three figures:")
    st.code(run.command, language=None)
    st.download_button(
        "Download this figure's numbers (CSV)",
        lambda: rates_frame(cells_of(figure, run)).to_csv(index=False),
        f"{figure.file_stem()}.csv",
        "text/csv",
        key="paper_download",
        icon=":material/download:",
        on_click="ignore",
    )


def _row(figure: Figure, panels: Sequence[Panel]) -> None:
    summaries = shipped_run().summaries
    beside = [summaries[scenario] for panel in panels for scenario in panel.scenarios()]
    for panel, column in zip(panels, st.columns(len(panels)), strict=True):
        key, name = key_of(figure, panel), wording.panel_name(panel)
        cells = [summaries[scenario] for scenario in panel.scenarios()]
        with column:
            with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
                st.markdown(f"**{name}**", width="stretch")
                st.button(
                    "Rerun",
                    f"rerun_{key}",
                    on_click=open_panel,
                    args=(key,),
                    type="tertiary",
                    icon=":material/replay:",
                )
            picture = rates_figure(cells, panel.sweep, figure.methods, _PANEL_HEIGHT, beside)
            chart(picture, figure.file_stem(panel), f"{figure.title}: {name}")


def claims() -> None:
    groups = {figure.title: figure_claims(figure, shipped_run()) for figure in FIGURES}
    groups["Real data"] = table_claims(paper_tables())
    answer(wording.claims_headline([claim for group in groups.values() for claim in group]))
    caption(
        "PLH-SI is the paper's selective test, and HL-SI the one that also conditions on signs. A "
        "case is one setting of a figure, or one table or entry of the real-data tables."
    )
    for title, group in groups.items():
        section(title)
        st.html(claims_html(group))

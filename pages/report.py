"""Everything that can be taken away: the report, tables, a saved analysis, a link and code."""

from collections.abc import Callable
from pathlib import PurePath

import pandas as pd
import streamlit as st

from pages.components import sidebar, state, text, widgets
from pages.components.analysis.downloads import downloads_of
from pages.components.analysis.rows_note import rows_note
from pages.components.frame import PAGES, frame
from plhsi_engine import InputError
from plhsi_engine.report.spreadsheets import csv_bytes
from plhsi_engine.report.user_table import csv_changes, table_csv, table_workbook, workbook_changes
from plhsi_engine.report.xlsx import XLSX_ROWS
from plhsi_engine.study import Study, saved
from plhsi_engine.study.links import link_query
from plhsi_engine.study.noise_choices import COVARIANCE_FILE
from plhsi_engine.views import whole
from plhsi_engine.views.cleaned_table import about_cleaned, cleaned_table

frame("Report")
study = sidebar.any_study()
source, decimal = study.source, study.table.used.decimal or "."
stem = PurePath(source.name).stem or "table"


def download(label: str, key: str, name: str, make: Callable[[], bytes | str]) -> None:
    """The file is made on the click, from the study of this very run."""
    st.download_button(
        text.literal(label),
        make,
        name,
        key=key,
        on_click="ignore",
        icon=":material/download:",
        type="primary" if key == "report" else "secondary",
    )


def user_table(
    key: str, name: str, make: Callable[[], pd.DataFrame], workbook: Callable[[], bytes]
) -> None:
    """The user's table in both formats."""
    with st.container(horizontal=True):
        if fits := len(study.table.frame) <= XLSX_ROWS:
            download("Excel", f"{key}_xlsx", f"{name}.xlsx", workbook)
        download("CSV", f"{key}_csv", f"{name}.csv", lambda: table_csv(study, make()))
    if not fits:
        text.caption(f"A sheet holds at most {XLSX_ROWS:,} rows, so there is only CSV.")


def link() -> None:
    text.section("A link to hand out", "It restores this example, its settings and selection.")
    try:
        query = link_query(study)
    except InputError as error:
        text.say(str(error))
        return
    page, keep = widgets.kept("linked page", "Analyze")
    pages = list(PAGES)[: list(PAGES).index("Report")]
    widgets.select("It opens on", "linked_page", page, keep, pages, width=240)
    home = (st.context.url or "").rpartition("/")[0]
    path = "" if page == "Analyze" else PurePath(PAGES[page]).stem
    st.code(f"{home}/{path}?{query}", language=None, wrap_lines=True)


text.answer(whole.headline(study))
text.caption(f"Everything here is for {source.name}, with the settings in the sidebar.")
if isinstance(study, Study):
    rows_note(study, whole_file=True)
try:
    files = downloads_of(study)
except InputError as error:
    text.refuse(f"{error} Change it on the Cleaned model page.")
    st.stop()

table = study.table
left, right = st.columns(2)
with left.container(border=True, height="stretch"):
    text.section("Hand it on", "One file with verdicts, figures and methods. It opens offline.")
    download("Report", "report", f"{stem} report.html", files.report)
with right.container(border=True, height="stretch"):
    text.section("The cleaned table", about_cleaned(study))
    user_table(
        "cleaned",
        f"{stem} cleaned",
        lambda: cleaned_table(study),
        lambda: table_workbook(study, cleaned_table(study)),
    )

left, right = st.columns(2)
with left.container(border=True, height="stretch"):
    text.section("The results", files.about_results)
    with st.container(horizontal=True):
        name = f"{stem} results"
        download("Excel", "results_xlsx", f"{name}.xlsx", files.results_workbook)
        download("CSV", "results_csv", f"{name}.csv", lambda: csv_bytes(files.results(), decimal))
with right.container(border=True, height="stretch"):
    text.section("Your table", files.about_table)
    user_table("table", f"{stem} checked", files.table, files.table_workbook)
for change in state.current().bench.remember(
    "changes", table, lambda: [*workbook_changes(table), *csv_changes(table)]
):
    text.caption(change)

left, right = st.columns(2)
with left.container(border=True, height="stretch"):
    text.section("Come back to it", "Data and settings in one file. Upload it to reopen it.")
    download("Saved analysis", "save", f"{stem} analysis.json", lambda: saved.save(study))
if source.example:
    with right.container(border=True, height="stretch"):
        link()
text.caption("To save a chart, point at it and click its camera. More options chooses PNG or SVG.")

with st.expander("The same in Python"):
    st.code(files.snippet)
    with st.container(horizontal=True):
        if source.example is None:
            download(
                f"The file that it reads: {source.name}",
                "data_file",
                source.name,
                lambda: source.content,
            )
        if study.settings.noise == "covariance":
            download("Its matrix", "matrix_file", COVARIANCE_FILE, lambda: source.covariance or b"")

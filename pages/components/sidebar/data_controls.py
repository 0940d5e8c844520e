"""The sidebar's controls for the table and its columns."""

from contextlib import suppress
from dataclasses import replace

import streamlit as st

from plhsi_engine import InputError
from plhsi_engine.datasets import EXAMPLES
from plhsi_engine.study import Settings, Source
from plhsi_engine.tables import FORMATS, ReadOptions, Table
from plhsi_engine.tables.measures import measured

from .. import widgets
from ..state import OWN, Visit
from .table_controls import show_table

# No column's name is empty.
_EVERY = ""
_PASTED = "pasted cells.txt"
_TITLES = [each.title for each in (FORMATS[-1], *FORMATS[:-1])]  # text, the commonest, comes last


def draw(visit: Visit, *, one_column: bool) -> None:
    """`one_column` says that the page cannot show every column."""
    source = visit.source
    titles: dict[str | int, str] = {}
    if last_file := (source if source.example is None else visit.shelf and visit.shelf[0]):
        titles[OWN] = last_file.name
    titles |= {place: left.title for place, left in enumerate(visit.set_aside)}
    titles |= {key: f"Example: {example.title}" for key, example in EXAMPLES.items()}
    chosen = source.example.key if source.example else OWN
    widgets.select("Data", "data", chosen, visit.choose, titles)
    _file_or_cells(visit)
    # A table with no numbers has no roles; the page says so.
    with suppress(InputError):
        _columns(visit, visit.bench.table(source), one_column)


def _file_or_cells(visit: Visit) -> None:
    def uploaded() -> None:
        if file := st.session_state["upload"]:
            visit.pending = Source(file.name, file.getvalue())

    def pasted() -> None:
        visit.pending = Source(_PASTED, st.session_state["cells"].encode(errors="replace"))

    st.file_uploader(
        "Or open your own table",
        key="upload",
        on_change=uploaded,
        help=f"{', '.join(_TITLES)}, or an analysis saved on the Report page.",
    )
    with st.expander("Or paste cells", type="compact"), st.form("paste", border=False):
        st.text_area("Cells copied from a spreadsheet, with their headers", key="cells")
        st.form_submit_button("Use these cells", on_click=pasted)


def offer_sheets(visit: Visit, source: Source, sheets: tuple[str, ...]) -> None:
    def chosen(sheet: str) -> None:
        visit.pending = replace(source, options=ReadOptions(sheet=sheet))

    if len(sheets) > 1:
        label = "Choose the sheet or file to open"
        widgets.select(label, "other_sheet", None, chosen, sheets, width=320)


def offer_unusable(visit: Visit, source: Source) -> None:
    def opened() -> None:
        visit.open(source, visit.afresh(source))
        st.switch_page("pages/data.py")

    st.button("Open it on the Data page, to change how it is read", on_click=opened)


def _columns(visit: Visit, table: Table, one_column: bool) -> None:
    every = visit.settings.every_column
    try:
        roles = visit.bench.roles(visit.source, visit.settings)
        response: str | None = roles.response
    except InputError:  # No column seems to be measured, but the user may name one.
        roles = visit.bench.roles(visit.source, visit.settings.changed(screening="off"))
        response = None

    def respond(name: str) -> None:
        if name == _EVERY:
            show_table(visit, leave_page=one_column)
            return
        # The old response takes the new one's place, if that was a predictor.
        swapped = [roles.response if other == name else other for other in roles.predictors]
        chosen = visit.settings.predictors is None or visit.settings.screening != "off"
        kept = None if chosen else swapped
        visit.choose_response(name, kept)

    def name_by(label: str) -> None:
        fixed = {} if every else {"response": roles.response, "predictors": roles.predictors}
        visit.change(label=label, **fixed)

    titles = {name: name for name, kind in table.kinds.items() if kind == "number"}
    if every or len(measured(table)) > 1:
        # The list tells its options apart by their titles, and a column may have this very name.
        titles = {_EVERY: "(every column)" if "Every column" in titles else "Every column"} | titles
    left, right = st.columns(2)
    with left:
        label, tip = Settings.response.label, Settings.response.help
        widgets.select(label, "response", _EVERY if every else response, respond, titles, help=tip)
    with right:
        labels = {"": "(row number)", **{name: name for name in table.kinds}}
        widgets.select(Settings.label.label, "label", roles.label or "", name_by, labels)
    if every:
        return
    widgets.several(
        Settings.predictors.label,
        "predictors",
        roles.predictors,
        lambda names: visit.change_model(predictors=names, response=roles.response),
        [name for name in table.kinds if name != roles.response],
        help=f"{Settings.predictors.help} A column of text counts as categories.",
        placeholder="None: compare with the typical value",
    )

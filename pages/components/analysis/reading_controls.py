"""The Data page's controls: one for each of the reader's guesses."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from plhsi_engine import InputError
from plhsi_engine.tables import ReadOptions, Table
from plhsi_engine.views.data import KINDS

from .. import text, widgets
from ..state import Visit
from .model_controls import logs

_SEPARATORS = {",": "Comma", ";": "Semicolon", "\t": "Tab", "|": "Bar", " ": "Spaces"} | {
    "  ": "Two or more spaces"
}
_ENCODINGS = {
    "utf-8": "Unicode (UTF-8)",
    "utf-16": "Unicode (UTF-16)",
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
    "cp850": "Western European (DOS)",
    "mac_roman": "Western European (Mac)",
    "cp932": "Japanese",
    "gb18030": "Simplified Chinese",
    "big5": "Traditional Chinese",
    "cp949": "Korean",
}

# These decide which cells there are, so the choices that follow from them start afresh.
_STARTS_AFRESH: dict[str, dict[str, Any]] = {
    "sheet": {"header_row": None, "column_types": ()},
    "transpose": {"header_row": None, "column_types": (), "keep_na": None},
    "separator": {"header_row": None, "column_types": ()},
    "encoding": {"column_types": ()},
    "header_row": {"column_types": ()},
}

# With more columns than this, one is chosen first and then its type.
_MOST_SIDE_BY_SIDE = 12


def _change(visit: Visit, name: str, value: Any) -> None:
    changes: dict[str, Any] = {name: value, **_STARTS_AFRESH.get(name, {})}
    try:
        visit.reread(replace(visit.source.options, **changes))
    except InputError as error:
        visit.refusals.append(str(error))


def file_format(visit: Visit, table: Table) -> None:
    used = table.used

    def select(label: str, name: str, titles: dict[Any, str]) -> None:
        value = getattr(used, name)
        titles = titles if value in (None, *titles) else {value: str(value), **titles}
        keep = partial(_change, visit, name)
        widgets.select(label, name, value, keep, titles, width=190, placeholder="Not needed")

    def add_codes(typed: str) -> None:
        _change(visit, "missing", tuple(filter(None, map(str.strip, typed.split(";")))))

    with st.container(horizontal=True, vertical_alignment="bottom"):
        if table.sheets:
            select("Sheet", "sheet", {name: name for name in table.sheets})
        if used.encoding:
            select("Encoding", "encoding", _ENCODINGS)
        if used.separator:
            select("Separator", "separator", _SEPARATORS)
        if not table.typed:
            keep, tip = partial(_change, visit, "header_row"), "0 if there is no header."
            line = used.header_row or 0
            widgets.number(
                "Header line", "header_row", line, keep, min_value=0, help=tip, width=130
            )
            select("Decimal mark", "decimal", {".": "Point: 1,234.5", ",": "Comma: 1.234,5"})
            if "date" in table.kinds.values():
                select("01/02 means", "day_first", {True: "1 February", False: "January 2"})
        widgets.words(
            "More codes for missing",
            "missing",
            "; ".join(used.missing),
            add_codes,
            help="Separate them by semicolons. Empty cells, NA and the like always count. "
            "With a name, as in bmi=0, a number counts in that column alone.",
            width=200,
        )
        if not table.typed:
            keep = partial(_change, visit, "keep_totals")
            widgets.toggle("Keep rows that look like totals", "keep_totals", used.keep_totals, keep)
            keep, tip = partial(_change, visit, "transpose"), "Reads each row as a column."
            widgets.toggle("Variables run across", "transpose", used.transpose, keep, help=tip)
    if visit.source.options != ReadOptions():
        st.button("Guess everything again", on_click=visit.reread, args=[ReadOptions()])


def columns(visit: Visit, table: Table, has_roles: bool) -> None:
    def retype(name: str, kind: str) -> None:
        types = dict(visit.source.options.column_types) | {name: kind}
        _change(visit, "column_types", tuple(types.items()))

    names = list(table.kinds)
    with st.container(horizontal=True):
        if len(names) > _MOST_SIDE_BY_SIDE:
            name, keep = widgets.kept("column", names[0])
            name = name if name in names else names[0]
            widgets.select("Column", "column", name, keep, names, width=260)
            names = [name]
        for k, name in enumerate(names):
            label, kind = text.literal(f"{name} holds"), table.kinds[name]
            widgets.select(label, f"kind{k}", kind, partial(retype, name), KINDS, width=190)
    if has_roles or (visit.settings.model.log and not visit.settings.every_column):
        logs(visit, table, visit.bench.roles(visit.source, visit.settings))

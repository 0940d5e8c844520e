"""The user's cells come back as they were written, in either format, from text or a sheet."""

import csv
import datetime
import gzip
import io
import random
import re

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlsxwriter

from plhsi_engine.cli import main
from plhsi_engine.report.spreadsheets import csv_text
from plhsi_engine.report.user_table import table_csv, table_workbook
from plhsi_engine.report.xlsx import Highlight
from plhsi_engine.study import Settings, Source, Workbench
from plhsi_engine.tables import ReadOptions
from plhsi_engine.tables.written import as_written
from plhsi_engine.views.annotated import annotated
from tests.support.studies import study

ROWS = 24
Y = [round(float(y), 3) for y in np.random.default_rng(0).normal(size=ROWS)]

# Each makes a cell of one kind of column.
KINDS = [
    lambda r: f"{r.randrange(3000):05}",
    lambda r: str(r.randrange(10**16, 10**19)),
    lambda r: str(r.randrange(10**11, 10**15)),
    lambda r: f"+49{r.randrange(10**9)}",
    lambda r: f"+49 (0)30 {r.randrange(999)}-{r.randrange(99)}",
    lambda r: f"{r.randrange(-20, 99)}%",
    lambda r: f"{r.uniform(-9, 9):.2f}",
    lambda r: f"{r.uniform(-9, 9):.2f}".replace(".", ","),
    lambda r: f"{r.randrange(1000, 9000):,}",
    lambda r: f"-${r.randrange(99)}",
    lambda r: f"1.{r.randrange(8, 12)}",
    lambda r: f"{r.randrange(9)}E{r.randrange(20)}",
    lambda r: repr(r.random()),
    lambda r: f'="{r.randrange(99):03}"',
    lambda r: r.choice(["yes", "no", "No", "TRUE"]),
    lambda r: r.choice(["NA", "DE", "null", "None", "n/a", "-", "?", "#N/A", "de"]),
    lambda r: f"2024-03-{r.randrange(10, 29)}T08:00:00{r.choice(['Z', '+02:00', '-05:30'])}",
    lambda r: f"{r.choice([1899, 1900, 2024])}-0{r.randrange(1, 4)}-01",
    lambda r: f"2024-03-{r.randrange(10, 29)} {r.randrange(24):02}:30:{r.randrange(60):02}",
    lambda r: f"{r.randrange(1, 29)}/{r.randrange(1, 13)}/24",
    lambda r: f"{r.randrange(24)}:{r.randrange(60):02}",
    lambda r: "".join(r.choices([*"ab é😀<&>,;\t\n\"'\u200b\xa0", "\r\n", "<r>", "</r>"], k=4)),
]


def study_of(content, **options):
    source = Source("table", content, ReadOptions(**options))
    return Workbench().study(source, Settings(response="y", predictors=(), label=""))


def csv_rows(found):
    text = table_csv(found, annotated(found)).decode("utf-8-sig")
    separator = ";" if found.table.used.decimal == "," else ","
    return list(csv.reader(io.StringIO(text, newline=""), delimiter=separator))


def sheet_of(found):
    return openpyxl.load_workbook(io.BytesIO(table_workbook(found, annotated(found)))).active


def shown(cell, mark):
    """What a spreadsheet displays."""
    value, code = cell.value, cell.number_format
    if isinstance(value, datetime.datetime):
        return str(value)[: len(code)]
    if isinstance(value, int | float):
        text = repr(value) if code == "General" else f"{value:.{len(code[2:])}f}"
        return text.replace(".", mark)
    return value or ""


@pytest.mark.parametrize("seed", range(24))
def test_any_cells_of_a_text_file_come_back(seed):
    r = random.Random(seed)
    kinds = r.sample(KINDS, 6)
    rows = [["y", "a", " b ", "a", "", "row", "c\nd"]]
    for y in Y:
        odd = [r.choice([*KINDS, lambda r: ""]) if r.random() < 0.05 else kind for kind in kinds]
        rows.append([str(y), *(kind(r) for kind in odd)])
    separator, text = r.choice(",;\t"), io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator="\r\n").writerows(rows)
    content = text.getvalue().encode(r.choice(["utf-8", "utf-8-sig", "utf-16"]))
    found = study_of(r.choice([bytes, gzip.compress])(content), separator=separator, header_row=1)
    assert [row[:7] for row in csv_rows(found)] == rows
    mark = found.table.used.decimal
    displayed = [[shown(cell, mark) for cell in row[1:7]] for row in sheet_of(found).rows]
    assert displayed == [row[1:] for row in rows]


def test_quantities_and_days_are_numbers_in_a_workbook():
    lines = [f"{y};{k},50;2024-03-{k + 1:02}".replace(".", ",") for k, y in enumerate(Y)]
    first = sheet_of(study_of("\n".join(["y;price;day", *lines]).encode()))[2]
    assert [cell.value for cell in first[:3]] == [Y[0], 0.5, datetime.datetime(2024, 3, 1)]


def test_a_predictor_with_thousands_is_numbers_throughout():
    found = study("hills_german.csv")
    climbs = list(sheet_of(found).columns)[2][1:]
    assert [cell.value for cell in climbs] == found.table.frame["Höhe"].tolist()
    assert climbs[1].number_format == "#,##0"


def test_a_sheets_cells_keep_their_types_and_formats():
    cells = {
        "code": ("007", None, "007"),
        "digits": ("12", None, "12"),
        "padded": (" a ", None, " a "),
        "zip": (2100, "00000", "02100"),
        "share": (0.07, "0%", "7%"),
        "price": (3.5, '#,##0.00 "€"', "3.5"),
        "truth": (False, None, "FALSE"),
        "first": (1, "yyyy-mm-dd", "1900-01-01"),
        "day": (45376.5, "dd.mm.yyyy hh:mm", "2024-03-25 12:00:00"),
        "lap": (1.25, "[h]:mm", None),
    }
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(2, 1, ["y", *cells, "error", "merged"])
        for i, y in enumerate(Y, 3):
            sheet.write(i, 1, y)
            for j, (value, code, _) in enumerate(cells.values(), 2):
                sheet.write(i, j, value, code and book.add_format({"num_format": code}))
            sheet.write_formula(i, j + 1, "=1/0", None, "#DIV/0!")
        sheet.merge_range(3, j + 2, 2 + ROWS, j + 2, 0.5, book.add_format({"num_format": "0%"}))
    found = study_of(buffer.getvalue())
    assert [row[12] for row in csv_rows(found)[1:]] == ["50%"] * ROWS
    before = openpyxl.load_workbook(buffer, data_only=True).active[4][1:]
    after = sheet_of(found)[2][: len(before)]
    assert [(c.value, c.number_format) for c in after] == [
        (c.value, c.number_format) for c in before
    ]
    assert csv_rows(found)[1][1:10] == [text for _, _, text in cells.values() if text]


@pytest.mark.parametrize(
    ("cell", "runs"),
    [
        *((c, True) for c in ["=A1", "\t=1", '="a"&B1', "-2+3", "@SUM(1)", "+cmd|x!A0", "-f (1)"]),
        *((c, False) for c in ["-", "-1,5", "-1.5e+10", "+1 (555) 12-3", "@ann", "-5 mg", "a=b"]),
    ],
)
def test_only_what_a_spreadsheet_would_run_gets_an_apostrophe(cell, runs):
    _, (written,) = csv.reader(io.StringIO(csv_text(pd.DataFrame({"a": [cell]}))))
    assert written == (f"'{cell}" if runs else cell)


def test_a_cell_that_a_format_cannot_keep_is_told(tmp_path, capsys):
    notes = ["fine", "😀" * 17_000, "=1+1", *["fine"] * (ROWS - 3)]
    pd.DataFrame({"note": notes, "y": Y}).to_csv(path := tmp_path / "t.csv", index=False)
    for ending, told in ("csv", "row 3 of .note.*apostrophe"), ("xlsx", "row 2 of .note.*32,767"):
        assert main(["analyze", str(path), "--annotated", f"{tmp_path}/out.{ending}"]) == 0
        assert re.search(told, capsys.readouterr().err)
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert book.active["A3"].value == "😀" * 16_383
    assert any("32,767" in value for _, value in book["Settings"].values)


def test_the_table_can_go_out_with_fewer_rows_and_no_more_columns():
    found = study_of("\n".join(["y,zip", *(f"{y},0{k}" for k, y in enumerate(Y))]).encode())
    frame = as_written(found.source.content, found.table).loc[[2]]
    assert table_csv(found, frame).decode("utf-8-sig") == f"y,zip\n{Y[1]},01\n"
    sheet = openpyxl.load_workbook(io.BytesIO(table_workbook(found, frame))).active
    assert list(sheet.values) == [("y", "zip"), (Y[1], "01")]


def test_a_highlighted_cell_of_the_table_keeps_its_value_and_format():
    found = study_of("\n".join(["y,price", *(f"{y},{k}.50" for k, y in enumerate(Y))]).encode())
    content = table_workbook(found, annotated(found), {(2, 1): Highlight("#FFD9B3", "Too high")})
    cell = openpyxl.load_workbook(io.BytesIO(content)).active["B4"]
    assert (cell.value, cell.number_format) == (2.5, "0.00")
    assert (cell.fill.fgColor.rgb, cell.comment.text) == ("FFFFD9B3", "Too high")

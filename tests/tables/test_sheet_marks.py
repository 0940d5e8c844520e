"""Merged cells, hidden rows, uncalculated formulas, and sheets that cannot be read."""

import io
import zipfile
from pathlib import Path

import pytest
import xlsxwriter

from plhsi_engine import InputError
from plhsi_engine.model.sample import select
from plhsi_engine.tables import ReadOptions, Roles, SheetError, read_table, suggest_roles
from tests.support.files import workbook, zipped

DATA = [["A", 1.5, 2.5, 3.5, 4.5], ["B", 2.5, 1.5, 5.5, 3.5], ["C", 4.5, 7.5, 1.5, 2.5]] * 3
PAIRS = [["x", "y"], *([i, i * i + 0.5] for i in range(1, 10))]
STAGES = ["id", "Before w", "Before p", "After w", "After p"]
_ = None


def warnings(table):
    return " ".join(note.text for note in table.notes if note.warning)


@pytest.mark.parametrize(
    ("top", "merges", "names"),
    [
        ([["id", "Before", _, "After"], [_, *"wpwp"]], "A1:A2 B1:C1 D1:E1", STAGES),
        ([[_, "Before", _, "After"], ["id", *"wpwp"]], "B1:C1 D1:E1", STAGES),
        (
            [["Trial 7"], ["id", "Before", _, "After"], [_, *"wpwp"]],
            "A1:E1 A2:A3 B2:C2 D2:E2",
            STAGES,
        ),
        (
            [["id", 2023, _, 2024], [_, *"wpwp"]],
            "A1:A2 B1:C1 D1:E1",
            ["id", "2023 w", "2023 p", "2024 w", "2024 p"],
        ),
        (
            [["id", "Sales", _, "Cost"], [_, 2023, 2024, 2023, 2024]],
            "B1:C1 D1:E1",
            ["id", "Sales 2023", "Sales 2024", "Cost 2023", "Cost 2024"],
        ),
        (
            [["id", "Dry", _, "Wet"], [_, 1, 2, 1, 2]],
            "A1:A2 B1:C1 D1:E1",
            ["id", "Dry 1", "Dry 2", "Wet 1", "Wet 2"],
        ),
        (
            [["id", "Arm"], [_, "L", _, "R"], [_, *"wpwp"]],
            "A1:A3 B1:E1 B2:C2 D2:E2",
            ["id", "Arm L w", "Arm L p", "Arm R w", "Arm R p"],
        ),
        ([["Trial 7"], ["id", *"abcd"]], "A1:C1", ["id", *"abcd"]),
        ([[_, "In", _, "Out"], ["id", *"abcd"]], "B1:C1 D1:E1", ["id", *"abcd"]),
        ([["id", *"abcd"], []], "A1:A2 B1:B2 C1:C2 D1:D2 E1:E2", ["id", *"abcd"]),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_merged_header_gives_whole_names(top, merges, names):
    table = read_table(workbook(top + DATA, merges.split()))
    assert list(table.frame) == names
    assert table.frame.to_numpy().tolist() == DATA
    assert not warnings(table)


def test_the_lower_line_of_a_merged_header_can_be_chosen_alone():
    content = workbook([["id", "Before", _, "After"], [_, *"wpwp"], *DATA], ["B1:C1", "D1:E1"])
    assert list(read_table(content, read_table(content).used).frame) == STAGES
    alone = read_table(content, ReadOptions(header_row=2))
    assert list(alone.frame) == ["Column 1", "w", "p", "w (2)", "p (2)"]


def test_merged_cells_fill_their_rows_and_empty_cells_stay_empty():
    rows = [["site", "dose", "y"], ["N", 1.204, 1], [_, _, 2], [_, _, 4], ["S", 5, 3], [_, 6, 7]]
    rows = [[], *([_, *row] for row in rows), [], [_, "Measured by Ann in 2024"]]
    table = read_table(
        workbook(rows, ["B3:B5", "C3:C4", "B6:B7", "B9:D10"]), ReadOptions(decimal=",")
    )
    assert table.frame.fillna(0).to_dict("list") == {
        "site": [*"NNNSS"],
        "dose": [1.204, 1.204, 0, 5, 6],
        "y": [1, 2, 4, 3, 7],
    }


def test_hidden_rows_are_named_by_row_and_line():
    def hide(book):
        for line in (1, 5, 9, 40):
            book.active.row_dimensions[line].hidden = True
        book.active.column_dimensions["C"].hidden = True

    table = read_table(workbook([["Title"], *([_, *row] for row in PAIRS)], change=hide))
    assert len(table.frame) == 9
    assert "rows 3 and 7 (lines 5 and 9)" in warnings(table)
    assert "other columns: y." in warnings(table)


def test_a_table_on_its_side_keeps_its_warnings():
    content = workbook([["x", 1, 2, 4], ["y", 3, "=B2", 5]])
    assert "never calculated" in warnings(read_table(content, ReadOptions(transpose=True)))


def test_the_marks_of_xls():
    table = read_table((Path(__file__).parents[1] / "data/formats/marked.xls").read_bytes())
    assert table.frame["dose"].tolist() == [10, 10, 10, 20, 20, 20]
    assert "row 3 (line 4)" in warnings(table)
    assert "other columns: spare." in warnings(table)


def test_the_marks_of_ods():
    def cell(value, more=""):
        return f'<table:table-cell office:value-type="float" office:value="{value}" {more}/>'

    def row(cells, more=""):
        return f"<table:table-row {more}>{cells}</table:table-row>"

    name = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    rows = [
        row(name.format("x") + name.format("y")),
        row(cell(1, 'table:number-rows-spanned="3"') + cell(2)),
        row("<table:covered-table-cell/>" + cell(3), 'table:number-rows-repeated="2"'),
        row(cell(4) + cell(5), 'table:visibility="filter"'),
        row(cell(6) + '<table:table-cell table:formula="of:=[.A6]"/>'),
    ]
    spaces = " ".join(
        f'xmlns:{space}="urn:oasis:names:tc:opendocument:xmlns:{space}:1.0"'
        for space in ("office", "table", "text")
    )
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:table table:name="Data">{"".join(rows)}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    table = read_table(
        zipped({"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content})
    )
    assert table.frame["x"].tolist() == [1, 1, 1, 4, 6]
    assert "row 4 (line 5)" in warnings(table)
    assert "y (row 5) were never calculated" in warnings(table)


def test_formulas_without_a_result_are_the_cause_of_a_refusal():
    table = read_table(workbook([["id", "y"], *([name, "=1+2"] for name in "ABCD")]))
    assert "y (rows 1 to 4) were never calculated" in warnings(table)
    with pytest.raises(InputError, match="y holds formulas that were never calculated"):
        suggest_roles(table)
    table = read_table(workbook([["x", "z", "y"], *([i, "=A2", i * i] for i in range(9))]))
    for roles in Roles("z", ("x",)), Roles("y", ("z",)):
        with pytest.raises(InputError, match="z holds formulas that were never calculated"):
            select(table, roles)


@pytest.mark.parametrize(
    ("results", "by_excel", "warns"),
    [([0, 0, 0], False, True), ([0, 2, 0], False, False), ([0, 0, 0], True, False)],
)
def test_a_stored_zero_is_doubted_only_if_nothing_was_calculated(results, by_excel, warns):
    with xlsxwriter.Workbook(buffer := io.BytesIO(), {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 26, ["x", "y"])
        for i, result in enumerate(results, 1):
            sheet.write(i, 26, i * i)
            sheet.write_formula(i, 27, "=AA2-1", None, result)
    with zipfile.ZipFile(buffer) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    if by_excel:
        parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace(b' fullCalcOnLoad="1"', b"")
        parts["xl/calcChain.xml"] = "<calcChain/>"
    assert ("y (rows 1 to 3) all hold 0" in warnings(read_table(zipped(parts)))) == warns


def with_notes(stray, rows=PAIRS):
    def add(book):
        notes = book.create_sheet("Notes", 0)
        notes["A1"], notes[stray] = "About", "stray"

    return workbook(rows, change=add)


@pytest.mark.parametrize("stray", ["XFD1048576", "Z1000000"])
def test_a_stray_cell_on_another_sheet_does_not_refuse_the_workbook(stray):
    table = read_table(with_notes(stray))
    assert (table.used.sheet, len(table.frame)) == ("Sheet", 9)
    assert '"Notes" was passed over' in warnings(table)


@pytest.mark.parametrize(
    ("rows", "sheet", "message"),
    [
        (PAIRS, "Notes", "spans more than"),
        (PAIRS, "Other", "no sheet"),
        ([["only words"]], None, '"Notes" cannot be read'),
        ([], "Sheet", "empty"),
        ([["x", "y"]], "Sheet", 'no rows of data.* the sheet can be "Notes"'),
    ],
)
def test_a_refusal_offers_the_sheets(rows, sheet, message):
    with pytest.raises(SheetError, match=message) as refusal:
        read_table(with_notes("XFD1048576", rows), ReadOptions(sheet))
    assert refusal.value.sheets == ("Notes", "Sheet")

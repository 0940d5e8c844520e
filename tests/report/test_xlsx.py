"""A workbook holds what it was given, as two other libraries read it, and leaves nothing behind."""

import datetime
import errno
import io
import re
import tempfile
import tracemalloc
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from openpyxl.utils.escape import unescape
from python_calamine import CalamineWorkbook

from plhsi_engine.common.errors import InputError
from plhsi_engine.report.xlsx import XLSX_ROWS, Highlight, Sheet, xlsx_bytes
from plhsi_engine.tables.written import Formatted

ORANGE, BLUE = "#FFD9B3", "#CCE5FF"
PLAIN_TEXTS = ["=1+1", "{=A1}", "https://example.org", "mailto:a@example.org", "007", "1e5", "TRUE"]
PLAIN_TEXTS += ["#N/A", "<r>x</r>", "<r><t>a</r>", "a&amp;b", " a ", "a\nb", "\ta", "é😀"]
SPELLED_TEXTS = ["a\x1bb", "\0", "_x0041_", "_x005F_", "\uffff"]
OVERLAPPING_TEXTS = ["_x0041_x0042_", "_x0041\x1b"]


def column_of(cells):
    return pd.DataFrame({"a": pd.Series(cells, dtype=object)})


def written(cells, highlights=None):
    """The cells below the header, as openpyxl reads them."""
    content = xlsx_bytes({"a": column_of(cells)}, highlights)
    return openpyxl.load_workbook(io.BytesIO(content)).active["A"][1:]


def notes_read_back(notes):
    highlights = {(i, 0): Highlight(ORANGE, note) for i, note in enumerate(notes)}
    return [cell.comment.text for cell in written(range(len(notes)), highlights)]


def test_text_becomes_no_formula_link_or_number():
    texts = [*PLAIN_TEXTS, "a\rb", "a\r\nb"]
    assert [(cell.value, cell.data_type, cell.hyperlink) for cell in written(texts)] == [
        (text, "s", None) for text in texts
    ]


def test_control_characters_and_text_that_looks_like_their_spelling_come_back():
    texts = [*SPELLED_TEXTS, *OVERLAPPING_TEXTS, "\ud83d"]
    assert [unescape(cell.value) for cell in written(texts)] == texts


def test_calamine_reads_every_digit_and_every_character():
    cells = [0.1 + 0.2, "a\x1bb", "_x0041_", "<r>x</r>", "a\rb", *OVERLAPPING_TEXTS]
    content = xlsx_bytes({"a": pd.DataFrame([cells] * 2)})
    sheet = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0)
    assert sheet.to_python()[1] == cells


def test_every_digit_of_a_number_comes_back():
    rng = np.random.default_rng(0)
    numbers = (rng.normal(size=200) * 10.0 ** rng.integers(-300, 300, 200)).tolist()
    numbers += [5e-324, 1.7976931348623157e308, 10**17 + 1, np.float64(0.1) + 0.2]
    cells = written([*numbers, Formatted("30%", 0.1 + 0.2, "0%")])
    assert [cell.value for cell in cells] == [*numbers, 0.1 + 0.2]


def test_each_kind_of_cell_keeps_its_type_and_format():
    kinds = [
        (True, True, "General"),
        (None, None, "General"),
        (float("-inf"), "-inf", "General"),
        (Formatted("FALSE", False, 0), False, "General"),
        (Formatted("7%", 0.07, 10), 0.07, "0.00%"),
        (Formatted("3", 3, '0 "<&>"'), 3, '0 "<&>"'),
        (Formatted("day", 45376.5, "d/m/yy hh"), datetime.datetime(2024, 3, 25, 12), "d/m/yy hh"),
        (Formatted("time", 0.75, "hh:mm:ss"), datetime.time(18), "hh:mm:ss"),
        (Formatted("lap", 1.25, "[h]:mm"), datetime.timedelta(hours=30), "[h]:mm"),
    ]
    cells = written([given for given, _, _ in kinds])
    assert [(cell.value, type(cell.value), cell.number_format) for cell in cells] == [
        (value, type(value), code) for _, value, code in kinds
    ]


def test_the_header_is_bold_frozen_text():
    content = xlsx_bytes({"a": pd.DataFrame([[1, 2]], columns=["=A2", 7])})
    sheet = openpyxl.load_workbook(io.BytesIO(content)).active
    assert [(c.value, c.data_type, c.font.b) for c in sheet[1]] == [
        ("=A2", "s", True),
        ("7", "s", True),
    ]
    assert sheet.freeze_panes == "A2"


def test_only_the_chosen_cells_of_the_first_sheet_get_a_colour_and_a_note():
    frame = pd.DataFrame({"a": [1.5, 2.5, None], "b": ["x", "y", None]}, index=[7, 8, 9])
    highlights = {
        (2, 1): Highlight(ORANGE, "Empty"),
        (0, 1): Highlight(BLUE),
        (1, 0): Highlight(ORANGE, "Too high"),
    }
    book = openpyxl.load_workbook(io.BytesIO(xlsx_bytes({"A": frame, "B": frame}, highlights)))
    marked = {
        f"{sheet.title}!{c.coordinate}": (c.value, c.fill.fgColor.rgb, c.comment and c.comment.text)
        for sheet in book
        for row in sheet.rows
        for c in row
        if c.fill.fill_type == "solid" or c.comment
    }
    assert marked == {
        "A!B2": ("x", "FFCCE5FF", None),
        "A!A3": (2.5, "FFFFD9B3", "Too high"),
        "A!B4": (None, "FFFFD9B3", "Empty"),
    }


@pytest.mark.parametrize("place", [(2, 0), (0, 1), (-1, 0)])
def test_a_highlight_outside_the_table_is_not_lost_silently(place):
    with pytest.raises(IndexError, match="no cell"):
        written([1, 2], {place: Highlight(ORANGE)})


def test_a_note_stays_text():
    texts = [*PLAIN_TEXTS, *SPELLED_TEXTS]
    assert [unescape(note) for note in notes_read_back(texts)] == texts


def test_a_note_that_cannot_be_kept_exactly_still_reads_the_same():
    notes = notes_read_back([*OVERLAPPING_TEXTS, "a\r\nb", "a\ud83d", "😀" * 17_000])
    visible = [unescape(note).replace("\u2060", "") for note in notes]
    assert visible == [*OVERLAPPING_TEXTS, "a\nb", "a?", "😀" * 16_383]


def test_a_notes_box_grows_with_its_text_up_to_a_screen():
    notes = ["Short", "a" * 100, "重" * 100, "a\n" * 9, "word " * 5000]
    highlights = {(i, 0): Highlight(ORANGE, note) for i, note in enumerate(notes)}
    with zipfile.ZipFile(io.BytesIO(xlsx_bytes({"a": column_of(notes)}, highlights))) as archive:
        drawing = archive.read("xl/drawings/vmlDrawing1.vml").decode()
    points = [float(height) for height in re.findall(r"height:([\d.]+)pt", drawing)]
    assert len(points) == len(notes)
    assert points == sorted(set(points))
    assert points[3] > 9 * 12  # a line of 10-point type is 12 points high
    assert points[4] < 600


def test_a_table_with_too_many_rows_is_refused():
    with pytest.raises(InputError, match="at most 1,048,575 rows"):
        xlsx_bytes({"a": pd.DataFrame(index=range(XLSX_ROWS + 1))})


@pytest.fixture
def temporary_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    return tmp_path


def test_a_finished_workbook_leaves_no_temporary_file(temporary_folder):
    xlsx_bytes({"a": column_of([1]), "empty": pd.DataFrame()}, {(0, 0): Highlight(BLUE, "Note")})
    assert list(temporary_folder.iterdir()) == []


@pytest.mark.parametrize(
    ("failure", "raised"),
    [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(errno.ENOSPC, "Full"), InputError)],
)
def test_an_unfinished_workbook_leaves_no_temporary_file(temporary_folder, failure, raised):
    def fail(cell):
        assert list(temporary_folder.iterdir())
        raise failure

    with pytest.raises(raised):
        xlsx_bytes({"a": column_of([1]), "b": Sheet(column_of(["x"]), {0: fail})})
    assert list(temporary_folder.iterdir()) == []


def test_a_sheet_too_large_for_a_zip_file_is_refused(temporary_folder, monkeypatch):
    monkeypatch.setattr(zipfile, "ZIP64_LIMIT", 20_000)
    with pytest.raises(InputError, match="too large for a workbook"):
        xlsx_bytes({"a": column_of(range(1000))})
    assert list(temporary_folder.iterdir()) == []


def test_a_longer_workbook_takes_no_more_memory(monkeypatch):
    def peak(rows):
        frame = pd.DataFrame(np.ones((rows, 5)))
        tracemalloc.start()
        size = len(xlsx_bytes({"a": frame}))
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most - 2 * size

    monkeypatch.setattr("plhsi_engine.report.spreadsheets._CELLS_PER_BATCH", 2000)
    peak(1)  # the first workbook also imports the library
    assert peak(4000) < 1.5 * peak(800)

"""Workbooks: sheets, stored values, and those made to be huge or broken."""

import datetime
import io
import random
import subprocess
import sys
import tempfile
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest
import xlsxwriter

from plhsi_engine.common.errors import InputError
from plhsi_engine.tables import ReadOptions, read_table
from plhsi_engine.tables import file_limits as limits
from tests.support.files import zipped
from tests.support.problems import ROOT

ROWS = [["x", "y"], [1, 1.204], [2, 2.391], [3, 3.622]]
OLD_FORMAT = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
ODS_TYPE = "application/vnd.oasis.opendocument.spreadsheet"
ODS_WITH_PASSWORD = {
    "mimetype": ODS_TYPE,
    "META-INF/manifest.xml": "<manifest:file-entry><manifest:encryption-data/>",
    "content.xml": "scrambled",
}


def xlsx(sheets, corner=(0, 0), stray=None):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True, "default_date_format": "d/m/yy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for i, row in enumerate(rows):
                sheet.write_row(corner[0] + i, corner[1], row)
            if stray:
                sheet.write(stray, 1)
    return buffer.getvalue()


def ods(rows_repeated=1, columns_repeated=1):
    """A header, one repeated number, and the empty rows with which LibreOffice ends a sheet."""
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    content = f"""<office:document-content {spaces}><office:body><office:spreadsheet>
        <table:table table:name="Data"><table:table-row><table:table-cell
        office:value-type="string"><text:p>y</text:p></table:table-cell></table:table-row
        ><table:table-row table:number-rows-repeated="{rows_repeated}"><table:table-cell
        table:number-columns-repeated="{columns_repeated}" office:value-type="float"
        office:value="2.5"/></table:table-row><table:table-row
        table:number-rows-repeated="1048000"><table:table-cell
        table:number-columns-repeated="1024"/></table:table-row></table:table>
        </office:spreadsheet></office:body></office:document-content>"""
    return zipped(
        {
            "mimetype": ODS_TYPE,
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": content,
        }
    )


def test_a_table_that_starts_at_c4():
    table = read_table(xlsx({"Data": ROWS}, corner=(3, 2)))
    assert table.frame.to_dict("list") == {"x": [1, 2, 3], "y": [1.204, 2.391, 3.622]}
    assert (table.used.header_row, table.lines.tolist(), table.notes) == (4, [5, 6, 7], ())


def test_stored_numbers_ignore_the_decimal_mark():
    rows = [*ROWS, [4, "4,5"], [5, "n/a"]]
    table = read_table(xlsx({"Data": rows}), ReadOptions(decimal=","))
    assert table.frame["y"].dropna().tolist() == [1.204, 2.391, 3.622, 4.5]


def test_stored_dates_truths_and_labels():
    day = datetime.datetime(2024, 2, 1, 6, 30)
    rows = [["code", "year", "day", "ok"], ["007", 1950, day, True], ["010", 1951, day, False]]
    table = read_table(xlsx({"Data": rows}))
    assert (table.text("code")[1], table.text("year")[1]) == ("007", "1950")
    assert table.frame.loc[1, "day"] == pd.Timestamp(day)
    assert table.frame["ok"].tolist() == [True, False]


def test_sheets_are_guessed_and_chosen():
    content = xlsx({"Empty": [], "About": [["Version", 2]], "Data": ROWS, "More": [["z"], [5]]})
    assert read_table(content).used.sheet == "Data"
    assert list(read_table(content, ReadOptions(sheet="more ")).frame) == ["z"]
    with pytest.raises(InputError, match=r'no sheet "Other".*"About"'):
        read_table(content, ReadOptions(sheet="Other"))
    with pytest.raises(InputError, match="empty"):
        read_table(content, ReadOptions(sheet="Empty"))


def test_ods():
    assert read_table(ods(rows_repeated=3)).frame.to_dict("list") == {"y": [2.5] * 3}


@pytest.mark.parametrize(
    "content",
    [
        xlsx({"Data": ROWS}, stray="XFD1048576"),
        xlsx({"Data": ROWS}, stray="ZZ1000000"),
        ods(rows_repeated=1_000_000, columns_repeated=16_000),
    ],
    ids=["last cell", "far cell", "repeated rows"],
)
def test_a_huge_grid_in_a_small_file_is_refused(content):
    with pytest.raises(InputError, match="spans more than"):
        read_table(content)


@pytest.mark.parametrize(
    ("owner", "name", "value", "message"),
    [
        (limits, "MAX_CELLS", 7, "spans more than"),
        (limits, "MAX_WORKBOOK_SECONDS", 0, "seconds to open"),
        (sys, "executable", "no such program", "could not be opened here"),
    ],
    ids=["cells", "time", "no process"],
)
def test_a_parser_that_gives_up_names_the_cause(monkeypatch, owner, name, value, message):
    monkeypatch.setattr(owner, name, value)
    with pytest.raises(InputError, match=message):
        read_table(xlsx({"Data": ROWS}))


@pytest.mark.skipif(sys.platform == "darwin", reason="macOS enforces no limit on memory")
def test_a_parser_gets_no_more_memory_than_its_limit():
    code = "import launch; launch._limit_memory(2**29); bytes(2**27); print('fits'); bytes(2**30)"
    folder = ROOT / "plhsi_engine/tables/formats/isolated"
    done = subprocess.run([sys.executable, "-c", code], cwd=folder, capture_output=True)
    assert done.stdout.split() == [b"fits"]
    assert b"MemoryError" in done.stderr


def test_a_library_that_cannot_be_loaded_is_not_blamed_on_the_file(monkeypatch, tmp_path):
    (tmp_path / "python_calamine.py").write_bytes(b"raise ImportError('DLL load failed')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with pytest.raises(InputError, match="Install plhsi again"):
        read_table(xlsx({"Data": ROWS}))


def test_a_workbook_opens_from_a_thread_and_leaves_no_copy(monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with ThreadPoolExecutor(1) as pool:
        table = pool.submit(read_table, xlsx({"Größe 表": ROWS}), ReadOptions("größe 表")).result()
    assert (table.used.sheet, len(table.frame)) == ("Größe 表", 3)
    assert not list(tmp_path.iterdir())


def test_the_unpacked_size_is_limited(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to more than"):
        read_table(xlsx({"Data": ROWS}))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (zipped({"[Content_Types].xml": "", "word/document.xml": ""}), "a document"),
        (xlsx({"Data": ROWS})[:2000], "damaged"),
        (OLD_FORMAT + bytes(600), "damaged"),
        (OLD_FORMAT + bytes(600) + "EncryptedPackage".encode("utf-16-le"), "password"),
        (zipped(ODS_WITH_PASSWORD), "password"),
    ],
    ids=["document", "cut short", "old format", "xlsx with password", "ods with password"],
)
def test_broken_workbooks_are_refused(content, message):
    with pytest.raises(InputError, match=message):
        read_table(content)


def test_damage_gives_a_table_or_an_input_error():
    rng = random.Random(0)
    outcomes = set()
    for _ in range(30):
        with zipfile.ZipFile(io.BytesIO(rng.choice([xlsx({"Data": ROWS}), ods(3)]))) as archive:
            members = {name: bytearray(archive.read(name)) for name in archive.namelist()}
        victim = members.get("content.xml") or members["xl/worksheets/sheet1.xml"]
        victim[rng.randrange(len(victim))] = rng.choice(b'<>"9Z-\xff')
        content = bytearray(zipped(members))
        if rng.random() < 0.3:
            content[rng.randrange(len(content))] = rng.randrange(256)
        try:
            outcomes.add(len(read_table(bytes(content)).frame) > 0)
        except InputError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}

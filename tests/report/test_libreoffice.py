"""The exported workbooks as a spreadsheet program shows them."""

import csv
import os
import shutil
import subprocess

import numpy as np
import pytest

from plhsi_engine.cli import main
from tests.support.files import workbook

# Commas, double quotes, UTF-8, American English, and each cell as it is shown.
AS_SHOWN = "csv:Text - txt - csv (StarCalc):44,34,76,1,,1033,false,true,true"
FORMATS = {"B": "0.0%", "C": "h:mm:ss", "D": "[h]:mm:ss", "E": '#,##0.00 "€"'}
Y = np.random.default_rng(0).normal(20, 1, 20).round(1).tolist()


def sheet_file():
    def change(book):
        for column, shown in FORMATS.items():
            for cell in book.active[column][1:]:
                cell.number_format = shown

    rows = [[f"0{k}", y / 200, 0.75, 1.13, 1204.5, y] for k, y in enumerate(Y)]
    return workbook([["code", "share", "lap", "took", "price", "y"], *rows], change=change)


def text_file():
    rows = [f'0{k},=1+1,8.0%,24:10,"1,204.50",2024-03-25,{y}' for k, y in enumerate(Y)]
    return "\n".join(["code,remark,share,lap,price,day,y", *rows]).encode()


def shown_in_libreoffice(folder, names):
    """The rows of each workbook's first sheet."""
    if not (program := shutil.which("soffice")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("this test needs LibreOffice Calc")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    books = [str(folder / f"{name}.xlsx") for name in names]
    convert = ["--headless", "--convert-to", AS_SHOWN, "--outdir", str(folder / "shown")]
    subprocess.run([program, profile, *convert, *books], check=True, capture_output=True)
    texts = [(folder / "shown" / f"{name}.csv").read_text("utf-8") for name in names]
    return [list(csv.reader(text.splitlines())) for text in texts]


def test_exported_workbooks_show_the_users_cells_and_corrections(tmp_path):
    def export(name, content, *corrections):
        (source := tmp_path / f"{name}.data").write_bytes(content)
        outputs = "--cleaned", f"{source.with_suffix('.xlsx')}"
        outputs += "--annotated", f"{tmp_path / name}_annotated.xlsx"
        columns = "--response", "y", "--predictors"
        assert main(["screen", str(source), *columns, *outputs, "--correct", *corrections]) == 0

    export("sheet", sheet_file(), "1:share=0.082", "1:lap=90000", "1:took=7235", "1:price=2500")
    export("text", text_file(), "1:share=8.2", "1:lap=1462", "1:price=2500")
    names = ["sheet", "sheet_annotated", "text", "text_annotated"]
    sheet, sheet_annotated, text, text_annotated = shown_in_libreoffice(tmp_path, names)

    assert sheet[1] == ["00", "8.2%", "25:00:00", "2:00:35", "2,500.00 €", "20.1"]
    assert sheet[3] == ["02", "10.3%", "18:00:00", "27:07:12", "1,204.50 €", "20.6"]
    assert text[1] == ["00", "=1+1", "8.2%", "24:22", "2,500.00", "2024-03-25", "20.1"]
    assert text[3] == ["02", "=1+1", "8.0%", "24:10", "1,204.50", "2024-03-25", "20.6"]
    for cleaned, annotated in (sheet, sheet_annotated), (text, text_annotated):
        assert [row[: len(cleaned[0])] for row in annotated[2:]] == cleaned[2:]

"""Small files of every format, made in memory."""

import io
import tempfile
import zipfile
from pathlib import Path

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def workbook(rows, merges=(), change=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for area in merges:
        book.active.merge_cells(area)
    if change:
        change(book)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def parquet(columns):
    pq.write_table(pa.table(columns), buffer := io.BytesIO())
    return buffer.getvalue()


def written(write, frame, **options):
    """The bytes from one of pyreadstat's writers, which need a path."""
    with tempfile.TemporaryDirectory() as folder:
        write(frame, str(path := Path(folder, "table")), **options)
        return path.read_bytes()

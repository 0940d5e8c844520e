"""Seeded properties: a table survives any way of saving it, and no bytes crash the reader."""

import csv
import io
import random
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from plhsi_engine.common.errors import InputError
from plhsi_engine.model.sample import select
from plhsi_engine.tables import ReadOptions, read_table, suggest_roles
from plhsi_engine.tables.columns.numerals import parse_numeral, parse_numerals
from plhsi_engine.tables.written import as_written

INPUTS = Path(__file__).parents[1] / "data" / "inputs"
TEXT_FILES = [path.read_bytes() for path in sorted(INPUTS.iterdir()) if path.suffix != ".xlsx"]

LABELS = ["Köln", "Ben Nevis", "Ode, Jo", 'the "long" one', "a;b", "Route 66", "#12", "Café"]
TITLES = [["Results"], ["Survey of 2024, second wave"], ["# exported by hand"], []]
FOOTERS = [["Source: own data, 2024"], ["All values were checked by a second reader."], []]
SCRAPS = [
    *(b",", b";", b"\t", b" ", b"\n", b"\r", b'"', b"\0", b"\xff", b"\xc3\xa4", b"#", b"-", b"."),
    *(b"1", b"0", b"25", b"1,204", b"1e308", b"-1e308", b"1e999", b"NA", b"x", b"id", b"Total"),
    *(b"2024-01-31", b"1/2/24", b"0001-01-01T00:00+05", b"true", b"sep=;", b"%", b"(", b"-999"),
]


def random_table(rng):
    """Labels, and numbers of which some show the decimal mark."""
    height = rng.randint(4, 30)
    columns = {"Straße": [f"{rng.choice(LABELS)} {chr(65 + i % 26)}" for i in range(height)]}
    for j in range(rng.randint(1, 4)):
        scale, digits = rng.choice([1, 100, 50_000]), rng.choice([0, 1, 2, 3] if j else [1, 2])
        values = [round(rng.uniform(-scale, 3 * scale), digits) for _ in range(height)]
        columns[f"Größe {j}"] = values if j else [0.25, *values[1:]]
    return columns


def save(columns, rng):
    """The table as bytes in a random dialect, and the line of its first row."""
    separator, decimal = rng.choice(",;\t|"), rng.choice(".,")
    thousands = rng.choice(["", "", " ", "'", "," if decimal == "." else "."])
    marks = str.maketrans({".": decimal, ",": thousands})

    def spell(cell):
        return cell if isinstance(cell, str) else f"{cell:,}".removesuffix(".0").translate(marks)

    top = rng.sample(TITLES, rng.randint(0, 3))
    body = [list(map(spell, row)) for row in zip(*columns.values(), strict=True)]
    rows = [*top, list(columns), *body, *rng.sample(FOOTERS, rng.randint(0, 2))]
    if rng.random() < 0.5:  # as a spreadsheet saves it, perhaps with empty columns around
        left, width = [""] * rng.choice([0, 2]), len(columns) + rng.choice([0, 1])
        rows = [left + row + [""] * (width - len(row)) for row in rows]
    text = io.StringIO()
    csv.writer(
        text,
        delimiter=separator,
        lineterminator=rng.choice(["\n", "\r\n", "\r"]),
        quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    ).writerows(rows)
    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
    return text.getvalue().encode(encoding), len(top) + 2


@pytest.mark.parametrize("seed", range(4))
def test_a_table_survives_any_way_of_saving_it(seed):
    rng = random.Random(seed)
    for _ in range(60):
        columns = random_table(rng)
        content, first_line = save(columns, rng)
        table = read_table(content)
        assert table.frame.to_dict("list") == columns, content
        assert table.lines[0] == first_line


def test_a_column_reads_as_its_cells_do_one_by_one():
    rng = random.Random(0)
    parts = [*"0019.,,.' -−e()%$\n５", "000", "25", "kr.", "EUR", "e308"]
    cells = ["".join(rng.choices(parts, k=rng.randint(0, 6))) for _ in range(20_000)]
    expected = [(parse_numeral(cell) or (np.nan, np.nan))[:2] for cell in cells]
    assert np.isfinite(expected).sum() > 2000
    np.testing.assert_array_equal(np.column_stack(parse_numerals(cells)[:2]), expected)


def mutate(content, rng):
    data = bytearray(content)
    for _ in range(rng.randint(1, 8)):
        start = rng.randrange(len(data) + 1)
        data[start : start + rng.choice([0, 1, 1, 5, 300])] = rng.choice([b"", *SCRAPS])
    return bytes(data)


def random_content(rng):
    match rng.randrange(6):
        case 0:
            return rng.randbytes(rng.randrange(40))
        case 1:
            return b"".join(rng.choices(SCRAPS, k=rng.randrange(60)))
        case 2 | 3:
            cells, width = rng.sample([b"", *SCRAPS[10:]], 4), rng.randint(1, 4)
            return b"\n".join(b",".join(rng.choices(cells, k=width)) for _ in range(8))
    return mutate(rng.choice(TEXT_FILES), rng)


def random_options(rng):
    choices = {
        "header_row": [0, 1, 3],
        "encoding": ["utf-8", "utf-16", "cp932"],
        "separator": [",", " ", "."],
        "decimal": [".", ","],
        "missing": [("1", "x")],
    }
    return ReadOptions(**{k: rng.choice(v) for k, v in choices.items() if rng.random() < 0.1})


def check(content, options):
    """Whether the content gave a table. If so, the table is sound and can be read again."""
    try:
        table = read_table(content, options)
    except InputError:
        return False
    assert len(table.frame) == len(table.lines) == len(as_written(content, table)) > 0
    assert table.frame.columns.is_unique
    pd.testing.assert_frame_equal(read_table(content, table.used).frame, table.frame)
    try:
        chosen = select(table, suggest_roles(table))
    except InputError:
        return True
    assert sorted([*chosen.y.index, *chosen.left_out.index]) == table.frame.index.tolist()
    assert chosen.y.abs().lt(float("inf")).all()
    return True


@pytest.mark.parametrize("seed", range(4))
def test_any_bytes_give_a_table_or_an_input_error(seed):
    rng = random.Random(seed)
    outcomes = {check(random_content(rng), random_options(rng)) for _ in range(70)}
    assert outcomes == {True, False}


def test_a_guessed_header_gives_the_same_table_as_a_chosen_one():
    content = b"25,25\n25,x\ntrue,25\n1,204,25\ntrue,25\ntrue,1,204\n25,25\nx,x"
    assert check(content, ReadOptions())

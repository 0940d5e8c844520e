"""Text that Arrow splits and converts gives the very table that reading cell by cell gives."""

import random

import numpy as np
import pandas as pd
import pytest

from benchmarks.fuzzing import mutate, samples
from plhsi_engine import InputError
from plhsi_engine.tables import ReadOptions, packed_cells, read_table
from plhsi_engine.tables.columns import kinds, missing_codes, plain_columns
from plhsi_engine.tables.formats import delimited, regular_text

CELLS = [
    lambda rng, i: f"{rng.gauss(0, 50):.{rng.choice([1, 3])}f}",
    lambda rng, i: f"{rng.uniform(1, 9):.3f}",
    lambda rng, i: repr(rng.gauss(0, 1) * 10.0 ** rng.randint(-30, 30)),
    lambda rng, i: str(rng.choice([i + 1, rng.randint(-5, 10**18)])),
    lambda rng, i: str(i + 1),
    lambda rng, i: str(20240101 + i),
    lambda rng, i: f"2024-01-{i % 28 + 1:02}",
    lambda rng, i: f"2024-02-{rng.randint(1, 30):02}T{rng.randint(0, 24):02}:05:07.{i}",
    lambda rng, i: rng.choice(["", "NA", "650", f"{rng.uniform(-999, 999):.3f}"]),
    lambda rng, i: f"S{i:02}",
    lambda rng, i: rng.choice(["Köln", "köln", "Ben Nevis", '"a, b"', '"say ""no"""']),
    lambda rng, i: rng.choice(["yes", "no"]),
]
ODD = [
    *(
        "",
        "",
        "NA",
        "NA",
        "-",
        "-999",
        " 7 ",
        "\xa07",
        "007",
        "-0",
        "1.",
        ".5",
        "+1",
        "1e5",
        "1e999",
    ),
    *("inf", "nan", "0x10", "1_0", "1,5", "5 mg", "12%", "(3)", '"', '""', ' "1"', '"1"x', '="1"'),
    *("Total", "mean", "# note", "% a", "x1", "９", "1e0004", "1" * 400, '"a\nb"', "Source: me"),
]
OPTIONS = [
    *[ReadOptions()] * 6,
    *(ReadOptions(header_row=0), ReadOptions(decimal=","), ReadOptions(transpose=True)),
    *(ReadOptions(missing=("-999", "3")), ReadOptions(column_types=(("x1", "text"),))),
]


def random_text(rng):
    makers = rng.choices(CELLS, k=rng.randint(1, 5))
    rows = [[f"x{j + 1}" for j in range(len(makers))]]
    rows += [[make(rng, i) for make in makers] for i in range(rng.randint(2, 25))]
    for _ in range(rng.choice([0, 1, 1, 3])):
        rng.choice(rows)[rng.randrange(len(makers))] = rng.choice(ODD)
    if rng.random() < 0.2:
        rows.insert(rng.randrange(len(rows)), rng.choice([rows[0], [""] * len(makers), []]))
    separator, end = rng.choice(",,;\t|"), rng.choice(["\n", "\r\n"])
    return (end.join(map(separator.join, rows)) + end * rng.randrange(3)).encode()


def all_about(content, options):
    try:
        table = read_table(content, options)
    except InputError as error:
        return pd.DataFrame(), str(error)
    cells = {name: (table.text(name).tolist(), table.unread[name].tolist()) for name in table.frame}
    return table.frame, (cells, table.lines.tolist(), table.used, table.notes, table.broken)


def compare(monkeypatch, content, options):
    """Whether Arrow split the text."""
    grids = []

    def regular_grid(*given):
        grids.append(regular_text.regular_grid(*given))
        return grids[-1]

    monkeypatch.setattr(regular_text, "SMALLEST", 0)
    monkeypatch.setattr(plain_columns, "GLANCE", 1)
    monkeypatch.setattr(delimited, "regular_grid", regular_grid)
    frame, rest = all_about(content, options)
    with monkeypatch.context() as slow:
        slow.setattr(delimited, "regular_grid", lambda *_: None)
        slow.setattr(kinds, "plain_numbers", lambda _: None)
        slow.setattr(kinds, "plain_dates", lambda _: None)
        expected_frame, expected = all_about(content, options)
    assert rest == expected, content
    pd.testing.assert_frame_equal(frame, expected_frame, check_exact=True)
    return any(grids)


@pytest.mark.parametrize("seed", range(2))
def test_both_ways_agree_on_random_tables(monkeypatch, seed):
    rng = random.Random(seed)
    assert sum(compare(monkeypatch, random_text(rng), rng.choice(OPTIONS)) for _ in range(70)) > 35


def test_both_ways_agree_on_the_sample_files(monkeypatch):
    rng = random.Random(0)
    files = [content for name, content in samples().items() if name.endswith((".csv", ".tsv"))]
    files = [*files, *(mutate(content, rng) for content in files[:20])]
    assert sum(compare(monkeypatch, content, ReadOptions()) for content in files) > 10


def test_a_clean_file_makes_few_strings(monkeypatch):
    """What keeps it fast, in a way that needs no clock."""
    rng, height = np.random.default_rng(0), 40_000
    frame = pd.DataFrame(
        {
            "name": [f"S{i}" for i in range(height)],
            "group": rng.choice(["north", "south, far"], height),
            "day": rng.choice(["2024-01-31", "2024-02-01"], height),
            "count": rng.integers(0, 50, height).astype(float),
            "y": np.where(rng.random(height) < 0.1, np.nan, rng.normal(size=height)),
        }
    )
    made, as_type = [], packed_cells._PackedColumn.astype
    monkeypatch.setattr(
        packed_cells._PackedColumn,
        "astype",
        lambda cells, dtype: made.append(len(cells)) or as_type(cells, dtype),
    )
    table = read_table(frame.to_csv(index=False, na_rep="NA", lineterminator="\r\n").encode())
    pd.testing.assert_frame_equal(
        table.frame.astype({"day": str}).reset_index(drop=True), frame, check_exact=True
    )
    assert 0 < sum(made) < height / 2


def test_a_long_column_keeps_its_warnings_of_codes(monkeypatch):
    rng, warned = np.random.default_rng(0), 0
    for _ in range(40):
        values = rng.choice([rng.normal(50, 10, 300), rng.exponential(5, 300)]).round(
            rng.integers(2)
        )
        values[: rng.integers(4)] = rng.choice([-999, -1, -8, 0, 99, 999, 7777, 250, 133.5])
        content = "\n".join(["y", *map(str, values)]).encode()
        expected = read_table(content).notes
        with monkeypatch.context() as long:
            long.setattr(missing_codes, "LONG_COLUMN", 0)
            assert read_table(content).notes == expected
        warned += bool(expected)
    assert 10 < warned < 40

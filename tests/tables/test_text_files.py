"""Aligned text, long cells, separators among blanks, and Baltic letters."""

import random

import pandas as pd
import pytest

from plhsi_engine.tables import read_table

NAMES = ["Air Temp", "Wind", "y", "Rain per day", "Ozone", "Body mass (kg)", "PM 10", "dose"]
SITES = ["Ben Nevis", "Ulm", "Site A", "Loch an Eilein", "Rome", "Route 66"]


def aligned(rng):
    """A table with blanks in names and cells, and its text as some program lines it up."""
    height = rng.randint(8, 25)
    columns = {}
    if rng.random() < 0.6:
        pool = rng.choice([SITES, ["Site A", "Site B"], ["S01", "S02"]])
        columns[rng.choice(["site", "Site name"])] = rng.choices(pool, k=height)
    for k, name in enumerate(rng.sample(NAMES, rng.randint(3, 5))):
        scale, gaps = rng.choice([9, 500]), rng.choice([0, 0, 0.15]) * (k > 1 or k == len(columns))
        cells = [f"{rng.uniform(-1, scale):.2f}" for _ in range(height)]
        columns[name] = [
            cell if i < 1 or rng.random() > gaps else "" for i, cell in enumerate(cells)
        ]
    pad, gap = rng.choice([str.ljust, str.rjust]), " " * rng.choice([2, 3, 6])
    padded = [
        [pad(cell, max(map(len, [name, *cells]))) for cell in [name, *cells]]
        for name, cells in columns.items()
    ]
    lines = [gap.join(row) for row in zip(*padded, strict=True)]
    if rng.random() < 0.2:
        lines.insert(1, gap.join("-" * len(column[0]) for column in padded))
    top = rng.choice([[], [], ["Readings of the survey of 2024", ""], ["# made by hand"]])
    bottom = rng.choice([[], [], ["", "Source: our own count of 12 May 2024"]])
    return columns, "\n".join(top + lines + bottom)


def written(table):
    return {name: table.text(name).tolist() for name in table.frame}


def test_aligned_text_is_read_by_position():
    rng = random.Random(0)
    for _ in range(100):
        columns, text = aligned(rng)
        assert written(read_table(text.encode())) == columns, text


def test_a_printed_data_frame():
    frame = pd.DataFrame(
        {"car": ["Mazda RX4", "Fiat 128", "Valiant"], "Air Temp": [1.5, None, 22.5], "y": [3, 4, 9]}
    )
    table = read_table(frame.to_string(index=False, na_rep="").encode())
    assert table.frame.fillna(0).to_dict("list") == frame.fillna(0).to_dict("list")


@pytest.mark.parametrize("time", ["2024/03/0{} 1:05:09 PM GMT+1", "lot {} of 12 000 or 13"])
def test_blanks_inside_the_cells_of_a_comma_file(time):
    rows = [f"{time.format(i)},{i} / 100,{i}" for i in range(1, 9)]
    table = read_table("\n".join(["When,Score,Hours per week", *rows]).encode())
    assert list(table.frame) == ["When", "Score", "Hours per week"]


@pytest.mark.parametrize("piece", ["word, ", "1 2 3 4\n", 'a "b";\n'])
@pytest.mark.parametrize("row", [0, 5])
def test_a_very_long_quoted_cell_stays_whole(piece, row):
    frame = pd.DataFrame({"x": range(8), "remark": "none so far", "y": 2.5})
    frame.loc[row, "remark"] = piece * 30_000 + "end"
    table = read_table(frame.to_csv(index=False).encode())
    assert table.frame.to_dict("list") == frame.to_dict("list")


def read_names(names, encoding):
    rows = [f"{name};{i}" for i, name in enumerate(names.split())]
    table = read_table("\n".join(["name;y", *rows]).encode(encoding))
    assert table.frame["name"].tolist() == names.split()
    return any(note.warning for note in table.notes)


@pytest.mark.parametrize(
    "names",
    [
        *("Šiauliai", "Klaipėda", "Panevėžys", "amžius", "ūgis", "Vilnius Kaunas Alytus Biržų"),
        *("Rīga", "Liepāja", "Cēsis", "Jūrmala Rēzekne", "Bērziņš Kalniņa", "vērtība", "Ķekava"),
        *("šokolaad Pärnu", "Kėdainiai Marijampolė", "mėnuo", "Jonas Kazlauskienė", "svoris įmonė"),
    ],
)
def test_baltic_text_is_read_with_a_warning(names):
    assert read_names(names, "cp1257")


@pytest.mark.parametrize(
    "names",
    [
        *("Tromsø Bodø Næss", "français leçon", "Noël Citroën", "âge coût boîte", "città così"),
        *("Hafnarfjörður Þingvellir", "Genève Liège", "Málaga Almería", "maïs", "België", "Âge"),
        *("São Conceição", "Nîmes Paris Calais", "Zoë Chloë", "Sørensen Løkke", "Pärnu Võru"),
    ],
)
def test_western_text_is_not_taken_for_baltic(names):
    assert not read_names(names, "cp1252")

"""The map of a table, and the picture of why a cell is suspect."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest

import plhsi_engine as plhsi
from plhsi_engine.views.every_column.table_map import map_picture
from plhsi_engine.views.every_column.why import why_picture


def traces(picture):
    checked = go.Figure(picture.figure.to_dict())
    return {trace.name: trace for trace in checked.data}


def body(n=120):
    rng = np.random.default_rng(1)
    a, b, alone = rng.normal(50, 5, (3, n))
    frame = pd.DataFrame({"<b>name": [f"P{k}" for k in range(n)], "a": a, "b": b, "alone": alone})
    frame["twin"] = a + rng.normal(0, 0.5, n)
    frame["difference"] = 50 + a - b + rng.normal(0, 0.4, n)
    return frame.round(2)


def test_the_map_marks_the_listed_cells_at_their_lines_and_greys_the_rest(tmp_path):
    frame = body()
    frame.loc[30, "alone"] *= 10
    (path := tmp_path / "t.csv").write_text("A title\n\n" + frame.to_csv(index=False))
    found = plhsi.proofread(plhsi.read(path))
    picture = map_picture(found, found.cells[0])
    drawn = traces(picture)
    line = path.read_text().splitlines()[drawn["Firm"].y[0] - 1]
    assert float(line.split(",")[drawn["Firm"].x[0]]) == pytest.approx(frame.loc[30, "alone"])
    assert drawn["Firm"].customdata == ("31:alone",)
    assert drawn["Not checked"].x == (0,)
    assert picture.figure.to_dict()["layout"]["xaxis"]["ticktext"][0] == "&lt;b&gt;name"


def test_a_wide_map_names_few_columns_and_the_suspect_one_among_them():
    frame = pd.DataFrame(np.random.default_rng(0).normal(50, 5, (20, 24)).round(2)).add_prefix("c")
    frame.loc[3, "c17"] *= 10
    names = map_picture(plhsi.proofread(frame)).figure.to_dict()["layout"]["xaxis"]["ticktext"]
    assert "c17" in names
    assert len(names) <= 16


@pytest.mark.parametrize(
    ("column", "shift", "across"),
    [("alone", 200, "Row"), ("twin", 9, "a"), ("difference", 6, "Expected difference")],
)
def test_a_cell_is_drawn_against_what_shows_it_best(column, shift, across):
    frame = body()
    if column == "difference":
        frame = frame.drop(columns="twin")
    frame.loc[30, column] += shift
    found = plhsi.proofread(frame)
    (cell,) = [cell for cell in found.cells if cell.position == 30]
    picture = why_picture(found, cell, most=50)
    title, drawn = picture.figure.to_dict()["layout"]["xaxis"]["title"]["text"], traces(picture)
    # Three columns that hold one relation share the blame equally well.
    assert title == across.replace("difference", cell.column)
    assert drawn["Selected"].y == (frame.loc[30, cell.column],)
    assert drawn["Expected"].y == (cell.expected,)
    assert len(drawn["Other rows"].y) == 50
    assert set(drawn["Other rows"].y) < set(frame[cell.column])
    assert "50 of the 119 other rows" in picture.caption

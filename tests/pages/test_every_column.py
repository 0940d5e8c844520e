"""The pages under "Every column", and the ways between the table and one of its columns."""

import json
import re
from urllib.parse import parse_qs

import numpy as np
import pandas as pd
import pytest

import plhsi_engine as plhsi
from pages.components import address
from plhsi_engine.common.formatting import p_is
from plhsi_engine.proofreading import rounds
from plhsi_engine.study import Workbench, saved
from plhsi_engine.study.every_column import table_study
from plhsi_engine.study.links import follow_link, link_query
from tests.pages.screen import go, listed, run, start, upload, visit, words


def wells():
    """Under a title and with decimal commas. W07 has two slips, and W15 one."""
    rng = np.random.default_rng(3)
    table = pd.DataFrame(
        {
            "Well": [f"W{k:02d}" for k in range(1, 41)],
            "pH": rng.normal(7, 0.2, 40),
            "Hardness": rng.normal(120, 6, 40),
            "Chloride": rng.normal(30, 1.5, 40),
        }
    ).round(1)
    table.loc[6, ["pH", "Chloride"]] = 69.0, 303.0
    table.loc[14, "Hardness"] = 1229.0
    return ("Survey\n\n" + table.to_csv(index=False, sep=";", decimal=",")).encode()


def press(app, key):
    return run(app.button(key=key).click())


def firm(app):
    return next(frame.value for frame in app.dataframe if frame.key == "firm_cells")


def card(app):
    """The column of the cell that is on the card."""
    return re.search(r"(\w+) of \w+ (\(row \d+\)|\d+), on line", words(app))[1]


def typed(app, value):
    next(box for box in app.text_input if box.label == "Right value").set_value(value)
    return press(app, "correct")


def record(app):
    return [(d.row, d.action, d.column, d.value) for d in visit(app).settings.decisions]


@pytest.fixture
def addresses(monkeypatch):
    """The queries that the pages have asked the browser to show."""
    written = []
    monkeypatch.setattr(address, "run_script", lambda *call: written.append(call[2]["query"]))
    return written


def test_an_upload_opens_on_every_column_with_each_cell_at_its_line():
    app = upload(start(), "wells.csv", wells())
    assert app.header[0].value.startswith("3 cells look wrong")
    assert "and Well was not" in words(app)
    lines = wells().decode().splitlines()
    for cell in firm(app).to_dict("records"):
        written = dict(
            zip(lines[2].split(";"), lines[int(cell["Line"]) - 1].split(";"), strict=True)
        )
        assert (written["Well"], written[cell["Column"]]) == (cell["Name"], f"{cell['Value']},0")
        assert cell["Likely slip"] == "10 times too large"
    assert {widget.key for widget in [*app.sidebar.slider, *app.sidebar.multiselect]} == {"alpha"}
    assert not app.sidebar.segmented_control


def test_a_table_with_one_measure_opens_on_it():
    app = upload(
        start(),
        "one.csv",
        b"day,mass\n" + b"".join(b"%d,%d\n" % (k, k * k % 23) for k in range(1, 21)),
    )
    assert app.selectbox(key="response").value == "mass"
    assert "Every column" not in app.selectbox(key="response").options


def test_the_cells_are_gone_through_as_in_a_spelling_checker():
    app = upload(start(), "wells.csv", wells())
    order = firm(app)["Column"].tolist()
    assert [card(press(app, "next_cell")) for _ in order] == [*order[1:], order[0]]
    for column in order:
        assert card(app) == column
        if column == "pH":
            assert "Row 7 is as it was" in words(typed(app, "seven"))
            typed(app, "7,1")
        else:
            press(app, "suggested" if column == "Chloride" else "keep")
    assert set(record(app)) == {
        (7, "correct", "pH", 7.1),
        (7, "correct", "Chloride", 30.3),
        (15, "keep", "Hardness", None),
    }
    assert all(entry.after_flag for entry in visit(app).settings.decisions)
    assert "No cell is left to decide" in words(app)
    assert "That is after 2 changes to the table." in words(app)
    assert firm(app)[["Column", "Decision"]].to_numpy().tolist() == [["Hardness", "keep"]]
    assert card(press(app, "undecide")) == order[-1]
    assert record(press(app, "blank"))[-1][1:] == ("blank", order[-1], None)


def test_a_swap_is_made_and_undone_as_one_and_a_bad_correction_is_told():
    app = press(start("davis"), "suggested")
    assert set(record(app)) == {(12, "correct", "height", 166), (12, "correct", "weight", 57)}
    assert app.header[0].value == "No cell stands out."
    assert record(press(app, "undecide")) == []
    column = card(app)
    assert f"1 corrected value still stands out: {column} of row 12" in words(typed(app, "1660"))
    # Two corrections in one row that are no swap are two decisions.
    assert len(record(press(typed(app, "57"), "undecide"))) == 1


def test_a_cell_opens_its_column_whose_region_has_the_same_pvalue_and_leads_back(monkeypatch):
    found = plhsi.proofread(pd.read_csv(plhsi.example("hills"))).to_frame().set_index("column")
    expected = f"{p_is(np.log(found.adjusted_pvalue['time']))} for the whole table"
    app = start("hills", every_column=True)
    assert expected in words(app)
    monkeypatch.setattr(rounds, "ProofSheet", None)  # Nothing here proofreads the table again.
    press(app, "open_column")
    assert app.selectbox(key="response").value == "time"
    assert f"stops at this gap: {expected.partition(' for')[0]}" in json.dumps(
        json.loads(app.get("plotly_chart")[1].proto.spec), ensure_ascii=False
    )
    assert expected in words(go(app, "Truncation region"))
    run(go(app, "Analyze").segmented_control(key="rule").set_value("threshold"))
    assert app.slider(key="threshold").value > 0
    assert "time of Knock Hill" in words(press(app, "every_column"))


@pytest.mark.parametrize(
    "page", ["Model check", "Truncation region", "Sensitivity", "Cleaned model"]
)
def test_a_page_about_one_column_says_which_and_gives_it_back(page):
    app = start("davis", page)
    assert "so it shows height, which has the selected cell" in words(app)
    assert go(app, "Analyze").header[0].value.startswith("2 cells look wrong")


def test_a_column_that_was_changed_on_such_a_page_stays_open():
    app = run(start("davis", "Model check").segmented_control(key="rule").set_value("top-k"))
    assert go(app, "Analyze").selectbox(key="response").value == "height"


def test_one_choice_leads_to_a_response_and_one_back_with_the_decisions():
    app = press(upload(start(), "wells.csv", wells()), "keep")
    kept = record(app)
    run(app.selectbox(key="response").set_value("Hardness"))
    assert "W15 (row 15)" in words(app)
    assert (visit(app).settings.among, visit(app).settings.screening) == (1, "done")
    run(app.selectbox(key="response").set_value(""))
    assert (app.header[0].value[:7], record(app)) == ("3 cells", kept)


def test_data_lists_the_columns_and_a_saved_analysis_comes_back():
    app = go(press(upload(start(), "wells.csv", wells()), "suggested"), "Data")
    _, checked, skipped = (frame.value for frame in app.dataframe)
    assert checked["Column"].tolist() == ["pH", "Hardness", "Chloride"]
    assert skipped.to_numpy().tolist() == [["Well", "It holds text"]]
    assert "plhsi.proofread" in go(app, "Report").code[0].value
    file = saved.save(table_study(Workbench(), visit(app).source, visit(app).settings))
    other = upload(start(), "saved.json", file)
    other.session_state["kept"]["record"] = True
    assert run(other).header[0].value.startswith("2 cells look wrong")
    assert listed(other, "decisions")["When"] == ["after it was flagged"]


@pytest.mark.parametrize("page", ["Analyze", "Model check", "Report"])
def test_a_refusal_loses_nothing(page, monkeypatch):
    app = press(upload(start(), "wells.csv", wells()), "keep")
    monkeypatch.setattr(rounds, "MAX_PROOFREAD_COLUMNS", 2)
    visit(app).bench = Workbench()
    assert "There are 3 columns to check" in words(go(app, page))
    run(app.selectbox(key="response").set_value("pH"))
    assert not app.error
    assert len(record(app)) == 1


def test_a_link_holds_the_decisions_and_the_cell_but_no_plans():
    app = run(typed(start("davis"), "166").slider(key="alpha").set_value(0.1))
    study = table_study(Workbench(), visit(app).source, visit(app).settings)
    query = parse_qs(link_query(study), keep_blank_values=True)
    assert "plans" not in query
    source, settings, notes = follow_link(query, Workbench())
    assert (table_study(Workbench(), source, settings).settings, notes) == (study.settings, [])
    assert not follow_link({"example": ["davis"], "top_k": ["2"]}, Workbench())[1].every_column


def test_the_address_follows_an_example_and_holds_nothing_of_a_users_table(addresses):
    app = start("hills", "Truncation region")
    run(app.slider(key="threshold").set_value(9.0))
    run(app.selectbox(key="test").set_value("row 33"))
    run(app.selectbox(key="zoom").set_value("near"))
    other = start()
    del other.session_state["visit"]
    other.query_params.update(parse_qs(addresses[-2], keep_blank_values=True))
    go(other, "Truncation region")
    assert (other.header[0].value, other.selectbox(key="zoom").value) == (
        app.header[0].value,
        "near",
    )
    assert not other.warning
    addresses.clear()
    upload(app, "wells.csv", wells())
    go(app, "Analyze")
    assert set(addresses) == {""}


def test_the_other_fits_are_marked_only_on_request():
    def names():
        return [
            trace["name"] for trace in json.loads(app.get("plotly_chart")[0].proto.spec)["data"]
        ]

    app = start("hills")
    assert "Least squares" not in names()
    app.session_state["kept"]["more"] = True
    run(run(app).toggle(key="other_fits").set_value(True))
    assert {"Least squares", "Clean fit"} <= set(names())
    run(app.selectbox(key="data").set_value("phones"))
    assert "other_fits" not in [toggle.key for toggle in app.toggle]


def test_piles_are_typed_as_the_column_writes_them():
    app = go(upload(start(), "wells.csv", wells(), "pH"), "Model check")
    app.session_state["kept"]["by_hand"] = True
    run(run(app).text_input(key="piles").set_value("7,1; 6,9"))
    assert visit(app).settings.model.piles == (6.9, 7.1)
    assert app.text_input(key="piles").value == "6,9; 7,1"
    run(app.text_input(key="piles").set_value("low"))
    assert (len(app.error), visit(app).settings.model.piles) == (1, (6.9, 7.1))


def test_a_value_picked_by_its_decimals_is_drawn_and_explained_as_such():
    values = np.random.default_rng(0).normal(50, 12, 300).round()
    values[100] = 40.5
    app = upload(start(), "ages.csv", pd.DataFrame({"age": values}).to_csv(index=False).encode())
    study = visit(app).bench.study(visit(app).source, visit(app).settings)
    assert study.row_tests["row 101"].by_digits
    rank = 1 + study.result.scan.ladder.order.tolist().index(100)
    figure = json.loads(app.get("plotly_chart")[1].proto.spec)
    assert figure["layout"]["xaxis"]["range"][1] > rank > 100
    assert "picked for its decimals" in words(go(app, "Truncation region"))


def test_rows_without_the_predictor_are_said_to_be_drawn_at_its_middle():
    empty = pd.read_csv(plhsi.example("davis"))["repwt"].isna().sum()
    assert f"{empty} rows have no usable repwt" in words(start("davis", every_column=False))

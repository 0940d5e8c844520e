"""The analysis pages: what they say, and what they keep."""

import numpy as np
import pandas as pd
import pytest

from pages.components.text import literal
from tests.pages.screen import go, run, start, upload, visit, words
from tests.support.problems import DATASETS, INPUTS


def test_it_opens_on_an_analysed_example():
    app = start()
    assert app.header[0].value == (
        "8 values of stack_loss were flagged; 4 stand out by more than chance and selection "
        "explain. The other 3 columns were not checked."
    )
    assert "Brownlee" in words(app)
    assert len(app.get("plotly_chart")) == 2


@pytest.mark.parametrize(
    ("name", "phrases"),
    [
        ("stars", ["leverage", "row 34"]),
        ("even_groups.csv", ["not unique"]),
        ("on_the_threshold.csv", ["none can be tested", "row 10 is exactly the threshold"]),
        ("tie_at_k.csv", ["row 10 and row 11 tie", "K = 2"]),
        (
            "perfect_line.csv",
            ["1 value of y was flagged", "No p-value for row 10", "Give the noise level"],
        ),
        ("lost_category.csv", ["2 rows cannot be tested", "all rows of a category"]),
        ("collinear.csv", ["cm was left out", "batch was left out"]),
        ("tiny_and_huge_units.csv", ["Row 12", "1.61 × 10⁻⁸"]),
        ("slipped_decimal.csv", ["Row 12", "< 10⁻¹⁰⁰."]),
        ("hills_gaps.csv", ["3 rows were left out", "Knock Hill (row 18)"]),
        ("hills_text_cells.csv", ["<30", "2000 ft", "2 rows were left out"]),
        ("hills_workbook.xlsx", ["otal", "Knock Hill (row 18)"]),
    ],
)
def test_awkward_tables_get_their_outcome_and_no_page_fails(name, phrases):
    app = start(name)
    for phrase in phrases:
        assert phrase in words(app)
    for page in "Truncation region", "Cleaned model":
        assert go(app, page).header[0].value.endswith(".")


def test_data_settings_and_row_survive_page_switches():
    app = upload(start(), "mine.csv", (DATASETS / "hills.csv").read_bytes(), "time")
    run(app.segmented_control(key="rule").set_value("top-k"))
    run(app.slider(key="top_k").set_value(5))
    run(app.selectbox(key="row").set_value("row 33"))
    assert go(app, "Truncation region").header[0].value.startswith("Two Breweries (row 33)")
    for page in "Data", "Sensitivity", "Report", "Analyze":
        assert go(app, page).slider(key="top_k").value == 5
    assert app.selectbox(key="row").value == "row 33"
    run(app.selectbox(key="data").set_value("phones"))
    assert run(app.selectbox(key="data").set_value("own")).slider(key="top_k").value == 5


def test_other_data_or_another_response_rederives_the_sliders():
    app = run(start("hills").number_input(key="threshold_exact").set_value(1234.5))
    assert app.slider(key="threshold").value == 1234.5
    assert "No value of time was flagged" in words(app)
    assert "lower the threshold" in words(app)
    run(app.selectbox(key="response").set_value("distance"))
    assert app.multiselect(key="predictors").value == ["climb", "time"]
    assert app.slider(key="threshold").value < 10
    upload(app, "nano.csv", (INPUTS / "tiny_and_huge_units.csv").read_bytes(), "y_nano")
    run(app.multiselect(key="predictors").set_value(["x"]))
    run(app.button_group(key="rule").set_value("threshold"))
    assert app.slider(key="threshold").max < 1e-7


def test_a_quick_second_move_is_not_undone_by_the_box_beside_the_slider():
    app = run(start().slider(key="threshold").set_value(2.0))
    app.number_input(key="threshold_exact").set_value(1.5)  # What a slow browser still holds.
    assert run(app.slider(key="threshold").set_value(2.5)).slider(key="threshold").value == 2.5
    assert (
        visit(run(app.number_input(key="threshold_exact").set_value(2.0))).settings.threshold == 2
    )


def test_the_papers_k_follows_the_fit():
    app = start("hills", rule="top-k")
    assert (
        run(app.segmented_control(key="estimator").set_value("lad")).slider(key="top_k").value == 9
    )


@pytest.mark.parametrize(
    "content", [b"", b"\x89PNG\r\n\x1a\n\0\0\0", b"PK\x03\x04junk", b"a,b\nx,y\nz,w\n"]
)
def test_a_bad_upload_loses_nothing(content):
    app = start("hills", alpha=0.1)
    before = app.header[0].value
    upload(app, "bad.csv", content)
    assert "bad.csv was not opened" in app.error[0].value
    assert (app.header[0].value, visit(app).settings.alpha) == (before, 0.1)


def test_a_bad_value_is_refused_and_the_old_one_stands():
    app = run(start().number_input(key="threshold_exact").set_value(-3.0))
    assert "above 0" in app.error[0].value
    assert app.slider(key="threshold").value == app.number_input(key="threshold_exact").value == 1.5


def test_too_few_rows_and_too_many_flags_say_what_to_do():
    assert "Add rows" in words(upload(start(), "short.csv", b"a,b\n1.5,2\n2.7,9\n", "b"))
    assert "Flag fewer rows" in words(start("hills", threshold=1e-3))
    app = start("stackloss", rule="top-k")
    assert "at most 17" in words(run(app.number_input(key="top_k_exact").set_value(20)))
    assert "2 values of stack_loss were flagged" in words(run(app.slider(key="top_k").set_value(2)))


def test_pasted_cells_are_analysed():
    app = start()
    app.text_area(key="cells").set_value((DATASETS / "hills.csv").read_text().replace(",", "\t"))
    run(next(button for button in app.button if button.label == "Use these cells").click())
    assert "Knock Hill (row 18)" in words(app)


def test_one_click_treats_a_code_as_missing():
    app = start("hills_missing_code.csv")
    assert "999" in app.warning[0].value
    run(app.main.button[0].click())
    assert "left out" in app.warning[0].value


def test_the_data_page_changes_each_guess():
    app = start("ambiguous_comma.tsv", "Data")
    shown = []
    for mark in ".", ",":
        run(app.selectbox(key="decimal").set_value(mark))
        shown.append(app.dataframe[0].value.iloc[0, -1])
    assert float(shown[0]) == pytest.approx(1000 * float(shown[1]))

    app = start("hills_german.csv", "Data")
    assert {"Länge", "Höhe"} <= {name.split()[0] for name in app.dataframe[0].value}
    run(app.text_input(key="missing").set_value("6; 650"))
    assert "cannot be used" in app.header[0].value
    run(app.number_input(key="header_row").set_value(5000))
    assert "still read as before" in app.error[0].value


def test_the_data_page_takes_logs():
    app = run(start("hills", "Data").multiselect(key="logged").set_value(["time"]))
    assert app.slider(key="threshold").value < 2
    assert "time ÷ fit" in go(app, "Analyze").get("plotly_chart")[1].proto.spec


def test_sigma_counts_as_known_only_once_it_is_typed():
    app = run(start("perfect_line.csv").selectbox(key="noise").set_value("given"))
    assert "approximate" in words(app)
    run(app.number_input(key="first_sigma").set_value(0.5))
    assert "σ = 0.5 is given, so the p-values are exact" in words(app)
    assert "it stands out" in words(app)
    assert "The value of y in row 10, on line 11, is 35" in words(app)


def test_noise_from_a_column_and_a_matrix():
    app = run(start("hills").selectbox(key="noise").set_value("column"))
    assert "Choose the column" in words(app)
    run(app.selectbox(key="sigma_column").set_value("distance"))
    assert "each row's standard error is given" in words(app)
    assert app.multiselect(key="predictors").value == ["climb"]
    run(app.selectbox(key="noise").set_value("covariance"))
    for matrix, phrase in (np.eye(30), "wrong size"), (25 * np.eye(35), "Σ is given"):
        content = pd.DataFrame(matrix).to_csv(header=False, index=False).encode()
        run(app.file_uploader(key="covariance0").set_value(("m.csv", content, "text/csv")))
        assert phrase in words(app)
    run(app.selectbox(key="data").set_value("stars"))
    run(app.selectbox(key="noise").set_value("covariance"))
    assert [uploader.value for uploader in app.file_uploader] == [None, None]


def test_typing_sigma_leaves_k_alone():
    def k(**noise):
        return start("tie_at_k.csv", top_k=None, **noise).slider(key="top_k").value

    assert k(noise="estimated") == k(sigma=1.5) == k(sigma=0.1)


def test_the_sidebar_shows_the_fit_in_use():
    app = start("perfect_line.csv")
    assert app.button_group(key="estimator").value == "lad"
    run(app.button_group(key="estimator").set_value("huber"))
    assert app.button_group(key="estimator").value == "huber"
    own = visit(app)
    assert own.bench.study(own.source, own.settings).settings.estimator == "huber"


def test_extreme_values_get_an_answer_or_a_refusal():
    app = run(start("hills").number_input(key="alpha_exact").set_value(1e-20))
    assert "too extreme" in words(app)
    assert visit(app).settings.alpha == 0.05
    assert "significance level" in words(start("hills", alpha=1e-12))
    for threshold in 1.1e-100, 9e99:
        assert "settings tried" in words(start("hills", "Sensitivity", threshold=threshold))


def test_the_cleaned_model_owns_up_to_untested_coefficients():
    assert "3 of 4 coefficients cannot be tested" in words(
        start("lost_category.csv", "Cleaned model")
    )


def test_doubts_follow_the_analysis_to_other_pages():
    assert "leverage" in words(start("stars", "Cleaned model"))
    assert "Give the noise level" in words(start("perfect_line.csv", "Sensitivity"))


def test_the_cleaned_model_and_its_questions():
    asked = {"mean_at": (("x", 5.0), ("site", "north")), "contrast": (("x", 2.0),)}
    app = start("lost_category.csv", "Cleaned model", threshold=50.0, **asked)
    for phrase in "All levels of site", "Prediction interval", "The sum 2 × x":
        assert phrase in words(app)
    assert "site = south" in words(run(app.selectbox(key="level1").set_value("south")))

    app = start("stackloss", "Cleaned model")
    assert "confirmed or not" in words(app)
    assert "water_temp looks significant after removal (p = " in words(app)
    run(app.selectbox(key="test").set_value("coefficient water_temp"))
    assert go(app, "Truncation region").header[0].value.startswith("Coefficient: water_temp")


def test_the_truncation_page_compares_hl_si_and_forgets_an_old_refit():
    app = run(start("hills", "Truncation region").toggle(key="signs").set_value(True))
    assert "Conditioning on signs too (HL-SI) keeps only" in words(app)
    assert "disagrees at 0" in words(run(app.button(key="refit").click()))
    assert "separate solver" not in words(run(app.slider(key="threshold").set_value(9.0)))


def test_plain_sentences_are_left_alone_and_markup_is_fenced():
    plain = "Row 3 (air_flow): σ = 1.5, which is 95% of it."
    assert literal(plain) == plain
    assert literal("1. a **b** `c`") == "1\\. a ` **b** ` `` `c` ``"

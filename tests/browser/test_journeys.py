"""The product's three users, each from start to finish."""

import csv
import math
import re
import shutil

import numpy as np
import openpyxl
import pandas as pd

from plhsi_engine.common.formatting import format_p
from plhsi_engine.views.answer import wording
from tests.browser.driver import Dashboard, expect
from tests.support.problems import DATASETS, INPUTS, REFERENCE
from tests.support.studies import SCREENED, study

# From the exact column of the paper's table: hills, Huber with δ = 1, K = 10.
BENS_OF_JURA = pd.read_csv(REFERENCE / "paper_tables.csv").query(
    "data == 'hills' and estimator == 'huber' and rule == 'top-k' and row == 7"
)


def test_upload_slide_pick_and_read_the_pvalue(app):
    app.open()
    app.upload(DATASETS / "hills.csv", response="time")
    app.press("Threshold")
    app.press("Huber")
    app.type("delta_exact", 1)
    app.press("Top K")
    app.type("top_k_exact", 9)
    app.control("top_k").get_by_role("slider").press("ArrowRight")
    app.shows("10 values of time were flagged")
    app.choose("noise", "without named rows")
    app.type("without_rows", "7, 18, 33")
    app.click_point("residuals", "row 7")
    app.shows("Bens of Jura (row 7) is")
    app.main.get_by_role("link", name="See how its p-value comes about").click()
    expected = format_p(math.log(BENS_OF_JURA["exact_selective"].item()))
    app.shows(f"Bens of Jura (row 7): selective p = {expected}")


def field_book(path):
    """Skewed weights under a title, with a gap, a total and one slipped decimal point."""
    rng = np.random.default_rng(16)
    lengths = np.exp(rng.uniform(2, 4.5, 60)).round(1)
    weights = (0.011 * lengths**3 * np.exp(rng.normal(0, 0.1, 60))).round(1)
    lines = [[f"{k + 1:04d}", *pair] for k, pair in enumerate(zip(lengths, weights, strict=True))]
    right = lines[22][2]
    lines[22][2], lines[40][2] = round(10 * right), "n/a"
    book = openpyxl.Workbook()
    book.active.title = "Notes"
    book.active.append(["Weighed on the quay"])
    sheet = book.create_sheet("Catch")
    total = ["Total", lengths.sum(), sum(line[2] for line in lines if line[2] != "n/a")]
    for line in [["Lake survey"], [], ["Tag", "Length (cm)", "Weight (g)"], *lines, total]:
        sheet.append(line)
    sheet.merge_cells("A1:C1")
    book.save(path)
    return lines, right


def test_a_messy_skewed_workbook_leads_to_a_decision_a_cleaned_table_and_a_report(
    app, browser, tmp_path
):
    lines, right = field_book(tmp_path / "survey.xlsx")
    app.open()
    app.upload(tmp_path / "survey.xlsx", response="Weight (g)")
    app.shows("1 value of Weight (g) stands out")
    app.shows("Weight (g) of row 23, on line 26, is")
    app.shows("It is firm")
    app.shows("log scales")
    app.press("What should I do about a row?")
    app.shows("10 times too large")
    app.main.get_by_role("textbox", name="Reason", exact=True).fill(
        "the field book has a decimal point"
    )
    app.press("Correct it as suggested")
    app.shows("You have corrected 1 value")
    app.shows("No value of Weight (g) stands out")

    app.go("Report")
    shutil.copy(app.download("cleaned_xlsx"), tmp_path / "cleaned.xlsx")
    _, *cleaned = openpyxl.load_workbook(tmp_path / "cleaned.xlsx").active.values
    lines[22][2] = right
    assert [list(line) for line in cleaned] == lines

    shutil.copy(app.download("report"), tmp_path / "report.html")
    offline = browser.new_context(offline=True).new_page()
    faults = []
    offline.on("pageerror", faults.append)
    offline.goto((tmp_path / "report.html").as_uri())
    expect(offline.locator("h1")).to_contain_text("No value of Weight (g) stands out")
    expect(offline.get_by_role("row").filter(has_text="the field book")).to_contain_text(
        "corrected"
    )
    expect(offline.locator(".js-plotly-plot .cartesianlayer")).to_have_count(9)
    offline.context.close()
    assert faults == []


def test_every_column_is_gone_through_and_the_address_follows_without_filling_back(app):
    app.open("?example=davis")
    app.shows("2 cells look wrong")
    entries = app.page.evaluate("history.length")
    app.click_point("map", "12:weight")
    app.shows("weight of row 12, on line 13, is 166")
    box = app.control("cell_card").get_by_role("textbox")
    box.fill("57")
    box.press("Enter")
    app.shows("1 cell looks wrong")
    expect(app.page).to_have_url(re.compile("decisions=.*57.*selected=12%3Aheight"))
    assert app.page.evaluate("history.length") == entries

    app.upload(DATASETS / "hills.csv")
    app.shows("time of Knock Hill")
    expect(app.page).to_have_url(f"{app.url}/")


def test_a_saved_analysis_reopens_and_downloads_are_never_stale(app, tmp_path):
    def flagged_rows():
        lines = app.download("results_csv").read_text("utf-8-sig").splitlines()
        return [int(line["row"]) for line in csv.DictReader(lines, delimiter=lines[0][3])]

    app.open("report")
    app.upload(INPUTS / "hills_german.csv", response="Zeit")
    assert flagged_rows() == [7, 18, 33]
    assert "Länge" in app.download("report").read_text("utf-8")
    app.press("Top K")
    app.type("top_k_exact", 2)
    assert flagged_rows() == [7, 18]
    shutil.copy(app.download("save"), tmp_path / "saved.json")
    app.upload(shutil.copy(INPUTS / "slipped_decimal.csv", tmp_path / "hills_german.csv"))
    assert flagged_rows() == [12]

    app.open("report?example=stackloss")
    app.shows("stackloss.csv")
    app.upload(tmp_path / "saved.json")
    app.shows("were flagged; 2 stand out")
    assert flagged_rows() == [7, 18]


def test_a_lecturer_hands_out_a_link(app, browser, server):
    app.open("learn")
    app.go("Analyze")
    app.choose("data", "Scottish hill races")
    app.type("threshold_exact", 9.5)
    app.choose("row", "Two Breweries")
    app.go("Report")
    app.choose("linked_page", "Truncation region")
    student = Dashboard(browser, server)
    student.open(app.main.get_by_test_id("stCode").first.inner_text().strip())
    expected = format_p(study("hills", threshold=9.5).test("row 33").log_pvalue)
    student.shows(f"Two Breweries (row 33): selective p = {expected}")
    student.go("Analyze")
    expect(student.control("threshold_exact").locator("input")).to_have_value("9.5")
    student.page.context.close()


def test_a_researcher_finds_why_an_end_lies_where_it_does(app):
    app.open("truncation_region?example=hills&selected=row+18")
    ends = pd.read_csv(app.download("download_ends"))
    z, reason = ends.loc[0, ["z", "Just outside it"]]
    app.choose("zoom", f"The end at z = {z:.6g}")
    assert reason in app.hover_text("truncation-region", "Cause of an end")
    app.choose("zoom", "Among the breakpoints")
    assert "the band ±δ" in app.hover_text("truncation-region", "Breakpoints")
    app.choose("zoom", f"The end at z = {z:.6g}")

    # The picture follows the scrubber while the button is still down.
    rail = app.page.get_by_role("slider", name="Move z").bounding_box()
    app.page.mouse.move(rail["x"] + rail["width"] / 2, rail["y"] + rail["height"] / 2)
    app.page.mouse.down()
    app.page.mouse.move(rail["x"] + rail["width"] / 4, rail["y"] + rail["height"] / 2, steps=3)
    expect(app.main.locator("output").last).to_contain_text("outside 𝒵")
    app.page.wait_for_function(
        "z => document.querySelector('.js-plotly-plot').data.at(-1).x[0] < z", arg=z
    )
    app.page.mouse.up()

    app.press("Refit from scratch")
    app.shows("and disagrees at 0")
    app.shows("Refit: agrees")
    app.press("Pieces of the path")
    assert len(pd.read_csv(app.download("download_pieces"))) > 10


def test_markup_stays_text_and_charts_download(app):
    app.open()
    app.upload(INPUTS / "hills_markup.csv", response="time")
    found = study("hills_markup.csv", **SCREENED)
    app.shows(wording.details(found))
    expect(app.control("fits").locator(".ytitle")).to_have_text(found.response)
    app.press(wording.COMPARE)
    app.press(wording.HOW_FAR)
    assert app.main.locator("#compared td *").count() == 0
    for test in found.row_tests.values():
        expect(app.control("intervals")).to_contain_text(test.name[:30])
    assert app.main.locator('[data-testid="stMarkdown"] :is(a, img, i, b, em, strong)').count() == 0

    app.press("More options")
    for kind, start in ("SVG", b"<svg"), ("PNG", b"\x89PNG"):
        app.press(kind)
        app.control("fits").hover()
        assert app.download("fits").read_bytes().startswith(start)


def test_a_click_in_the_table_selects_its_row(app):
    app.open()
    grid = app.control("results").locator(".dvn-scroller")
    grid.click(position={"x": 150, "y": 35 * 2 + 12})
    app.shows("Row 4 is")


def test_a_skewed_table_gets_a_model_and_a_wrong_one_is_mended_by_a_button(app):
    app.open()
    app.upload(DATASETS / "mammals.csv", response="brain_g")
    app.shows("log scales for brain_g and body_kg")
    app.press("Use the plain model")
    app.shows("The model does not suit these data")
    app.go("Model check")
    expect(app.main.locator(".js-plotly-plot")).to_have_count(4)
    app.press("Choose a model for me")
    app.shows("The checks find nothing wrong")

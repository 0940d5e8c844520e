"""What only a browser shows of a page: where things land, in which colour, and what stays open."""

from itertools import pairwise

from tests.browser.driver import ROOT, Dashboard, expect

GAPS_UNDER_LEGENDS = """() => [...document.querySelectorAll(".js-plotly-plot")].map((plot) =>
  plot.querySelector(".nsewdrag").getBoundingClientRect().top
  - plot.querySelector(".legend").getBoundingClientRect().bottom)"""

PLOTS_FILL_THEIR_PLACES = """() => [...document.querySelectorAll(".stPlotlyChart")].every((place) =>
  Math.abs(place.querySelector(".main-svg").clientWidth - place.clientWidth) < 2
  && place.getBoundingClientRect().right < innerWidth
  && place.clientWidth > innerWidth / 4)"""


def test_legends_stay_above_their_plots_as_the_window_changes(app):
    app.open("sensitivity?example=hills")
    for width in 420, 820, 1400:
        app.page.set_viewport_size({"width": width, "height": 900})
        app.settle()
        app.page.wait_for_function(PLOTS_FILL_THEIR_PLACES)
        gaps = app.page.evaluate(GAPS_UNDER_LEGENDS)
        assert len(gaps) == 2
        assert min(gaps) >= 0, width


def test_charts_take_the_pages_colours(app):
    app.open()
    for scheme, ink in ("light", "rgb(31, 38, 48)"), ("dark", "rgb(232, 236, 241)"):
        app.page.emulate_media(color_scheme=scheme)
        expect(app.main).to_have_css("color", ink)
        for part in ".xtitle", ".ytick text", ".legendtext":
            expect(app.control("fits").locator(part).first).to_have_css("fill", ink)
        sheet = app.control("fits").locator(".main-svg").first
        expect(sheet).to_have_css("background-color", "rgba(0, 0, 0, 0)")


def test_more_options_stays_open_until_it_is_closed(app):
    app.open()
    app.press("More options")
    for choice in "Top K", "LAD", "Huber":
        app.press(choice)
        expect(app.control("picture")).to_be_visible()
    app.go("Sensitivity")
    expect(app.control("picture")).to_be_visible()
    for shown in False, True, False:
        app.control("more").locator("summary").press("Enter")
        app.settle()
        expect(app.control("picture")).to_be_visible(visible=shown)


def test_no_empty_sidebar_is_left_on_a_page_that_has_none(app):
    app.open("simulate")
    # Streamlit leaves it only some of the time; this copy always stays.
    app.sidebar.evaluate("(bar) => document.body.append(bar.cloneNode(true))")
    for page, shown in ("Paper", False), ("Learn", False), ("Simulate", True):
        app.go(page)
        assert {bar.is_visible() for bar in app.sidebar.all()} == {shown}


# A table is a canvas, so its text can only be seen as it is painted.
RECORD_PAINTED_TEXT = """
const paint = CanvasRenderingContext2D.prototype.fillText;
window.painted = {};
CanvasRenderingContext2D.prototype.fillText = function (text, x, y) {
  const box = this.measureText(text);
  window.painted[text] = [x - box.actualBoundingBoxLeft, x + box.actualBoundingBoxRight];
  paint.call(this, text, x, y);
};"""


def test_a_table_makes_room_for_longer_values_than_it_had(app):
    app.page.add_init_script(RECORD_PAINTED_TEXT)
    app.page.set_viewport_size({"width": 1110, "height": 2000})
    app.open("?example=copper")
    app.choose("data", "Scottish hill races")
    app.page.evaluate("window.painted = {}")
    app.page.set_viewport_size({"width": 640, "height": 2000})
    app.page.wait_for_function("'not confirmed (barely flagged)' in window.painted")
    painted = app.page.evaluate("window.painted")
    spans = [painted[text] for text in ("not confirmed (barely flagged)", "204.617", "147.3")]
    for (_, end), (start, _) in pairwise(spans):
        assert start - end >= 16  # The padding of the two cells.


SCROLLING_SIDEWAYS = """() => [...document.querySelectorAll(".stMain, .stMain *")]
  .filter((box) => /auto|scroll/.test(getComputedStyle(box).overflowX) && box.checkVisibility())
  .filter((box) => box.scrollWidth > box.clientWidth + 1 && !box.closest("[data-testid=stCode]"))
  .map((box) => box.closest("[class*=st-key-], .listing")?.className ?? box.className)"""


def test_nothing_scrolls_sideways_on_a_tablet(browser, server):
    app = Dashboard(browser, server, 770, 1024)
    app.open("?example=hills")
    expect(app.sidebar).to_have_attribute("data-collapsed", "true")
    assert app.page.evaluate(SCROLLING_SIDEWAYS) == []
    assert len({link.bounding_box()["y"] for link in app.control("menu").locator("a").all()}) == 1
    app.page.get_by_test_id("stExpandSidebarButton").click()
    app.upload(ROOT / "tests/data/inputs/hills_markup.csv", response="time")
    app.press("Threshold")
    expect(app.sidebar).to_have_attribute("data-collapsed", "false")
    assert app.page.evaluate(SCROLLING_SIDEWAYS) == []
    app.page.get_by_test_id("stSidebarCollapseButton").get_by_role("button").click()
    for page in "Truncation region", "Sensitivity", "Cleaned model":
        app.go(page)
        assert app.page.evaluate(SCROLLING_SIDEWAYS) == [], page
    app.page.context.close()


def test_a_phone_has_one_line_above_the_page_and_every_column_of_the_paper(app):
    app.page.set_viewport_size({"width": 390, "height": 844})
    app.open()
    expect(app.sidebar).to_have_attribute("data-collapsed", "true")
    # The page scrolls within `main`, so what stands above that never lies on its text.
    top = app.main.bounding_box()["y"]
    assert top < 60
    for above in app.control("menu"), app.page.get_by_test_id("stExpandSidebarButton"):
        box = above.bounding_box()
        assert box["y"] + box["height"] <= top + 1

    links = app.control("menu").get_by_role("link")
    expect(links).to_have_count(0)
    app.control("menu").get_by_role("button", name="Analyze").click()
    expect(links.last).to_be_in_viewport(ratio=1)
    app.go("Paper")
    expect(links).to_have_count(0)
    expect(app.main.locator(".paper-table")).to_have_count(4)
    assert app.page.evaluate(SCROLLING_SIDEWAYS) == []
    assert app.main.locator("td").evaluate_all(
        "(cells) => cells.every((cell) => cell.clientWidth && cell.scrollWidth <= cell.clientWidth)"
    )

"""The region's figure on a projector: its size, its labels, and its scrubber."""

from itertools import combinations

import pytest

from tests.browser.driver import Dashboard, expect
from tests.support.studies import study

CURSOR = "document.querySelector('.js-plotly-plot').data.at(-1).x[0]"
BOXES = "(all) => all.map((each) => each.getBoundingClientRect().toJSON())"


def apart(a, b):
    sides = (("x", "width"), ("y", "height"))
    return any(a[at] + a[size] <= b[at] + 1 or b[at] + b[size] <= a[at] + 1 for at, size in sides)


@pytest.mark.parametrize(("width", "height", "paths"), [(1920, 1080, 340), (1280, 720, 200)])
def test_the_figure_fills_the_window_and_its_labels_are_clear(
    browser, server, width, height, paths
):
    app = Dashboard(browser, server, width, height)
    for query in "example=stackloss", "example=hills&rule=top-k&selected=row+33":
        app.open(f"truncation_region?{query}")
        figure = app.control("truncation-region")
        expect(figure.locator(".annotation")).to_have_count(2)
        for part in figure, app.control("scrubber"):
            expect(part).to_be_in_viewport(ratio=1)
        plots = [plot.bounding_box() for plot in figure.locator(".nsewdrag").all()]
        assert plots[0]["height"] >= paths
        words = [each.bounding_box() for each in figure.locator(".annotation, .legend").all()]
        assert all(apart(a, b) for a, b in combinations([*plots, *words], 2))
    app.page.context.close()


def test_a_lecturer_steps_through_the_breakpoints_and_plays(app):
    test = study("hills").test("row 18")
    app.open("truncation_region?example=hills&selected=row+18")
    sentence, button = app.control("scrubber").locator("output"), app.page.get_by_role
    ((end, _),) = test.region
    button("button", name="Previous breakpoint").click()
    expect(sentence).to_contain_text("Cow Hill's residual falls below ξ")
    before = test.path.breakpoints[test.path.breakpoints < end]
    for name, z in ("Previous", before[-1]), ("Previous", before[-2]), ("Next", before[-1]):
        button("button", name=f"{name} breakpoint").click()
        app.page.wait_for_function(f"z => Math.abs({CURSOR} - z) < 1e-9", arg=float(z))
    expect(sentence).to_contain_text(f"Breakpoint {len(before)} of {len(test.path.breakpoints)}")

    button("button", name="Play").click()
    app.page.wait_for_function(f"{CURSOR} > 10")
    button("slider", name="Move z").press("Home")
    expect(button("button", name="Play")).to_be_visible()
    app.page.wait_for_function(f"{CURSOR} < -19")

    # The box follows the scrubber, and a z beyond the zoom is reached all the same.
    box = app.page.get_by_label("Move the scrubber to z")
    assert float(box.input_value()) == pytest.approx(app.page.evaluate(CURSOR), rel=1e-6)
    box.fill("150")
    box.press("Enter")
    app.page.wait_for_function(f"{CURSOR} === 150")
    expect(app.control("zoom").get_by_role("combobox")).to_have_value("Widened to z = 150")


def test_on_a_phone_the_plots_are_stacked_and_nothing_overprints(browser, server):
    app = Dashboard(browser, server, 390, 844)
    app.open("truncation_region?example=hills&rule=top-k&selected=row+33")
    figure = app.control("truncation-region")
    expect(figure.locator(".y3title")).to_have_text("Data y(z)")  # The wide figure comes first.
    expect(figure.locator(".annotation")).to_have_count(2)
    app.settle()
    plots = figure.locator(".nsewdrag").evaluate_all(BOXES)
    assert [plot["width"] > 240 for plot in plots] == [True, True, True]
    words = figure.locator(".annotation, .legend, .legend2, .xtitle, .x3title, .xtick text")
    parts = words.or_(app.control("scrubber")).evaluate_all(BOXES)
    assert [pair for pair in combinations([*plots, *parts], 2) if not apart(*pair)] == []
    app.page.context.close()

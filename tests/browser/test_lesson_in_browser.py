"""The lecturer's journey: project the lesson, drag, use the keyboard, and hand out a link."""

import re

from playwright.sync_api import expect

from plhsi_engine.lesson import STEPS, neighbour

# Whether the dashed line for z, as painted, lies left of the leftmost band of 𝒵.
LEFT_OF_REGION = """() => {
  const plot = document.querySelector('.js-plotly-plot');
  const { uid } = plot._fullData.find((trace) => trace.name === 'z');
  const left = (selector) => plot.querySelector(selector).getBoundingClientRect().left;
  return left(`.trace${uid} .js-line`) < left('.layer-below .shapelayer path') - 5;
}"""


def test_every_step_fits_a_projector(app):
    app.open("learn")
    for key, step in STEPS.items():
        app.shows(step.text.idea)
        expect(app.control(f"lesson-step-{key}").locator(".legend")).to_be_visible()
        for part in f"lesson-step-{key}", "lesson_task", "lesson_reading", "lesson_next":
            expect(app.control(part)).to_be_in_viewport(ratio=1)
        expect(app.control("lesson_reading").locator("strong").first).to_be_visible()
        expect(app.main.locator(".katex").first).to_be_attached()
        expect(app.main.locator(".katex-error")).to_have_count(0)
        if neighbour(step, 1):
            app.control("lesson_next").get_by_role("button").press("Enter")


def test_the_remedy_fits_a_projector(app):
    app.open("learn?step=7a")
    app.press("Scan")
    app.shows("Given no σ, the scan confirms")
    expect(app.control("lesson_reading")).to_be_in_viewport(ratio=1)


def test_the_picture_follows_a_drag_and_the_step_is_kept_and_handed_out(app):
    app.open("learn?step=4")
    app.shows("At z = 4.0 the same two rows are flagged")
    expect(app.control("lesson-step-4").locator(".legend")).to_be_visible()
    assert not app.page.evaluate(LEFT_OF_REGION)

    slider = app.control("lesson_control_4")
    track = slider.get_by_role("group").bounding_box()
    height = track["y"] + track["height"] / 2
    app.page.mouse.move(track["x"] + 0.75 * track["width"], height)
    app.page.mouse.down()
    app.page.mouse.move(track["x"] - 10, height, steps=6)
    app.page.wait_for_function(LEFT_OF_REGION)
    reading = app.control("lesson_reading")
    expect(reading).to_have_attribute("data-live", re.compile("At z = −8.0 .* outside"))
    app.page.mouse.up()
    expect(reading.get_by_text("At z = −8.0 the leftmost row is no longer")).to_be_visible()
    slider.get_by_role("slider").press("ArrowRight")
    app.shows("At z = −7.8")

    app.go("Analyze")
    app.go("Learn")
    app.shows("At z = −7.8")
    app.page.wait_for_function(LEFT_OF_REGION)

    app.press("A link to this step as it stands, to hand out")
    link = f"{app.url}/learn?step=4&value=-7.8"
    expect(app.main.get_by_test_id("stCode")).to_have_text(link)
    app.open(link)
    app.shows("At z = −7.8")

    app.control("lesson_next").get_by_role("button").click()
    expect(reading.get_by_text("At z = 3.0 the naive p-value")).to_be_visible()
    app.settle()
    assert reading.get_attribute("data-live") is None

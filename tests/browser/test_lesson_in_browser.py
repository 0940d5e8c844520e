"""The lesson in a browser: project it, drag, go back, and follow a link on a phone."""

import re

from playwright.sync_api import expect

from plhsi_engine.lesson import STEPS, neighbour
from plhsi_engine.lesson.step import unmarked

# The middle of a named trace's first point or line, as painted.
PAINTED_AT = """(place, name) => {
  const plot = place.querySelector('.js-plotly-plot');
  const { uid } = plot._fullData.find((trace) => trace.name === name);
  const box = plot.querySelector(`.trace${uid} :is(.point, .js-line)`).getBoundingClientRect();
  return [box.x + box.width / 2, box.y + box.height / 2];
}"""

# Where a point of the data's plane lies on the screen.
PIXEL_OF = """(place, [x, y]) => {
  const { xaxis, yaxis } = place.querySelector('.js-plotly-plot')._fullLayout;
  const box = place.querySelector('.nsewdrag').getBoundingClientRect();
  return [box.x + xaxis.l2p(x), box.y + yaxis.l2p(y)];
}"""


def panels(app, key):
    """The step's two panels, once they are drawn."""
    found = [app.control(f"lesson-step-{key}-panel-{number}") for number in (1, 2)]
    for panel in found:
        expect(panel.locator(".legend")).to_be_visible()
    return found


def wait_until_painted(panel, name, condition):
    """`condition` is JavaScript on the trace's `x` and `y`."""
    panel.page.wait_for_function(
        f"([place, name]) => {{ const [x, y] = ({PAINTED_AT})(place, name); return {condition}; }}",
        arg=[panel.element_handle(), name],
    )


def reading(key, position):
    return unmarked(STEPS[key].read(STEPS[key].view(position)))


def expect_settled_at(app, key, position):
    """The server, the slider and the address all agree on the position."""
    expect(app.control("lesson_reading").locator("p")).to_have_text(reading(key, position))
    expect(app.control("lesson_reading").locator("p")).to_be_visible()
    expect(app.control(f"lesson_control_{key}").get_by_role("slider")).to_have_value(f"{position}")
    expect(app.page).to_have_url(f"{app.url}/learn?step={key}&value={position}")


def test_every_step_fits_a_projector_with_its_longest_reply(app):
    app.open("learn")
    for key, step in STEPS.items():
        app.shows(step.text.idea)
        if key == "7a":  # The longest reading of all.
            app.control("lesson_task").get_by_text("Scan", exact=True).click()
            app.shows("Given no σ, the scan confirms")
        longest = max(step.question.answers, key=lambda answer: len(answer.reply))
        app.control("lesson_question").get_by_text(longest.text).click()
        app.shows(longest.reply)
        assert app.main.evaluate("(main) => main.scrollTop") == 0
        parts = "task", "reading", "question", "next"
        for part in *panels(app, key), *(app.control(f"lesson_{name}") for name in parts):
            expect(part).to_be_in_viewport(ratio=1)
        expect(app.control("lesson_reading").locator("strong").first).to_be_visible()
        expect(app.main.locator(".katex").first).to_be_attached()
        expect(app.main.locator(".katex-error")).to_have_count(0)
        if neighbour(step, 1):
            app.control("lesson_next").get_by_role("button").press("Enter")


def test_the_mouse_drags_the_row_and_back_returns_to_the_first_step(app):
    app.open("learn")
    data, losses = panels(app, "1")
    expect(data.locator(".modebar-btn:visible")).to_have_count(1)  # Download, and no zoom.
    x, y = data.evaluate(PAINTED_AT, "Ringed row")
    _, line = data.evaluate(PAINTED_AT, "Least squares")
    loss, _ = losses.evaluate(PAINTED_AT, "The ringed row's loss")
    app.page.mouse.move(x, y)
    app.page.mouse.down()
    app.page.mouse.move(x + 40, 700, steps=4)  # Off the track, and beyond its end.
    wait_until_painted(data, "Ringed row", f"Math.abs(x - {x}) < 1 && y > {y} + 150")
    wait_until_painted(data, "Least squares", f"y > {line} + 10")
    wait_until_painted(losses, "The ringed row's loss", f"x < {loss} - 100")
    expect(app.control("lesson_reading")).to_have_attribute("data-live", reading("1", -8))
    app.page.mouse.up()
    expect_settled_at(app, "1", -8)
    app.page.keyboard.press("ArrowRight")
    expect_settled_at(app, "1", -7.75)

    app.control("lesson_next").get_by_role("button").click()
    app.control("lesson_control_2_1").get_by_role("button").click()
    expect(app.page).to_have_url(f"{app.url}/learn?step=2&value=11")
    app.page.go_back()
    expect_settled_at(app, "1", -7.75)
    app.page.go_forward()
    app.shows("11 of 500 so far")


def test_on_a_phone_the_panels_stack_and_a_finger_drags_the_row(app):
    app.page.set_viewport_size({"width": 390, "height": 844})
    device = app.page.context.new_cdp_session(app.page)
    device.send("Emulation.setTouchEmulationEnabled", {"enabled": True})

    def touch(kind, *places):
        for x, y in places:
            device.send(
                "Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]}
            )

    def lift():
        device.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    app.open("learn?step=7b")
    data, distances = panels(app, "7b")
    upper, lower = data.bounding_box(), distances.bounding_box()
    assert upper["y"] + upper["height"] <= lower["y"]
    assert min(upper["width"], lower["width"]) > 340

    start, (x, y) = data.evaluate(PAINTED_AT, "Ringed row"), data.evaluate(PIXEL_OF, [45, 1])
    _, line = data.evaluate(PAINTED_AT, "Huber")
    touch("touchStart", start)
    touch("touchMove", (start[0], y - 40), (x, y - 40))  # Upwards first, as if to scroll.
    wait_until_painted(data, "Ringed row", f"Math.hypot(x - {x}, y - {y}) < 1")
    wait_until_painted(data, "Huber", f"y > {line} + 10")
    lift()
    expect_settled_at(app, "7b", 45)

    # Away from the row, a finger scrolls the page.
    touch("touchStart", (x, y - 150))
    touch("touchMove", (x, y - 200), (x, y - 300))
    app.page.wait_for_function("document.querySelector('.stMain').scrollTop > 50")
    lift()
    app.control("lesson_next").get_by_role("button").click()
    expect(app.main.get_by_text(STEPS["7c"].text.idea)).to_be_in_viewport(ratio=1)


def test_the_picture_follows_the_slider_and_the_step_is_kept_and_handed_out(app):
    app.open("learn?step=4&value=3")
    app.shows("At z = 3.0 the same two rows are flagged")
    residuals = panels(app, "4")[1]
    band = residuals.locator(".layer-below .shapelayer path").first.bounding_box()["x"]
    wait_until_painted(residuals, "z", f"x > {band}")

    slider = app.control("lesson_control_4")
    track = slider.get_by_role("group").bounding_box()
    height = track["y"] + track["height"] / 2
    app.page.mouse.move(track["x"] + 0.75 * track["width"], height)
    app.page.mouse.down()
    app.page.mouse.move(track["x"] - 10, height, steps=6)
    wait_until_painted(residuals, "z", f"x < {band} - 5")
    sentence = app.control("lesson_reading")
    expect(sentence).to_have_attribute("data-live", re.compile("At z = −8.0 .* outside"))
    app.page.mouse.up()
    expect_settled_at(app, "4", -8)
    slider.get_by_role("slider").press("ArrowRight")
    expect_settled_at(app, "4", -7.8)

    app.go("Paper")
    app.go("Learn")
    expect_settled_at(app, "4", -7.8)
    wait_until_painted(panels(app, "4")[1], "z", f"x < {band} - 5")
    expect(app.main.get_by_test_id("stCode")).to_have_text(app.page.url)

    app.control("lesson_next").get_by_role("button").click()
    expect(sentence.get_by_text("At z = 3.0 the naive p-value")).to_be_visible()
    app.settle()
    assert sentence.get_attribute("data-live") is None

"""The Learn page: moving through the steps, links, questions, and what a page switch keeps."""

from urllib.parse import parse_qsl, urlsplit

import pytest
from streamlit.testing.v1 import AppTest

from plhsi_engine.lesson import STEPS, neighbour
from plhsi_engine.lesson.controls import position_in_link, written
from plhsi_engine.views.glossary import GLOSSARY
from tests.support.problems import ROOT


def learn(step=None, **more):
    app = AppTest.from_file(str(ROOT / "streamlit_app.py"), default_timeout=120)
    app.switch_page("pages/learn.py")
    if step is not None:
        app.query_params.update(step=step, **more)
    return app.run()


def idea(app):
    assert not app.exception
    return app.header[0].value


def says(app, key, position):
    return STEPS[key].read(STEPS[key].view(position)) in [text.value for text in app.markdown]


def test_next_walks_through_every_step_and_previous_goes_back():
    app = learn()
    assert app.button(key="lesson_previous").disabled
    for key, step in STEPS.items():
        assert idea(app) == step.text.idea
        assert says(app, key, step.control.start)
        assert len(app.get("plotly_chart")) == 2
        assert app.code[0].value.endswith(f"/learn?step={key}")
        if neighbour(step, 1):
            app.button(key="lesson_next").click().run()
    assert app.button(key="lesson_next").disabled
    assert idea(app.button(key="lesson_previous").click().run()) == STEPS["7c"].text.idea


@pytest.mark.parametrize(("asked", "opened"), [("4", "4"), ("5b", "5b"), ("7", "7a"), ("8", "8")])
def test_a_link_opens_its_step(asked, opened):
    app = learn(asked)
    assert idea(app) == STEPS[opened].text.idea
    assert not app.info


@pytest.mark.parametrize("asked", ["9", "", "**x**" * 99])
def test_a_bad_link_gets_a_note_and_the_first_step(asked):
    app = learn(asked)
    assert idea(app) == STEPS["1"].text.idea
    assert "does not exist" in app.info[0].value
    assert len(app.info[0].value) < 120
    app.segmented_control(key="lesson_step").set_value("4").run()
    assert idea(app) == STEPS["4"].text.idea
    assert not app.info


@pytest.mark.parametrize("key", STEPS)
def test_every_position_has_a_link_of_its_own(key):
    control = STEPS[key].control
    assert [position_in_link(control, written(at)) for at in control.positions] == control.positions


@pytest.mark.parametrize("key", ["2", "4", "7a"])
def test_a_link_shows_what_was_on_the_screen(key):
    control, name, app = STEPS[key].control, f"lesson_control_{key}", learn(key)
    if key == "2":
        position, app = 11, app.button(key=f"{name}_1").click().run()
    else:
        position = control.positions[-1]
        widget = app.slider if key == "4" else app.segmented_control
        widget(key=name).set_value(position).run()
    assert position != control.start
    student = learn(**dict(parse_qsl(urlsplit(app.code[0].value).query)))
    assert says(student, key, position)
    for theirs, ours in zip(student.get("plotly_chart"), app.get("plotly_chart"), strict=True):
        assert theirs.proto.spec == ours.proto.spec


def test_a_link_with_no_value_shows_the_start_whatever_was_left():
    app = learn("2", value="40")
    assert says(app, "2", 40)
    del app.query_params["value"]
    assert says(app.run(), "2", 1)


def test_an_outdated_address_does_not_undo_a_move():
    app = learn("4", value="-3")
    for position in 1.0, 2.0:
        app.slider(key="lesson_control_4").set_value(position).run()
        assert says(app, "4", position)
    app.query_params["value"] = "1"
    assert says(app.run(), "4", 2.0)


@pytest.mark.parametrize("value", ["1e9", "nan", "abc", "", "0.123"])
def test_a_value_that_the_control_cannot_take_gets_a_note(value):
    app = learn("4", value=value)
    assert "not one that this step can take" in app.info[0].value
    assert says(app, "4", STEPS["4"].control.start)


def test_the_counter_stops_at_its_end_and_starts_again():
    app = learn("2")
    for button, count in (0, 2), (1, 12), *((2, n) for n in (112, 212, 312, 412, 500)):
        assert says(app.button(key=f"lesson_control_2_{button}").click().run(), "2", count)
    assert app.button(key="lesson_control_2_0").disabled
    assert says(app.button(key="lesson_control_2_3").click().run(), "2", 1)


def test_each_answer_gets_its_own_reply():
    app = learn("4")
    assert not app.success
    assert not app.warning
    for answer in STEPS["4"].question.answers:
        app.radio(key="lesson_answer_4").set_value(answer.text).run()
        assert answer.reply in (app.success if answer.right else app.warning)[0].value


def test_the_glossary_is_whole():
    shown = " ".join(text.value for text in learn().markdown)
    assert all(meaning in shown for meaning in GLOSSARY.values())


def test_the_lesson_and_the_analysis_leave_each_other_alone():
    app = learn().switch_page("streamlit_app.py").run()
    app.slider(key="threshold").set_value(3.0).run()
    settings, headline = app.session_state["visit"].settings, idea(app)
    app.switch_page("pages/learn.py").run()
    for key, position in ("3", 4), ("4", -7.0):
        app.segmented_control(key="lesson_step").set_value(key).run()
        assert says(
            app.slider(key=f"lesson_control_{key}").set_value(position).run(), key, position
        )

    app.query_params.clear()
    assert idea(app.switch_page("streamlit_app.py").run()) == headline
    assert app.session_state["visit"].settings == settings
    assert says(app.switch_page("pages/learn.py").run(), "4", -7.0)
    assert says(app.button(key="lesson_previous").click().run(), "3", 4)

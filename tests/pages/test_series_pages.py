"""A series on the Model check page."""

from tests.pages.screen import run, start, visit


def test_the_parts_of_a_series_go_when_its_time_does():
    app = start("births", "Model check")
    app.session_state["kept"]["by_hand"] = True
    run(app)
    assert app.multiselect(key="seasons").value == ["a pattern by the day of the week"]
    run(app.multiselect(key="series").set_value([]))
    model = visit(app).settings.model
    assert (model.series, model.seasons, model.level) == ((), (), "steady")
    assert "seasons" not in [control.key for control in app.multiselect]

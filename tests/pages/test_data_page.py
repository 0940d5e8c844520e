"""The Data page accounts for every column, and the buttons under warnings do what they say."""

from tests.pages.screen import go, listed, run, start, upload, visit, words
from tests.tables.test_as_saved import FOLDER


def opened(name, page):
    return go(upload(start(page="Data"), name, (FOLDER / name).read_bytes()), page)


def press(app, label):
    return run(next(button for button in app.button if button.label == label).click())


def test_an_unused_group_is_listed_until_its_button_adds_it():
    app = opened("group_not_used.csv", "Data")
    run(app.multiselect(key="predictors").set_value([]))
    assert listed(app, "unused")["Column"] == ["treatment"]
    press(app, "Add treatment to the predictors")
    assert visit(app).settings.predictors == ("treatment",)
    assert "Columns not in the model" not in [title.value for title in app.subheader]


def test_a_table_on_its_side_is_turned_and_turned_back():
    app = opened("sideways_table.csv", "Data")
    assert "seems to lie on its side" in words(app)
    assert "30 rows and 3 columns" in words(press(app, "Transpose the table"))
    assert "2 rows and 31 columns" in words(run(app.toggle(key="transpose").set_value(False)))

"""The uploader with typed files, and with files whose sheet must be chosen."""

from tests.pages.screen import go, run, start, upload, visit, words
from tests.support.files import workbook, zipped
from tests.support.problems import ROOT

ROWS = [["x", "y"], *([i, 2 * i + i % 3] for i in range(12))]
CSV = "\n".join(f"{x},{y}" for x, y in ROWS)


def sheets(app):
    return next(box for box in app.selectbox if box.label.startswith("Choose the sheet"))


def test_a_file_of_a_zip_can_be_chosen_after_each_refusal():
    app = upload(start(), "all.zip", zipped({"empty.csv": "", "words.csv": "a\nb", "t.csv": CSV}))
    for name, refusal in ("empty.csv", "is empty"), ("words.csv", "No column holds numbers"):
        app = run(sheets(app).set_value(name))
        assert refusal in words(app)
        assert visit(app).source.example
    app = run(sheets(app).set_value("t.csv"))
    assert (visit(app).source.name, visit(app).source.options.sheet) == ("all.zip", "t.csv")
    assert {"Sheet", "Separator"} <= {box.label for box in go(app, "Data").selectbox}


def test_a_hidden_sheet_can_be_chosen_after_a_refusal():
    def cover(book):
        book.active.sheet_state = "hidden"
        book.create_sheet("Cover")["XFD1048576"] = book["Cover"]["A1"] = "stray"
        book.active = 1

    app = upload(start(), "book.xlsx", workbook(ROWS, change=cover))
    assert "stray cells" in words(app)
    assert visit(run(sheets(app).set_value("Sheet"))).source.name == "book.xlsx"


def test_a_typed_file_shows_no_control_for_a_guess_that_it_skips():
    content = (ROOT / "tests/data/formats/trial.sav").read_bytes()
    app = go(upload(start(), "trial.sav", content), "Data")
    labels = {each.label for each in (*app.main.selectbox, *app.main.number_input)}
    assert "value labels" in words(app)
    assert not labels & {"Encoding", "Separator", "Header line", "Decimal mark"}

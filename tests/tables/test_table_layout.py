"""Headers, titles, notes, totals and ragged rows."""

import pytest

from plhsi_engine.model.sample import select
from plhsi_engine.tables import ReadOptions, read_table, suggest_roles

HEADER = "name,x,y\n"
ROWS = "a,1.5,10\nb,2.5,21\nc,3.5,29\nd,4.5,44\ne,5.5,48\n"
Y = [10, 21, 29, 44, 48]


def read(text, options=None):
    return read_table(text.encode(), options or ReadOptions())


def warnings_of(table):
    return [note for note in table.notes if note.warning]


@pytest.mark.parametrize(
    "text",
    [
        "sep=,\n" + HEADER + ROWS,
        "Results, spring 2024\n\n# by hand, twice, carefully\n" + HEADER + ROWS,
        "Instrument,A7\nGain,2\nRate,100\n\n" + HEADER + ROWS,
        ",Size,\n" + HEADER + ROWS,
        HEADER + ",m,kg\n" + ROWS,
        HEADER + ",-,-\n" + ROWS,
        HEADER + ROWS.replace("c,", "# checked, 2024\n\n" + HEADER + "c,"),
        HEADER + ROWS + "Source: Atkinson, 1986, 3\n",
        HEADER + ROWS + "\nRows,5\n(end of file)\n",
        HEADER + ROWS + "Total,17.5,152\n",
        HEADER + ROWS + ",17.5,152\n",
        HEADER + ROWS + "Total,170,1520\n",
        HEADER + ROWS + "Mean,3.5,30.4\nSD,1.58,15.8\nMax,5.5,48\n",
        HEADER + "Total,17.5,152\n" + ROWS,
        HEADER + ROWS.replace("c,", "Subtotal,4,31\nc,") + "Subtotal,13.5,121\nTotal,17.5,152\n",
        "".join(f'"{line}"\n' for line in (HEADER + ROWS).split()),
        (HEADER + "---,---,---\n" + ROWS).replace(",", " | "),
    ],
)
def test_what_surrounds_the_table_is_left_out(text):
    table = read(text)
    assert list(table.frame) == ["name", "x", "y"]
    assert table.frame["y"].tolist() == Y
    assert not warnings_of(table)


@pytest.mark.parametrize(
    ("last", "warns"),
    [("Total Wine,3,50", False), ("Max,5.5,20", False), ("Total,3,50", True), ("f,17.5,152", True)],
)
def test_a_last_row_that_only_looks_like_a_total_is_kept(last, warns):
    table = read(HEADER + ROWS + last)
    assert len(table.frame) == 6
    assert bool(warnings_of(table)) == warns


def test_a_summary_that_does_not_add_up_raises_a_warning():
    table = read(HEADER + ROWS + "Mean,3.5,30.4\nSD,1.58,17\n")
    assert table.frame["y"].tolist() == [*Y, 17]
    assert "possibly a total: line 8" in warnings_of(table)[0].text


def test_a_table_of_nothing_but_totals_is_data():
    assert read("name,y\nTotal,5\nSum,7\n").frame["y"].tolist() == [5, 7]


def test_a_total_labelled_in_a_column_of_numbers():
    table = read("x,y\n1,2\n2,3\n3,5\nTotal,10\n")
    assert table.frame.to_dict("list") == {"x": [1, 2, 3], "y": [2, 3, 5]}
    assert not warnings_of(table)


def test_a_last_case_without_numbers_is_still_a_row():
    assert read(HEADER + ROWS + "f,,\n").frame.loc[6, "name"] == "f"


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("score\n1,5\n2,25\n", [1.5, 2.25]),
        ("Results of May\nscore\n1 204\n900\n", [1204, 900]),
        ("score\n1\n2\n3\n6\n12\n", [1, 2, 3, 6, 12]),
    ],
)
def test_a_single_column(text, values):
    assert read(text).frame.to_dict("list") == {"score": values}


def test_two_columns_or_one_with_decimal_commas():
    text = "Weight, kg\n1,5\n2,25\n"
    (note,) = warnings_of(read(text))
    assert read(text, note.fix).frame.to_dict("list") == {"Weight, kg": [1.5, 2.25]}


@pytest.mark.parametrize("position", range(5))
@pytest.mark.parametrize("header", ["name,y", ",y"])
def test_a_word_among_the_first_rows_is_not_the_header(header, position):
    rows = [f"{'p' * (header[0] == 'n')}{i},{'absent' if i == position else 7}" for i in range(20)]
    table = read("\n".join([header, *rows]))
    assert (table.used.header_row, len(table.frame)) == (1, 20)


def test_a_first_row_of_results_in_words_is_not_part_of_the_header():
    table = read("name,x,y,z\nfirst,<1,lost,>9\n" + ROWS.replace("\n", ",7\n"))
    assert table.frame.loc[1:2, "name"].tolist() == ["first", "a"]


def test_a_last_case_with_a_label_like_a_credit_is_kept():
    assert read(HEADER + ROWS + "Source B: well,6.5,60\n").frame["y"].tolist() == [*Y, 60]


def test_a_comment_mark_before_the_names_shifts_no_column():
    table = read("# x y\n1.0 2.0\n2.0 4.5\n")
    assert table.frame.to_dict("list") == {"x": [1, 2], "y": [2, 4.5]}


def test_decimal_commas_between_commas_raise_a_warning():
    table = read("x,y\n1,5,2,5\n2,5,3,5\n3,1,4,7\n")
    assert "header has 2 cells but most rows have 4" in warnings_of(table)[0].text


def test_no_header():
    table = read(ROWS)
    assert table.frame["Column 3"].tolist() == Y
    (note,) = warnings_of(table)
    assert list(read(ROWS, note.fix).frame) == ["a", "1.5", "10"]


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ("country,2019,2020", ["country", "2019", "2020"]),
        (",0,1", ["Column 1", "0", "1"]),
        ("x,x,x (2)", ["x", "x (3)", "x (2)"]),
        ('name," long\nname ",', ["name", "long name", "Column 3"]),
        ("x,y", ["Column 1", "x", "y"]),
    ],
)
def test_column_names(header, names):
    table = read(f"{header}\n{ROWS}")
    assert list(table.frame) == names
    assert table.frame[names[-1]].tolist() == Y


def test_the_header_can_be_chosen():
    assert len(read(HEADER + ROWS, ReadOptions(header_row=0)).frame) == 6
    assert read(HEADER + ROWS, ReadOptions(header_row=3)).lines.tolist() == [4, 5, 6]


def test_a_second_table_is_not_merged_into_the_first():
    text = HEADER + ROWS + "\nAutumn\nsite,u,v\nk,1,2\nl,3,4\n"
    table = read(text)
    assert table.frame["y"].tolist() == Y
    (note,) = warnings_of(table)
    assert read(text, note.fix).frame["v"].tolist() == [2, 4]


def test_a_row_with_a_separator_too_many_is_not_analysed():
    table = read(HEADER + "z,2,500,3\n" + ROWS)
    assert "line 2" in warnings_of(table)[0].text
    chosen = select(table, suggest_roles(table))
    assert chosen.left_out["reason"].to_dict() == {1: "its line has 4 cells instead of 3"}
    assert chosen.y.tolist() == Y


def test_a_row_with_a_separator_too_few_raises_a_warning():
    assert "Too few cells on line 2" in warnings_of(read(HEADER + "z,3\n" + ROWS))[0].text


@pytest.mark.parametrize(
    "rows", [ROWS.replace("b", '"b'), ROWS.replace("b", '"').replace("d", '"')]
)
def test_stray_quotation_marks_swallow_no_row(rows):
    assert read(HEADER + rows).frame["y"].tolist() == Y


def test_lines_count_through_empty_lines_and_cells_of_two_lines():
    table = read(HEADER + '"a\nb",1,2\n\nc,3,4\n')
    assert (table.frame.index.tolist(), table.lines.tolist()) == ([1, 2], [2, 5])


def test_columns_aligned_with_blanks():
    table = read("race        x     y\nBen Nevis   1.5   2\nDollar      2.5   3\n")
    assert table.frame.loc[1].tolist() == ["Ben Nevis", 1.5, 2]

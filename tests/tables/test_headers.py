"""Headers of several lines, of numbers, and one name short."""

import pytest

from plhsi_engine.tables import ReadOptions
from tests.support.typed_tables import DOSE, NAMES, RESPONSE, read_text, warned

ROWS = "".join(f"{name},{x},{y}\n" for name, x, y in zip(NAMES, DOSE, RESPONSE, strict=True))
IMPORT_IDS = ",".join(f'"{{""ImportId"":""QID{k}""}}"' for k in range(3))


@pytest.mark.parametrize(
    ("header", "names"),
    [
        (f"id,Q1,Q2\nWhat is the name of your school?,Hours,Mark\n{IMPORT_IDS}", "id,Q1,Q2"),
        ("id,Q1,Q2\nResponse ID,Hours of study,Your mark", "id,Q1,Q2"),
        ("id,Q1,Q2\n,Response,Open-Ended Response", "id,Q1,Q2"),
        ("id,x,y\nstring,float,float\n,m,kg", "id,x,y"),
        ("TOA5,Meadow,CR1000\nTS,AirT,SoilT\nTS,Deg C,Deg C\n,Avg,Smp", "TS,AirT,SoilT"),
        ("Logger,Meadow,CR1000,Std.11,Hourly\nid,AirT,SoilT", "id,AirT,SoilT"),
        ("Subject,Weight,\n,before,after", "Subject,Weight before,Weight after"),
        (",Before,After\nid,weight,weight", "id,Before weight,After weight"),
        ("id,weight,weight\n,kg,lb", "id,weight kg,weight lb"),
        ("Results,,\n,x,y", "Column 1,x,y"),
        ("Well,620,450", "Well,620,450"),
        ("Probe,450,620", "Probe,450,620"),
        ("geo\\time,2015,2021 p", "geo\\time,2015,2021 p"),
        ("id,0 h,24 h", "id,0 h,24 h"),
        ("id,08:00,09:00", "id,08:00,09:00"),
        ("shop,staff,2024Q1", "shop,staff,2024Q1"),
        ("shop,Jan-24,Feb-24", "shop,Jan-24,Feb-24"),
    ],
)
def test_the_header_is_found_whole(header, names):
    table = read_text(f"{header}\n{ROWS}")
    assert ",".join(table.frame) == names
    assert table.frame.iloc[:, 2].to_dict() == dict(enumerate(RESPONSE, 1))
    assert not warned(table)
    assert read_text(f"{header}\n{ROWS}", table.used).frame.equals(table.frame)


@pytest.mark.parametrize("first", ["S00,450,620", "Control,4.5,62.1"])
def test_a_first_row_of_data_is_no_header(first):
    assert len(read_text(f"{first}\n{ROWS}").frame) == 31


@pytest.mark.parametrize("first", ["S00,absent,absent", "S00,not done,not done"])
def test_a_first_case_without_results_is_a_row(first):
    assert read_text(f"id,x,y\n{first}\n{ROWS}").frame.loc[1, "id"] == "S00"


def test_names_that_were_saved_from_one_line_still_open():
    options = ReadOptions(header_row=1, column_types=(("weight (2)", "number"),))
    assert list(read_text(f"id,weight,weight\n,kg,lb\n{ROWS}", options).frame)[2] == "weight (2)"


@pytest.mark.parametrize("last", ["5.7", "checked"])
def test_row_names_beside_a_mostly_empty_last_column(last):
    rows = [f"{k},{DOSE[k]},{RESPONSE[k]},{last * (k % 7 == 0)}" for k in range(1, 30)]
    table = read_text("\n".join(["dose,response,extra", *rows]))
    assert table.frame["response"].tolist() == RESPONSE[1:].tolist()


def test_a_remark_after_a_last_separator_shifts_no_name():
    table = read_text("id,x,y\n" + ROWS.replace("\n", ",\n").replace(",\n", ",checked\n", 1))
    assert table.frame["y"].tolist() == RESPONSE.tolist()

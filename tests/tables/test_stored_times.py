"""Dates and times that a file stores as numbers, in every format that has them."""

import datetime
import io
import json

import pandas as pd
import pyreadstat
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from pandas.io.sas.sas_constants import sas_date_formats, sas_datetime_formats

from plhsi_engine.tables import ReadOptions, read_table
from plhsi_engine.tables.formats.isolated.cell_formats import is_time_format
from plhsi_engine.tables.written import as_written
from tests.support.files import workbook, written
from tests.support.problems import ROOT

MOMENT = pd.Timestamp("1978-10-01 04:31:17")
DAYS = pd.to_datetime(["2020-01-15", "2020-02-26", "2021-04-23", "2019-09-06"])


def file_of(write, formats, values):
    """A column of `values` in each format."""
    names = {f"V{j}": shown for j, shown in enumerate(formats)}
    frame = pd.DataFrame(dict.fromkeys(names, values), dtype=float)
    return written(write, frame, variable_format=names)


@pytest.mark.parametrize("write", [pyreadstat.write_sav, pyreadstat.write_por])
def test_every_date_of_spss(write):
    formats = "DATE11 ADATE10 EDATE10 JDATE7 SDATE10 QYR8 MOYR8 WKYR10 DATETIME20 YMDHMS19"
    seconds = (MOMENT.to_pydatetime() - datetime.datetime(1582, 10, 14)).total_seconds()
    table = read_table(file_of(write, formats.split(), [seconds, None]))
    assert table.frame.loc[1].tolist() == [MOMENT] * 10
    assert table.frame.loc[2].isna().all()


def test_the_durations_of_spss_keep_their_days():
    seconds = [97_632, 59.25, -3600, 40 * 86_400]
    table = read_table(file_of(pyreadstat.write_sav, ["TIME8", "DTIME11", "MTIME8"], seconds))
    assert table.frame.to_numpy().T.tolist() == [seconds] * 3
    assert table.text("V0")[1] == "27:07:12"


def test_a_missing_code_or_an_impossible_number_is_no_date():
    frame = pd.DataFrame({"day": [1.4e10, 1.41e10, 1.42e10, -9, 1e15]})
    options = {"variable_format": {"day": "DATE11"}, "missing_ranges": {"day": [-9]}}
    table = read_table(written(pyreadstat.write_sav, frame, **options))
    assert table.frame["day"].count() == 3
    assert table.unread["day"].tolist() == [False, False, False, False, True]


def test_the_dates_of_stata_are_those_that_pandas_reads():
    formats = "%td %tdDD/NN/CCYY %dN/D/Y %tw %tm %tmMon_CCYY %tq %th %tc %tcCCYY-NN-DD_HH:MM"
    content = file_of(pyreadstat.write_dta, formats.split(), [-3, 0, 51, 103, 241])
    expected = pd.read_stata(io.BytesIO(content))
    assert read_table(content).frame.to_dict("list") == expected.to_dict("list")


def test_the_formats_of_stata_that_pandas_leaves():
    def first_row(formats, value):
        return read_table(file_of(pyreadstat.write_dta, formats, [value])).frame.loc[1].tolist()

    # By 2017 there had been 27 leap seconds.
    new_year = pd.Timestamp("2017-01-01")
    milliseconds = 1000 * ((new_year - pd.Timestamp("1960")).total_seconds() + 27)
    assert first_row(["%tC", "%tCHH:MM"], milliseconds) == [new_year] * 2
    assert first_row(["%tcHH:MM:SS", "%tchh:MM_am"], 97_632_000) == [97_632] * 2
    others = first_row(["%-td", "%ty", "%tg", "%9.0g"], 2020)
    assert others == [pd.Timestamp("1965-07-13"), 2020, 2020, 2020]


def test_the_dates_and_times_of_sas():
    days = [f"{name}9." for name in sas_date_formats]
    table = read_table(file_of(pyreadstat.write_xport, days, [6848]))
    assert set(table.frame.loc[1]) == {MOMENT.normalize()}
    seconds = (MOMENT - pd.Timestamp("1960")).total_seconds()
    table = read_table(file_of(pyreadstat.write_xport, sas_datetime_formats, [seconds]))
    assert set(table.frame.loc[1]) == {MOMENT}
    times = ["TIME8.", "HHMM5.", "HOUR4.1", "MMSS8.", "TOD8.", "TIMEAMPM11.", "E8601TM8."]
    table = read_table(file_of(pyreadstat.write_xport, [*times, "BEST12."], [97_632]))
    assert table.frame.loc[1].tolist() == [97_632] * 8
    assert [table.text(name)[1] for name in table.kinds] == [*["27:07:12"] * 7, "97632"]


def test_a_date_gives_its_stored_number_on_request():
    """Analyses that were saved when such dates were read as numbers ask for that."""
    content = file_of(pyreadstat.write_dta, ["%tm"], [720, 733])
    assert read_table(content).text("V0").tolist() == ["2020-01", "2021-02"]
    chosen = read_table(content, ReadOptions(column_types=(("V0", "number"),)))
    assert chosen.frame["V0"].tolist() == [720, 733]


def since_1970(moments, unit="ms"):
    return moments.as_unit(unit).astype("int64").tolist()


def json_table(**columns):
    return read_table(json.dumps(columns).encode())


@pytest.mark.parametrize("unit", ["s", "ms", "us", "ns"])
def test_days_in_json_are_dates_in_any_unit(unit):
    table = json_table(visit=since_1970(DAYS, unit), y=[1, 2, 3, 5])
    assert table.frame["visit"].tolist() == DAYS.tolist()


def test_other_moments_in_json_need_a_name_or_the_users_word():
    moments = DAYS + pd.Timedelta("1h 2min 3.456s")
    content = json.dumps(dict.fromkeys(["created_at", "seen"], since_1970(moments))).encode()
    table = read_table(content)
    assert table.kinds == {"created_at": "date", "seen": "number"}
    [warning] = [note for note in table.notes if note.warning and "1970" in note.text]
    assert read_table(content, warning.fix).frame["seen"].tolist() == moments.tolist()


def test_large_numbers_and_durations_in_json_are_no_dates():
    table = json_table(
        people=[1_380_004_385, 1_393_409_038, 1_406_631_776, 1_417_173_173],
        gdp=[k * 10**11 for k in (27, 28, 31, 33)],
        run_time=[k * 86_400_000 for k in (1, 3, 40, 400)],
    )
    assert set(table.kinds.values()) == {"number"}


@pytest.mark.parametrize("orient", ["columns", "index", "split", "table"])
def test_pandas_index_of_dates_and_its_durations_are_kept_in_json(orient):
    frame = pd.DataFrame({"took": pd.to_timedelta([1, 2, 30, 4], "h"), "y": 1.5}, DAYS)
    table = read_table(frame.to_json(orient=orient, date_format="iso").encode())
    assert table.frame.iloc[:, 0].tolist() == DAYS.tolist()
    assert table.frame["took"].tolist() == [3600, 7200, 108_000, 14_400]


def test_an_index_counted_from_1970_is_kept_in_json():
    table = json_table(y=dict(zip(since_1970(DAYS), [1, 2, 3, 5], strict=True)))
    assert table.frame.iloc[:, 0].tolist() == DAYS.tolist()


def test_pandas_periods_are_dates_in_parquet():
    months = pd.PeriodIndex(["2020-01", None, "2021-02"], freq="M")
    table = read_table(pd.DataFrame({"month": months}).to_parquet())
    assert table.text("month").tolist() == ["2020-01-01", "", "2021-02-01"]


def long_times(shown="h:mm:ss", epoch=None, took=(0.75, 1, 1.13)):
    def change(book):
        book.epoch = epoch or book.epoch
        for cell in book.active["B"][1:]:
            cell.number_format = shown

    days = [datetime.date(1904, 3, day) for day in (8, 12, 16)]
    rows = zip((80, 120, 160), took, days, strict=True)
    return workbook([["km", "took", "started"], *rows], change=change)


LONG_TIMES = {
    "built-in format": long_times,
    "custom format": lambda: long_times('d "days" hh:mm'),
    "brackets": lambda: long_times("[h]:mm"),
    "counted from 1904": lambda: long_times(epoch=CALENDAR_MAC_1904),
    "xls": (ROOT / "tests/data/formats/long_times.xls").read_bytes,
    "ods": (ROOT / "tests/data/formats/long_times.ods").read_bytes,
}


@pytest.mark.parametrize("kind", LONG_TIMES)
def test_a_sheets_times_over_24_hours_stay_times(kind):
    table = read_table(content := LONG_TIMES[kind]())
    assert table.frame["took"].tolist() == [64_800, 86_400, 97_632]
    assert table.kinds["started"] == "date"
    cells = as_written(content, table)["took"]
    assert cells.tolist() == ["18:00:00", "24:00:00", "27:07:12"]
    assert [cell.number for cell in cells] == [0.75, 1, 1.13]


def test_a_sheet_that_counts_from_1904_can_hold_negative_times():
    table = read_table(long_times(epoch=CALENDAR_MAC_1904, took=(-0.25, 0.25, 0.5)))
    assert table.frame["took"].tolist() == [-21_600, 21_600, 43_200]


def test_times_that_a_saved_analysis_calls_dates_are_still_read():
    table = read_table(long_times(), ReadOptions(column_types=(("took", "date"),)))
    assert table.frame["took"].tolist() == [64_800, 86_400, 97_632]


def test_a_format_of_times_has_no_year_or_month():
    times = ["mm:ss.0", "[$-F400]h:mm:ss\\ AM/PM", "[h]:mm;[Red]-[h]:mm", 'h"y"mm', "[s]", 21]
    others = ["yyyy-mm-dd hh:mm", "d/m h:mm", "mmm", "dd", "General", "0.00", 14, 22]
    assert [shown for shown in times + others if is_time_format(shown)] == times


def test_text_in_json_is_a_date_if_it_has_its_year_in_full():
    table = json_table(day=["25.03.2024", "02.04.2024"], version=["1.2.10", "1.3.11"], y=[1, 2])
    assert table.frame["day"].tolist() == [pd.Timestamp("2024-03-25"), pd.Timestamp("2024-04-02")]
    assert table.kinds["version"] == "text"

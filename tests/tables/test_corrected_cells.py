"""A correction is typed, and written, in the notation of its column."""

import pytest

from plhsi_engine import InputError
from plhsi_engine.tables import ReadOptions, read_table
from plhsi_engine.tables.typed_numbers import parse_typed
from plhsi_engine.tables.written import as_written, written_like
from tests.support.files import workbook


def text_file(cells):
    """`cells` are separated by bars."""
    return "\n".join(
        ["n\ty", *(f"{k}\t{cell}" for k, cell in enumerate(cells.split("|")))]
    ).encode()


def table_of(content):
    return read_table(content, ReadOptions(separator="\t", header_row=1, keep_totals=True))


def correction(content, value):
    table = table_of(content)
    return written_like(as_written(content, table)["y"], table, "y", value)


def typed(content, text):
    return parse_typed(content, table_of(content), "y", text)


NIGHT = "22:10|23:05|23:50|00:20|01:15"


@pytest.mark.parametrize(
    ("cells", "value", "cell"),
    [
        ("8.0%|82.0%|7.8%", 8.2, "8.2%"),
        ("8.0%|82.0%|7.8%", 9, "9.0%"),
        ("8.0%|82.0%|7.8%", -8.25, "-8.25%"),
        ("8,5 %|9 %|7,25 %", 20.7, "20,7 %"),
        ("1.5|2|2.25", 3, "3"),
        ("$1,204.50|$980.00|$12.25", 1234567.5, "$1,234,567.50"),
        ("$1,204.50|($980.00)|$12.25", -5, "($5.00)"),
        ("1.204,50 €|980,00 €|12,25 €", 2500, "2.500,00 €"),
        ("1 204,5|980,5|12,5", 2500.5, "2 500,5"),
        ("1'204.5|980.5|12.5", 2500.5, "2'500.5"),
        ("12,34,567|4,500|980", 7654321, "76,54,321"),
        ("−1.5|−2.5|−3.5", 2.5, "2.5"),
        ("1.5|−2.5|3.5", -4.5, "−4.5"),
        ("5 mg|0.02 g|7 mg|12 mg", 6.5, "6.5 mg"),
        ("45 min|50 min|38 min", 41, "41 min"),
        ("21.5°C|22.0°C|19.5°C", 20, "20.0°C"),
        ("99/150|120/150|87/150", 101, "101/150"),
        ("25.5*|24.5|23.5", 22.5, "22.5"),
        ('="007"|="012"|="130"', 9, '="009"'),
        ("007|012|130", 9, "009"),
        ("1.20E-05|3.45E-04|2.00E-06", 0.000071, "7.10E-05"),
        ("24:10|25:31|44:22", 1462, "24:22"),
        ("08:30|09:15|10:00", 485, "08:05"),
        ("1:02.50|1:03.25|0:59.80", 61.5, "1:01.50"),
        ("2:22:44|12:00:35|1:59:01", 7235, "2:00:35"),
        ("2:22:44|12:00:35|1:59:01", 97_632, "27:07:12"),
        ("59:30|1:02:09|58:10", 3500, "0:58:20"),
        ("8:30 AM|9:15 AM|1:00 PM", 45_000, "12:30 PM"),
        (NIGHT, 1470, "00:30"),
        ("0 days 01:00:00|1 days 02:30:00|0 days 12:00:00", 180_000, "2 days 02:00:00"),
        ("1h 30m|2h 5m|45m", 7500, "2h 5m"),
        ("1h 30m|2h 5m|45m", 3630, "1h 30s"),
        ("PT45S|PT1M5S|PT2M", 95, "PT1M35S"),
    ],
)
def test_a_correction_is_written_and_typed_like_its_column(cells, value, cell):
    content = text_file(cells)
    assert correction(content, value) == cell
    assert typed(content, cell) == value
    assert table_of(text_file(f"{cells}|{cell}")).frame["y"].iloc[-1] == value


@pytest.mark.parametrize(
    ("cells", "text", "value"),
    [
        ("20.1|207|19.8", "20,7", 20.7),
        ("20,1|207|19,8", "20.7", 20.7),
        ("20,1|207|19,8", "1,204", 1.204),
        ("20|207|19", "1.204", 1.204),
        ("1,500.5|980|19", "1,204", 1204),
        ("1.500,5|980|19", "1.204", 1204),
        ("1.500,5|980|19", "-2,5", -2.5),
        ("8.0%|82.0%|7.8%", " 8,2 ", 8.2),
        ("5 mg|7 mg|12 mg", "0.0082 g", 8.2),
        ("99/150|120/150|87/150", "101 / 150", 101),
        ("2½|3|4", "3 1/4", 3.25),
        ("0:24:10|0:25:31|0:44:22", "24:22", 1462),
        ("8:30:00|9:15:20|10:00:00", "8:45", 31_500),
        ("08:30|09:15|10:00", "8:45 am", 525),
        ("24:10|25:31|44:22", "1462", 1462),
    ],
)
def test_other_ways_to_type_a_value(cells, text, value):
    assert typed(text_file(cells), text) == value


@pytest.mark.parametrize(
    ("cells", "text", "message"),
    [
        ("20.1|207|19.8", "1,204", "could be 1.204 or 1204.*Type 1204, or 1,2040"),
        ("20,1|207|19,8", "1.204", "could be 1.204 or 1204"),
        ("0.08|0.82|0.07", "8.2%", 'Type it like "0.08"'),
        ("$5|$7|$9", "€6", r'Type it like "\$7"'),
        ("5 mg|7 mg|12 mg", "6 ml", 'Type it like "7 mg"'),
        ("99/150|120/150|87/150", "70/100", "not a number as y has them"),
        ("20.1|207|19.8", "24:22", "not a number"),
        ("20.1|207|19.8", "nan", "not a number"),
        ("20.1|207|19.8", "1e999", "not a number"),
        ("20.1|207|19.8", " ", "No value"),
        ("24:10|25:31|44:22", "24", 'hours, minutes or seconds.*"25:31"'),
        ("24:10|25:31|44:22", "24:72", "not a time"),
        ("0:05:00|0:40:00|9:00:00", "8:30", "hours, minutes or seconds"),
        ("a|b|c", "1", "does not hold numbers"),
    ],
)
def test_what_is_ambiguous_or_foreign_is_refused(cells, text, message):
    with pytest.raises(InputError, match=message):
        typed(text_file(cells), text)


def sheet(values, shown):
    def change(book):
        for cell in book.active["B"][1:]:
            cell.number_format = shown

    return workbook([["n", "y"], *enumerate(values)], change=change)


def test_a_percent_sign_in_a_sheet_counts_only_if_the_format_multiplies():
    assert typed(sheet([0.08, 0.82, 0.07], "0.0%"), "8,2 %") == 0.082
    with pytest.raises(InputError, match="not a number as y has them"):
        typed(sheet([8, 82, 7], '0.0"%"'), "8.2%")


def test_a_sheet_gets_a_number_in_the_columns_format():
    assert correction(sheet([1.5, 2, 3], "General"), 2.5) == 2.5
    share = correction(sheet([0.08, 0.82, 0.07], "0.0%"), 0.082)
    assert (share, share.number, share.shown) == ("8.2%", 0.082, "0.0%")
    time = correction(sheet([0.5, 0.25, 0.75], "hh:mm"), 10_800)
    assert (time, time.number, time.shown) == ("03:00:00", 0.125, "hh:mm")

"""SPSS, Stata, Parquet and JSON keep what they declare, and archives what they hold."""

import datetime
import decimal
import gzip
import io
import json
import struct

import numpy as np
import pandas as pd
import pyarrow as pa
import pyreadstat
import pytest

from plhsi_engine import InputError
from plhsi_engine.tables import ReadOptions, SheetError, read_table
from plhsi_engine.tables import file_limits as limits
from tests.support.files import parquet, workbook, written, zipped
from tests.support.problems import ROOT

# Each would be misread by a guess: as numbers, as missing, as a date, with a thousands mark.
COLUMNS = {
    "zip": ["02100", "10115", "00501", "75001", "20095"],
    "country": ["NA", "DE", "Total", "null", "FR"],
    "stamp": [20240131, 20240201, 20240202, 20240203, 20240204],
    "y": [1.204, 2.391, 3.622, 0.1 + 0.2, 7.517],
}
FRAME = pd.DataFrame(COLUMNS)
CSV = b"x,y\n1,2.5\n2,4.5\n"


def stata(frame, **options):
    frame.to_stata(buffer := io.BytesIO(), write_index=False, **options)
    return buffer.getvalue()


TYPED = {
    "sav": lambda: written(pyreadstat.write_sav, FRAME),
    "zsav": lambda: written(pyreadstat.write_sav, FRAME, compress=True),
    "old dta": lambda: stata(FRAME, version=114),
    "dta": lambda: stata(FRAME, version=118),
    "xpt": lambda: written(pyreadstat.write_xport, FRAME),
    "parquet": lambda: parquet(COLUMNS),
    "records": lambda: json.dumps(FRAME.to_dict("records"), indent=1).encode("utf-16"),
    "lines": lambda: "\n".join(map(json.dumps, FRAME.to_dict("records"))).encode(),
    "wrapped": lambda: json.dumps({"n": 5, "result": {"rows": FRAME.to_dict("records")}}).encode(),
    "by column": lambda: json.dumps(FRAME.to_dict()).encode(),
    "by row": lambda: json.dumps(FRAME.to_dict("index")).encode(),
    "lists": lambda: json.dumps(COLUMNS).encode(),
    "split": lambda: json.dumps(FRAME.to_dict("split")).encode(),
    "gzip in zip": lambda: zipped({"t.json.gz": gzip.compress(json.dumps(COLUMNS).encode())}),
}


@pytest.mark.parametrize("kind", TYPED)
def test_a_typed_file_skips_the_guessing(kind):
    table = read_table(TYPED[kind](), ReadOptions(decimal=","))
    assert table.frame.to_dict("list") == COLUMNS
    assert not [note.text for note in table.notes if note.warning]


def test_spss_keeps_labels_and_missing_codes():
    frame = pd.DataFrame(
        {
            "sex": [1, 2, 9, 1],
            "score": [1, 3, 98, 5],
            "town": ["Köln", "?", "none", "Ulm"],
            "day": [datetime.date(2024, 2, 1)] * 4,
        }
    )
    content = written(
        pyreadstat.write_sav,
        frame,
        variable_value_labels={"sex": {1: "man", 2: "woman"}, "score": {1: "low", 5: "high"}},
        missing_ranges={"sex": [9], "score": [{"lo": 97, "hi": 99}], "town": ["none"]},
    )
    table = read_table(content)
    assert table.frame.astype(object).fillna(0).to_dict("list") == {
        "sex": ["man", "woman", 0, "man"],
        "score": [1, 3, 0, 5],
        "town": ["Köln", "?", 0, "Ulm"],
        "day": [pd.Timestamp("2024-02-01")] * 4,
    }
    assert table.text("score")[3] == "98"
    pd.testing.assert_frame_equal(read_table(content, table.used).frame, table.frame)
    chosen = read_table(content, ReadOptions(missing=("5",), column_types=(("sex", "number"),)))
    assert chosen.frame[["sex", "score"]].fillna(0).to_numpy().T.tolist() == [
        [1, 2, 0, 1],
        [1, 3, 0, 0],
    ]


def test_stata_keeps_labels_and_missing_codes():
    content = written(
        pyreadstat.write_dta,
        pd.DataFrame({"arm": [1, 2, "a"], "y": [1.5, "b", 2.5]}),
        variable_value_labels={"arm": {1: "drug", 2: "placebo", "a": "refused"}},
        missing_user_values={"arm": ["a"], "y": ["b"]},
    )
    table = read_table(content)
    assert table.frame.astype(object).fillna(0).to_dict("list") == {
        "arm": ["drug", "placebo", 0],
        "y": [1.5, 0, 2.5],
    }
    assert (table.text("y")[2], table.unread["y"].any()) == (".b", False)
    assert read_table(stata(pd.DataFrame({"y": np.float32([1.1])}))).frame["y"][1] == 1.1


def test_the_types_of_parquet():
    noon = datetime.datetime(2024, 2, 1, 12, 0, 10, tzinfo=datetime.UTC)
    table = read_table(
        parquet(
            {
                "id": [12345678901234567, None],
                "single": pa.array([1.1, np.nan], pa.float32()),
                "price": [decimal.Decimal("1.204"), None],
                "level": pa.array([10, 20]).dictionary_encode().cast(pa.string()),
                "ok": [True, None],
                "day": [datetime.date(2024, 2, 1), None],
                "zoned": pa.array([noon, None], pa.timestamp("ns", "Asia/Kolkata")),
                "took": [datetime.timedelta(minutes=1.5), None],
                "at": [{"x": 1e-7}, None],
            }
        )
    )
    assert table.frame.loc[1].tolist()[1:] == [
        *(1.1, 1.204, "10", True),
        *(pd.Timestamp("2024-02-01"), pd.Timestamp("2024-02-01 12:00:10"), 90, 1e-7),
    ]
    assert table.text("id")[1] == "12345678901234567"
    assert table.frame.loc[2].count() == 1
    assert not any(unread.any() for unread in table.unread.values())


def test_a_time_zone_that_arrow_does_not_know(monkeypatch, tmp_path):
    """On Windows it may know none."""
    rules = struct.pack(">4s16x6iiBB4s", b"TZif", 0, 0, 0, 0, 1, 4, -12_600, 0, 0, b"NST")
    (tmp_path / "Atlantis").write_bytes(rules)
    monkeypatch.setenv("PYTHONTZPATH", str(tmp_path))
    moments = [0, None, -1, 1_706_788_810 * 10**9]
    zones = "Atlantis", "-03:30"
    columns = {zone: pa.array(moments, pa.timestamp("ns", zone)) for zone in zones}
    table = read_table(parquet(columns | {"y": [1, 2, 3, 4]}))
    assert table.text("Atlantis").equals(table.text("-03:30"))
    assert table.text("Atlantis")[4] == "2024-02-01 08:30:10-0330"


def test_json_records_may_differ_and_nest():
    table = read_table(
        b'[{"a": {"b": 1.50}, "on": "2024-02-01", "y": 1}, {"y": "n/a", "on": null},'
        b' {"y": 3, "a": {"b": NaN}, "tags": ["p", 2]}]'
    )
    assert table.kinds == {"a.b": "number", "on": "date", "y": "number", "tags": "text"}
    assert table.frame.count().tolist() == [1, 1, 2, 1]
    assert table.text("a.b")[1] == "1.50"
    assert read_table(b'[{"y": "1.5"}, {"y": "2"}]').frame["y"].tolist() == [1.5, 2]


@pytest.mark.parametrize(
    "content",
    [
        gzip.compress(CSV),
        zipped({"d/": "", "d/t.csv": CSV, "__MACOSX/d/._t.csv": "\0", "README.txt": "About"}),
        zipped({"t.xlsx": workbook([["x", "y"], [1, 2.5], [2, 4.5]])}),
    ],
    ids=["gzip", "zip", "workbook in zip"],
)
def test_the_one_table_of_an_archive_is_read(content):
    assert read_table(content).frame.to_dict("list") == {"x": [1, 2], "y": [2.5, 4.5]}


def test_several_files_in_a_zip_are_chosen_like_sheets():
    content = zipped({"d/a.csv": b"z\n1\n", "d/b.csv": CSV})
    with pytest.raises(SheetError, match="holds 2 files") as refusal:
        read_table(content)
    assert refusal.value.sheets == ("d/a.csv", "d/b.csv")
    table = read_table(content, ReadOptions(sheet="b.csv"))
    assert (list(table.frame), table.used.sheet) == (["x", "y"], "d/b.csv")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (zipped({}), "empty"),
        (gzip.compress(gzip.compress(gzip.compress(CSV))), "archives within archives"),
        (parquet(COLUMNS)[:-20], "Parquet file is damaged"),
        (parquet({"y": []}), "no rows"),
        (stata(FRAME, version=118)[:900], "Stata file is damaged"),
        (b'{"format": "other"}', "no list of records"),
        (b"[" * 100_000, "nested too deeply"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_names_its_cause(content, message):
    with pytest.raises(InputError, match=message):
        read_table(content)


@pytest.mark.parametrize("kind", ["sav", "parquet", "records"])
def test_typed_files_have_the_same_limits(monkeypatch, kind):
    monkeypatch.setattr(limits, "MAX_CELLS", 19)
    with pytest.raises(InputError, match="more than 19 cells"):
        read_table(TYPED[kind]())


@pytest.mark.parametrize("content", [gzip.compress(CSV * 99), zipped({"t": CSV * 99})], ids=len)
def test_an_archive_unpacks_to_no_more_than_a_file_may_hold(monkeypatch, content):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 1000)
    with pytest.raises(InputError, match="Unpacked, the file is larger"):
        read_table(content)


def test_nominal_codes_are_whole_numbers_that_repeat():
    frame = pd.DataFrame({"arm": [1, 2] * 4, "dose": [1, 2] * 4, "age": range(30, 38), "y": 0.5})
    levels = {"arm": "nominal", "dose": "scale", "age": "nominal", "y": "scale"}
    table = read_table(written(pyreadstat.write_sav, frame, variable_measure=levels))
    assert (table.declared, table.kinds["arm"]) == ({"arm": "nominal"}, "number")
    everything = dict.fromkeys(frame, "nominal")
    assert not read_table(
        written(pyreadstat.write_sav, frame, variable_measure=everything)
    ).declared


def test_the_weight_variable_is_found_behind_long_texts_and_labels():
    frame = pd.DataFrame({"x": [1.5, 2], "remark": ["a" * 300, "b"], "w": [0.5, 2], "y": [3, 4]})
    content = written(
        pyreadstat.write_sav, frame, column_labels={"x": "Width"}, missing_ranges={"x": [9, 99]}
    )
    assert read_table(content).declared == {}
    # x takes one record, and 300 characters take 32 and 6.
    weighted = content[:76] + struct.pack("<i", 40) + content[80:]
    assert read_table(weighted).declared == {"w": "weight"}


def test_a_portable_file_keeps_its_digits_and_its_weight():
    frame = pd.DataFrame({"W": [0.1, 130.1], "Y": [1 / 8, 12345678901.0]})
    content = written(pyreadstat.write_por, frame)
    assert read_table(content).frame.to_dict("list") == frame.to_dict("list")
    text = content.translate(None, b"\r\n").replace(b"/70/1/W", b"/61/W70/1/W")
    weighted = b"\r\n".join(text[k : k + 80] for k in range(0, len(text), 80))
    assert read_table(weighted).declared == {"W": "weight"}


def test_a_data_set_of_sas():
    table = read_table((ROOT / "tests/data/formats/trial.sas7bdat").read_bytes())
    assert table.frame.fillna({"y": 0}).to_dict("list") == {
        "site": ["A", "B", "C"],
        "dose": [1.5, 2, 3.5],
        "y": [2.1, 0, 6.9],
    }


@pytest.mark.parametrize("version", [5, 8])
def test_the_data_sets_of_a_transport_file_are_chosen_like_sheets(version):
    def transport(name, frame):
        return written(pyreadstat.write_xport, frame, table_name=name, file_format_version=version)

    # The second goes without the three records that head a file.
    content = transport("DM", FRAME) + transport("VS", pd.DataFrame({"z": [1.5, 2]}))[240:]
    table = read_table(content)
    assert (table.frame.to_dict("list"), table.sheets) == (COLUMNS, ("DM", "VS"))
    assert read_table(content, ReadOptions(sheet="vs")).frame.to_dict("list") == {"z": [1.5, 2]}
    with pytest.raises(SheetError, match='no data set "AE"'):
        read_table(content, ReadOptions(sheet="AE"))


@pytest.mark.parametrize("index", [pd.RangeIndex(2001, 2007, 2), pd.Index([2001, 2003, 2004])])
def test_a_named_index_is_the_first_column_of_parquet(index):
    frame = pd.DataFrame({"sales": [1.5, 2, 4]}, index.rename("year"))
    table = read_table(frame.to_parquet())
    assert list(table.frame.to_dict("list").items()) == [
        ("year", index.tolist()),
        ("sales", [1.5, 2, 4]),
    ]


def test_a_labelled_scale_is_numbers_and_labelled_categories_are_not():
    frame = pd.DataFrame(
        dict.fromkeys(["pain", "agree", "region"], (0, 1, 2, 4)) | {"sex": [0, 1] * 2}
    )
    words = dict(enumerate(["none", "little", "some", "much", "worst"]))
    labels = {
        "pain": {0: "0 none", 1: "1", 2: "2", 3: "3", 4: "4 worst"},
        "agree": words,
        "region": {code: f"{code} {word}" for code, word in words.items()},
        "sex": {0: "man", 1: "woman"},
    }

    def file_with(**levels):
        options = {"variable_value_labels": labels, "variable_measure": levels}
        return written(pyreadstat.write_sav, frame, **options)

    content = file_with(agree="scale")
    table = read_table(content)
    assert list(table.kinds.values()) == ["number", "number", "text", "text"]
    assert table.frame["pain"].tolist() == [0, 1, 2, 4]
    as_text = read_table(content, ReadOptions(column_types=(("agree", "text"),)))
    assert as_text.frame["agree"].tolist() == ["none", "little", "some", "worst"]
    by_default = read_table(file_with(**dict.fromkeys(frame, "scale")))
    assert list(by_default.kinds.values()) == ["number", "text", "text", "text"]

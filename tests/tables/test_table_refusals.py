"""What the reader refuses, the options it takes, and encodings that it must guess."""

import dataclasses
import gzip
import json

import pytest

from plhsi_engine.common.errors import InputError
from plhsi_engine.tables import MAX_FILE_BYTES, ReadOptions, read_table
from plhsi_engine.tables import file_limits as limits


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \n,,\n", "empty"),
        (b"x,y\n", "no rows of data"),
        (bytes(range(256)), "binary"),
        (b"x,y\n1,2\0\0005\n3,4\n", "damaged"),
        (b"%PDF-1.7", "PDF"),
        (gzip.compress(b"x,y\n1,2")[:-5], "cut short"),
        (b"7z\xbc\xaf\x27\x1c", "other than zip or gzip"),
        (b"<!DOCTYPE html><table>", "web page"),
        (b'[{"x": 1},\n{"x": ', "JSON is damaged or cut short on line 2"),
        (b"1," * 6000 + b"\n" + b"2," * 6000, "5,000 columns"),
        (b"\n" * 2_100_000, "2,000,000 rows"),
        (b"a" * 1_100_000, "1,000,000 characters"),
        (b'x","y\n' * 3000, "quotation marks"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_names_its_cause(content, message):
    with pytest.raises(InputError, match=message):
        read_table(content)


def test_the_file_size_is_limited():
    with pytest.raises(InputError, match="larger than 200 MB"):
        read_table(bytes(MAX_FILE_BYTES + 1))


def test_one_wide_row_cannot_make_a_huge_grid():
    assert limits.MAX_CELLS >= 200_001 * 100
    with pytest.raises(InputError, match="25,000,000 cells"):
        read_table(b"x,y\n" + b"1,2\n" * 10_000 + b"1," * 4000)


@pytest.mark.parametrize(
    "option",
    [
        {"sheet": 1},
        {"header_row": -1},
        {"header_row": True},
        {"encoding": "base64"},
        {"encoding": "no such"},
        {"separator": "ab"},
        {"separator": '"'},
        {"decimal": ";"},
        {"day_first": "yes"},
        {"missing": "-999"},
        {"column_types": (("x", "float"),)},
        {"keep_totals": None},
    ],
    ids=str,
)
def test_bad_options_are_named(option):
    with pytest.raises(InputError, match=next(iter(option))):
        ReadOptions(**option)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (ReadOptions(header_row=9), "Line 9 is empty or past the end"),
        (ReadOptions(encoding="utf-8"), "not utf-8"),
        (ReadOptions(column_types=(("z", "text"),)), 'no column "z"'),
    ],
)
def test_options_that_do_not_fit_the_file(options, message):
    with pytest.raises(InputError, match=message):
        read_table("Höhe,y\n1,2\n".encode("cp1252"), options)


def test_options_survive_json():
    used = read_table(b"x;y\n1;2,5\n", ReadOptions(missing=("-9",))).used
    again = ReadOptions(**json.loads(json.dumps(dataclasses.asdict(used))))
    assert {again} == {used}


@pytest.mark.parametrize(
    ("encoding", "name", "warns"),
    [
        ("cp1252", "Größe µg/m³ à 20 °C", False),
        ("cp1252", "Größe_Kopf Höhe[m] Maße|Zahl", False),
        ("utf-16-be", "Länge", False),
        ("mac_roman", "Länge Höhe", True),
        ("cp1250", "Łódź", True),
        ("cp1254", "Ağırlık", True),
        ("cp1251", "Длина высота", True),
        ("cp932", "身長と体重", True),
        ("cp932", "年齢 体重 ポイント", True),
        ("cp1250", "długość_m", True),
    ],
)
def test_an_unmarked_encoding_is_guessed(encoding, name, warns):
    table = read_table(f"{name},y\n1,2\n3,4\n".encode(encoding))
    assert list(table.frame) == [name, "y"]
    assert any(note.warning for note in table.notes) == warns


def test_one_bad_byte_does_not_garble_utf8():
    table = read_table("Größe,Höhe\n1,2ä\n".encode() + b"3,\xff\n")
    assert list(table.frame) == ["Größe", "Höhe"]
    assert "not valid UTF-8" in table.notes[0].text


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_zero_bytes_that_pad_a_cell_are_left_out(encoding):
    table = read_table("name,y\nZürich,1\nKöln\0\0,2\n".encode(encoding))
    assert table.frame.to_dict("list") == {"name": ["Zürich", "Köln"], "y": [1, 2]}
    assert any(note.warning and "line 3" in note.text for note in table.notes)


JAPANESE = ["氏名,身長,体重,年齢,都道府県", "田中,170,65.2,34,東京", "鈴木,158,51.0,41,大阪"]
SIMPLIFIED = ["姓名,身高,体重,年龄,城市", "张伟,170,65.2,34,北京", "王芳,158,51.0,41,上海"]
TRADITIONAL = ["姓名,身高,體重,年齡,城市", "林志明,170,65.2,34,台北", "陳怡君,158,51.0,41,高雄"]
KOREAN = ["이름,키,몸무게,나이,도시", "김민준,170,65.2,34,서울", "이서연,158,51.0,41,부산"]


@pytest.mark.parametrize(
    ("encoding", "lines"),
    [
        ("cp932", JAPANESE),
        ("euc_jp", JAPANESE),
        ("gb18030", SIMPLIFIED),
        ("big5", TRADITIONAL),
        ("cp949", KOREAN),
    ],
)
def test_japanese_chinese_and_korean_tables_are_read_as_written(encoding, lines):
    frame = read_table("\n".join(lines).encode(encoding)).frame
    header, *rows = (line.split(",") for line in lines)
    assert list(frame) == header
    assert frame[header[0]].tolist() == [row[0] for row in rows]

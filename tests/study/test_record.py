"""The record of decisions: what stands, and that all of it lasts."""

import json
from urllib.parse import parse_qs

import pandas as pd
import pytest

import plhsi_engine as plhsi
from plhsi_engine.cli import main
from plhsi_engine.report.snippet import python_snippet
from plhsi_engine.study import Workbench, saved
from plhsi_engine.study.decisions import Decision, corrections_in, rows_left_out
from plhsi_engine.study.flat import to_flat, with_flat
from plhsi_engine.study.links import follow_link, link_query
from tests.support.problems import ROOT
from tests.support.studies import inputs, study

TIME = Decision(18, "correct", "time", 18.65, "an hour too long")
CLIMB = Decision(18, "correct", "climb", 360.0, 'see the "map", p=3 & 4')
KEEP, BLANK = Decision(18, "keep", "time"), Decision(18, "blank", "time")
GONE = Decision(18, "leave out")


def hills_with(*record):
    source, settings = inputs("hills")
    return Workbench().study(source, settings.changed(decisions=record))


@pytest.mark.parametrize(
    ("record", "cells", "is_left_out"),
    [
        ([TIME, CLIMB], {"time": 18.65, "climb": 360}, False),
        ([TIME, Decision(18, "correct", "time", 19.0)], {"time": 19}, False),
        ([TIME, KEEP], {"time": 18.65}, False),
        ([TIME, Decision(18, "keep")], {"time": 18.65}, False),
        ([TIME, BLANK], {"time": None}, False),
        ([TIME, BLANK, KEEP], {"time": 18.65}, False),
        ([BLANK, KEEP], {}, False),
        ([TIME, GONE], {}, True),
        ([CLIMB, GONE, KEEP], {"climb": 360}, False),
    ],
)
def test_a_later_entry_supersedes_only_its_own_cell(record, cells, is_left_out):
    assert corrections_in(record) == {(18, name): value for name, value in cells.items()}
    assert (18 in rows_left_out(record)) == is_left_out


def test_a_saved_file_and_a_link_hold_the_whole_history():
    found, bench = hills_with(GONE, TIME, BLANK, KEEP, CLIMB), Workbench()
    assert [entry.after_flag for entry in found.decisions] == [True] * 5
    assert saved.reopen(saved.save(found), bench)[1].decisions == found.decisions
    _, linked, notes = follow_link(parse_qs(link_query(found), keep_blank_values=True), bench)
    assert (linked.decisions, notes) == (found.decisions, [])


def test_the_file_of_version_3_keeps_its_history():
    content = (ROOT / "tests" / "data" / "saved" / "version3.json").read_bytes()
    record = saved.reopen(content, Workbench())[1].decisions
    assert [(entry.action, entry.reason) for entry in record] == [
        ("leave out", "an hour too long"),
        ("keep", "as in the paper"),
    ]


def test_a_flat_list_replaces_its_own_kind_and_leaves_the_rest():
    settings = hills_with(TIME, Decision(7, "leave out", reason="bog")).settings
    flat = to_flat(with_flat(settings, {"leave_out": [7, 9], "keep": [2, "3:climb"]}))
    assert (flat["leave_out"], flat["keep"]) == ((7, 9), (2, "3:climb"))
    assert flat["corrections"] == (("18:time", 18.65),)
    assert dict(flat["reasons"]) == {"7": "bog", "18": "an hour too long"}
    assert to_flat(with_flat(settings, {"leave_out": []}))["leave_out"] == ()


def test_a_change_after_a_flag_is_remembered_under_another_response(tmp_path, capsys):
    file = str(tmp_path / "a.json")
    assert main(["analyze", "hills", "--top-k", "1", "--correct", "18=20", "--save", file]) == 0
    capsys.readouterr()
    flags = "--response distance --predictors --threshold 1000 --format json"
    assert main(["analyze", file, *flags.split()]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert (answer["tests"], answer["settings"]["corrections"]) == ([], [["18:time", 20]])
    assert any("after seeing row 18 flagged" in warning for warning in answer["warnings"])


def test_a_blanked_cell_is_missing_in_the_analysis_and_empty_in_the_cleaned_table(tmp_path):
    out, table = tmp_path / "out.csv", pd.read_csv(plhsi.example("hills"))
    flags = ["--blank", "18:time", "2:race", "--keep", "7:time", "--cleaned", str(out)]
    assert main(["screen", "hills", *flags]) == 0
    table.loc[17, "time"], table.loc[1, "race"] = None, None
    pd.testing.assert_frame_equal(pd.read_csv(out), table)
    found = study("hills", blank=["18:time"], sigma=5.0, noise="given")
    exec(python_snippet(found), names := {})
    assert list(found.sample.left_out.index) == list(names["data"].left_out.index) == [18]
    assert not found.result.exact


@pytest.mark.parametrize("change", ["none", "edited", "renamed"])
def test_the_table_that_an_analysis_was_saved_from_is_not_overwritten(change, tmp_path, capsys):
    table, analysis = tmp_path / "a.csv", str(tmp_path / "a.json")
    table.write_bytes(plhsi.example("hills").read_bytes() + b"Mine,3,300,20\n")
    assert main(["screen", str(table), "--save", analysis]) == 0
    if change == "edited":
        table.write_bytes(table.read_bytes() + b"New,4,400,30\n")
    if change == "renamed":
        table = table.rename(tmp_path / "b.csv")
    content = table.read_bytes()
    assert main(["screen", analysis, "--cleaned", str(table)]) == 2
    assert ("would overwrite" in capsys.readouterr().err, table.read_bytes()) == (True, content)
    assert main(["screen", analysis, "--cleaned", str(tmp_path / "cleaned.csv")]) == 0

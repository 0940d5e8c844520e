"""`plhsi screen` gives Python's answer, and every flag that it offers or advises works."""

import argparse
import json
import re

import numpy as np
import pandas as pd
import pytest

import plhsi_engine as plhsi
from plhsi_engine.cli import main, screen


@pytest.fixture
def visits(tmp_path):
    """A group and a date explain the response, and `read` guesses neither as a predictor."""
    rng = np.random.default_rng(3)
    site, days = np.resize(["north", "south", "west"], 60), rng.permutation(60)
    level = 50 + 20 * (site == "south") + days / 2 + rng.normal(size=60)
    level[11] += 9
    table = {"day": pd.Timestamp("2024-01-01") + pd.to_timedelta(days, "D"), "site": site}
    table |= {"dose": rng.uniform(1, 9, 60).round(2), "level": level.round(2)}
    pd.DataFrame(table).to_csv(tmp_path / "visits.csv", index=False)
    return tmp_path / "visits.csv"


def screened(capsys, *words):
    assert main(["screen", *map(str, words), "--format", "json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_python_gives_the_commands_answer(visits, capsys):
    printed, result = screened(capsys, visits), plhsi.screen(plhsi.read(visits))
    assert result.predictors == printed["settings"]["predictors"] == ["day", "site", "dose"]
    frame = result.to_frame()
    assert frame.index.tolist() == [test["row"] for test in printed["tests"]] == [12]
    assert frame["log_pvalue"].tolist() == [test["log_pvalue"] for test in printed["tests"]]
    data = plhsi.read(visits, predictors=result.predictors)
    again = plhsi.analyze(data.X, data.y, rule=plhsi.Scan(), model=result.model)
    pd.testing.assert_frame_equal(again.to_frame(), frame)


def test_named_predictors_and_chosen_rows_are_kept(visits):
    assert plhsi.screen(plhsi.read(visits, predictors=["dose"])).predictors == ["dose"]
    data = plhsi.read(visits)
    south = plhsi.screen(data.only(data.table["site"] == "south"))
    assert (len(south.residuals), south.predictors) == (20, ["day", "dose"])


def test_a_call_that_mixes_the_two_forms_is_refused(visits):
    data = plhsi.read(visits)
    for arguments in (data, data.y), (data.X,), (plhsi.read(visits, log=["dose"]),):
        with pytest.raises(plhsi.InputError, match="screen"):
            plhsi.screen(*arguments)


def test_each_alone_means_every_measured_column(visits, capsys):
    assert screened(capsys, visits, "--each")["settings"]["each"] == ["dose", "level"]


def test_a_given_sigma_is_used(visits, capsys):
    wide, narrow = (screened(capsys, visits, "--sigma", sigma) for sigma in (20, 1))
    assert (wide["settings"]["sigma"], wide["tests"][0]["verdict"]) == (20, "not confirmed")
    assert narrow["tests"][0]["verdict"] == "confirmed"


def test_it_offers_no_flag_that_it_refuses_and_advises_none_that_it_lacks(tmp_path, capsys):
    screen.add_arguments(parser := argparse.ArgumentParser())
    flags = set(re.findall(r"--[a-z-]+", parser.format_usage()))
    assert "--sensitivity" not in flags
    assert set(re.findall(r"--[a-z-]+", parser.format_help())) - {"--help"} <= flags

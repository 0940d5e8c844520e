"""What only a browser shows: results that fill in by themselves, Stop, and the downloads."""

import re

import pandas as pd
import pytest
from playwright.sync_api import expect

from plhsi_engine.simulation import Scenario, simulate


def test_a_run_fills_in_and_stop_keeps_what_is_finished(app):
    app.open("simulate")
    app.choose("simulate_trials", "5,000")
    app.control("simulate_run").get_by_role("button").click()
    app.shows("False alarms")
    app.shows(re.compile(r"Running: [1-9][\d,]* of 10,000 trials"))
    app.control("simulate_stop").get_by_role("button").click()
    app.shows("Stopped:")
    app.settle()

    done = int(re.search(r"Stopped: ([\d,]+)", app.main.inner_text())[1].replace(",", ""))
    trials = pd.read_csv(app.download("simulate_download_trials"))
    rates = pd.read_csv(app.download("simulate_download_rates"))
    assert 0 < done == len(trials) < 10_000
    null = trials[trials["shift"] == 0]
    assert rates["rate"][0] == pytest.approx((null["naive_pvalue"] < 0.05).mean())
    first = simulate(Scenario(), trials=5).pvalues("selective")
    assert list(null["selective_pvalue"][:5]) == pytest.approx(list(first))

    app.go("Paper")
    app.go("Simulate")
    app.shows(f"Stopped: {done:,}")
    app.press("Heavy-tailed")
    app.shows("The settings have changed")
    expect(app.main).not_to_contain_text("False alarms")


def test_a_panel_of_the_paper_reruns_to_its_end(app):
    app.open("paper")
    app.press("False positives")
    app.control("rerun_1_6").get_by_role("button").click()
    app.settle()
    app.choose("paper_trials", "100")
    app.control("paper_run").get_by_role("button").click()
    app.shows("Finished: 500 of 500 trials")
    app.shows("of the rerun's 15 error bars overlap")

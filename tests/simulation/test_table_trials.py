"""The scan and the classical tests, counted by table and held to `analyze`."""

import json
from dataclasses import replace

import numpy as np
import plotly.graph_objects as go
import pytest

import plhsi_engine as plhsi
from plhsi_engine.simulation import LocalProcesses, Rate, Scenario, simulate
from plhsi_engine.simulation.display import figures, listings, wording
from plhsi_engine.simulation.run import Run
from plhsi_engine.simulation.scenario import Cell, scenario_of
from plhsi_engine.simulation.sweeps import Sweep, sweepable
from plhsi_engine.simulation.trials import stream

SCAN = Scenario(p=1, rule=plhsi.Scan(), sigma="estimated")
CLASSICAL = {"studentised": "Bonferroni|Grubbs", "esd": "ESD", "tukey": "Tukey"}


def called_by_analyze(scenario, seed, draw):
    x, y = scenario.draw(stream(seed, draw))
    sigma = 1.0 if scenario.sigma == "known" else None
    result = plhsi.analyze(x, y, rule=plhsi.Scan(scenario.alpha), sigma=sigma)
    tests, others = dict(zip(result.flagged, result.tests, strict=True)), result.second_opinions()
    return {
        "scan": [row for row, test in tests.items() if test.verdict() == "confirmed"],
        "firm": [row for row, test in tests.items() if test.firm()],
    } | {
        method: list(others["row"][others["outlier"] & others["test"].str.contains(name)])
        for method, name in CLASSICAL.items()
    }


@pytest.mark.parametrize(
    "changes",
    [
        {"noise": "heavy-tailed", "alpha": 0.2},
        {"shift": 5, "shifted_rows": 3, "noise": "heavy-tailed"},
        {"shift": -4, "shifted_rows": 2, "sigma": "known", "p": 0},
    ],
    ids=str,
)
def test_every_table_is_counted_as_analyze_judges_it(changes):
    scenario, count = replace(SCAN, **changes), 40
    result = simulate(scenario, trials=count, seed=2)
    summary, frame = result.summary, result.to_frame()
    tables = [called_by_analyze(scenario, 2, draw) for draw in range(count)]
    shifted = scenario.shifted_rows if scenario.shift else 0
    assert summary.draws == summary.tested == count
    assert list(summary.rates) == list(tables[0])
    for method, rate in summary.rates.items():
        found = [sum(row < shifted for row in table[method]) for table in tables]
        false = [sum(row >= shifted for row in table[method]) for table in tables]
        assert (list(frame[f"{method}_found"]), list(frame[f"{method}_false"])) == (found, false)
        assert summary.false_verdicts[method] == Rate(np.count_nonzero(false), count)
        share = np.mean(found) / shifted if shifted else np.count_nonzero(false) / count
        assert rate.value == pytest.approx(share)


def test_rows_that_are_found_together_do_not_shorten_the_interval():
    summary = simulate(replace(SCAN, shift=50, shifted_rows=3), trials=10).summary
    assert summary.rates["scan"].interval() == Rate(10, 10).interval()


def test_the_level_may_be_named_in_the_rule_or_beside_it():
    own, beside = Scenario(rule=plhsi.Scan(0.01)), Scenario(rule=plhsi.Scan(), alpha=0.01)
    assert own == beside == scenario_of(own.settings())
    assert (own.alpha, beside.rule, own.estimator) == (0.01, plhsi.Scan(0.01), plhsi.LAD())


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"estimator": plhsi.Huber(1.0)}, "needs LAD"),
        ({"sigma": "unflagged"}, "no σ from the unflagged rows"),
        ({"two_sided": "absolute"}, "one-sided"),
        ({"rule": plhsi.Scan(0.01), "alpha": 0.05}, "the same level"),
    ],
)
def test_what_does_not_apply_to_the_scan_is_refused(changes, message):
    with pytest.raises(plhsi.InputError, match=message):
        replace(SCAN, **changes)


def test_there_are_no_pvalues_to_ask_for_and_no_cutoff_to_sweep():
    with pytest.raises(plhsi.InputError, match="counted by its verdicts"):
        simulate(SCAN, trials=1).pvalues("scan")
    assert sweepable("lad", "scan", 1.0) == ["n", "p", "shift", "shifted-rows"]
    assert Sweep("n", [30]).scenarios(SCAN) == [replace(SCAN, n=30)]


def test_workers_and_a_stop_give_the_same_tables():
    scenario = replace(SCAN, shift=4)
    alone = simulate(scenario, trials=60)
    with LocalProcesses(1) as workers:
        assert simulate(scenario, trials=60, executor=workers, at_once=3) == alone
    run = Run([alone.cell])
    steps = run.steps()
    next(steps)
    steps.close()
    kept = run.results()[alone.cell].trials
    assert 0 < len(kept) < 60
    assert kept == alone.trials[: len(kept)]


def test_a_sweep_shows_before_all_its_cells_have_tables():
    sweep = Sweep("shift", [3, 5])
    run = Run([Cell(scenario, 5) for scenario in sweep.scenarios(SCAN)])
    next(run.steps())
    summaries = [result.summary for result in run.results().values()]
    assert [summary.tested for summary in summaries] == [5, 0]
    json.dumps([summary.to_dict() for summary in summaries], allow_nan=False)
    assert len(listings.trials_frame(run.results().values())) == 5
    assert wording.accounting(summaries).startswith("5 tables")
    figure = go.Figure(figures.rates_figure(summaries, sweep).to_dict())
    assert figure.layout.yaxis.title.text == "Shifted rows found"
    assert (
        len({c.line.dash for c in figure.data}) == len({c.marker.symbol for c in figure.data}) == 5
    )


def test_heavy_tails_bring_a_warning_and_normal_noise_none():
    normal, heavy = (
        [simulate(replace(SCAN, noise=noise), trials=60).summary]
        for noise in ("normal", "heavy-tailed")
    )
    assert wording.broken_promises(normal) == []
    assert "firm verdicts" in wording.broken_promises(heavy)[0]

"""Steps are redone only when their inputs change, and starting values suit the data."""

import numpy as np
import pandas as pd
import pytest

import plhsi_engine as plhsi
from plhsi_engine.datasets import EXAMPLES
from plhsi_engine.study import Settings, Source, Workbench
from plhsi_engine.study.settings import options
from plhsi_engine.views.answer import figures as data_figures
from plhsi_engine.views.answer.scatter import MOST_POINTS, scatter
from tests.support.problems import dataset
from tests.support.studies import AWKWARD, inputs, study, study_of


@pytest.mark.parametrize("estimator", ["lad", "huber"])
def test_the_rules_slider_and_alpha_do_not_refit(monkeypatch, estimator):
    bench, (source, settings) = Workbench(), inputs("hills", estimator=estimator)
    first = bench.study(source, settings)
    assert isinstance(first.warnings, list)
    scatter(first)
    for loss in plhsi.LAD, plhsi.Huber, plhsi.LeastSquares:
        monkeypatch.setattr(loss, "fit", lambda *_: pytest.fail("refitted"))
    assert bench.study(source, settings.changed(alpha=0.01)).result is first.result
    for changes in {"threshold": 12.0}, {"rule": "top-k", "top_k": 2}:
        found = bench.study(source, settings.changed(**changes))
        assert len(found.verdicts) < len(first.verdicts)
        assert isinstance(found.warnings, list)
        scatter(found)


def test_another_file_of_the_same_name_is_another_analysis():
    bench = Workbench()
    first, second = (
        bench.study(Source("a.csv", inputs(name)[0].content), Settings())
        for name in ("hills", "phones")
    )
    assert (first.response, second.response) == ("time", "calls")


@pytest.mark.parametrize("name", [*EXAMPLES, *AWKWARD])
def test_slider_ranges_hold_the_starting_values(name):
    found = study(name, rule="top-k")
    scales = found.result.event.problem.scales(found.result.event.noise)
    spans = {name: option.range(scales) for name, option in options().items() if option.span}
    assert len(spans) == 7
    for setting, span in spans.items():
        assert 0 < span.low < span.high
        assert (span.high - span.low) / span.step < 200
        if value := getattr(found.settings, setting):
            assert value <= span.high


def test_a_large_table_starts_with_few_flags_and_thinned_plots():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.normal(size=(20_000, 2)), columns=["a", "b"])
    frame.loc[77, "b"] += 9
    found = study_of(frame.to_csv(index=False))
    assert 77 in found.result.flagged
    assert len(found.verdicts) <= 3
    view = scatter(found)
    assert MOST_POINTS / 2 < len(view.drawn) <= MOST_POINTS
    assert np.abs(found.result.residuals[view.drawn]).max() > 3.7
    assert "thinned" in data_figures.thinning_note(found, view)


def test_a_sweep_that_reuses_earlier_ones_equals_a_fresh_one():
    bench, (source, settings) = Workbench(), inputs("stackloss")
    for xi in 3.0, 3.3, 3.0, 40.0, 400.0, 3.1:
        found = bench.study(source, settings.changed(threshold=xi))
        pd.testing.assert_frame_equal(bench.sweep(found), plhsi.sensitivity(found.result))


def test_sensitivity_is_the_analysis_at_each_value():
    X, y = dataset("stackloss")
    fixed = {"estimator": plhsi.LAD(), "sigma": 1.2}
    sweep = plhsi.sensitivity(
        plhsi.analyze(X, y, rule=plhsi.Threshold(2.0), **fixed), [1.5, 2, 4, 50]
    )
    assert set(sweep["setting"]) == {1.5, 2, 4}
    for xi, lines in sweep.groupby("setting"):
        expected = plhsi.analyze(X, y, rule=plhsi.Threshold(xi), **fixed).to_frame()
        assert lines["row"].tolist() == expected.index.tolist()
        assert lines["pvalue"].tolist() == expected["pvalue"].tolist()

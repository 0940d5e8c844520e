"""What the lesson's texts, questions and readings say, held to the engine's public answers."""

import re

import numpy as np
import pytest
from scipy import stats

import plhsi_engine as plhsi
from plhsi_engine.common.formatting import format_p
from plhsi_engine.lesson import STEPS, remedy, samples, three_fits
from plhsi_engine.lesson.samples import HUBER, RULE, X
from plhsi_engine.lesson.steps import (
    bonferroni,
    inversion,
    leverage_point,
    many_columns,
    many_tries,
    power,
    robust_fits,
    truncated_normal,
    wrong_sigma,
)
from plhsi_engine.simulation import Rate


def views(key):
    step = STEPS[key]
    return {position: step.view(position) for position in step.control.positions}


def reading(key, position):
    return STEPS[key].read(STEPS[key].view(position))


def analyzed(draw, k, sigma=1.0):
    x, y = draw.x[:, None], draw.problem.y
    return plhsi.analyze(x, y, estimator=plhsi.LAD(), rule=plhsi.TopK(k), sigma=sigma)


def on_the_line(z, **more):
    y = samples.observed().path.response(z)
    return plhsi.analyze(X[:, None], y, estimator=HUBER, rule=RULE, sigma=1.0, **more)


def fits_five_percent(rate):
    low, high = rate.interval(0.99)
    return low < 0.05 < high


def test_least_squares_follows_the_row_and_the_robust_fits_stop():
    lifted = views("1")
    hat = 1 / len(X) + (X[robust_fits.LIFTED_ROW] - X.mean()) ** 2 / ((X - X.mean()) ** 2).sum()
    for lift, view in lifted.items():
        assert view.drift("Least squares") == pytest.approx(hat * lift)
        if abs(lift) >= 3:
            for fit in "LAD", "Huber":
                assert view.drift(fit) == pytest.approx(
                    lifted[np.sign(lift) * 3].drift(fit), abs=1e-6
                )
                assert abs(view.drift(fit)) < 0.6 * abs(view.drift("Least squares"))
            assert list(np.flatnonzero(view.now.flagged)) == [robust_fits.LIFTED_ROW]
    at_rest = [lifted[0].now.fitted(fit) for fit in three_fits.FITS]
    assert np.ptp(at_rest, axis=0).max() < 0.4
    assert f"least squares has followed it by **{hat * 8:.2f}**" in reading("1", -8.0)


@pytest.mark.parametrize("fit", three_fits.FITS)
def test_each_drawn_loss_is_the_one_that_its_fit_minimises(fit):
    residuals = robust_fits.lifted(6.0).now.residuals[fit]
    for level, slope in np.random.default_rng(0).normal(scale=0.02, size=(50, 2)):
        nudged = residuals + level + slope * (X - X.mean())
        assert robust_fits.loss(fit, nudged).sum() > robust_fits.loss(fit, residuals).sum()


def test_the_extreme_rows_pvalues_pile_up_and_a_named_rows_do_not():
    view = STEPS["2"].view(samples.SETS)
    assert view.extreme.small.value == pytest.approx(1 - 0.95**20, abs=0.1)
    assert view.extreme.counts[0] == view.extreme.small.hits == view.extreme.counts.max()
    assert stats.kstest(view.in_advance.values, "uniform").pvalue > 0.01
    assert fits_five_percent(view.in_advance.small)


@pytest.mark.parametrize("count", [1, 2, 37, 500])
def test_the_latest_data_set_is_the_one_that_was_tested(count):
    view, result = STEPS["2"].view(count), analyzed(samples.pure_noise(count - 1), 1)
    assert view.extreme.counts.sum() == count
    assert view.row == result.flagged[0] == np.abs(view.y - view.fitted).argmax()
    assert f"is {format_p(result.tests[0].log_naive_pvalue)}. " in STEPS["2"].read(view)


def test_bonferroni_keeps_its_promise_and_loses_ever_more_outliers():
    found = []
    for view in views("3").values():
        assert view.passing(view.noise, "naive").interval()[0] > 0.1
        assert view.passing(view.noise, "bonferroni").interval()[0] < 0.05
        assert view.passing(view.outliers, "naive").value > 0.9
        found.append(view.passing(view.outliers, "bonferroni").value)
    assert found == sorted(found, reverse=True)
    assert found[0] > 0.75
    assert max(found[2:]) < 0.5


@pytest.mark.parametrize("k", [1, 3, 5])
def test_a_row_clears_a_hurdle_when_the_engines_pvalue_is_small(k):
    view = bonferroni.hurdles(k)
    noise = [analyzed(samples.pure_noise(number), k).tests[0] for number in range(25)]
    first = (analyzed(samples.with_outlier(number), k).tests[0] for number in range(25))
    for distances, tests in (
        (view.noise, noise),
        (view.outliers, [t for t in first if t.index == 0]),
    ):
        for distance, test in zip(distances, tests, strict=False):
            assert distance == pytest.approx(abs(test.statistic) / test.std_error)
            assert (distance > view.hurdle("naive")) == (test.naive_pvalue < 0.05)
            assert (distance > view.hurdle("bonferroni")) == (test.bonferroni_pvalue < 0.05)


def test_every_z_shows_what_a_fit_from_scratch_gives():
    for z, view in views("4").items():
        again = plhsi.detect(X[:, None], view.now.y, estimator=HUBER, rule=RULE)
        flagged, said = set(again.flagged), STEPS["4"].read(view)
        assert flagged == set(np.flatnonzero(view.now.flagged)) <= {samples.OTHER, samples.TESTED}
        assert ("inside" in said) == (len(flagged) == 2) == (z in view.region)
        assert ("the ringed row is no longer" in said) == (samples.TESTED not in flagged)
        assert ("the leftmost row is no longer" in said) == (samples.OTHER not in flagged)
        drawn = [np.interp(z, view.corners, path) for path in view.paths.T]
        assert drawn == pytest.approx(again.residuals, abs=1e-6)


def test_the_region_is_as_the_texts_describe_it():
    test = samples.observed()
    assert test.statistic == pytest.approx(samples.SLIDE.start, abs=0.05)
    assert sum(abs(end.z) < samples.SLIDE.high for end in test.region_ends) == 3
    assert len(test.region) == len(samples.in_view()) + 1 == 3
    assert list(test.region.contains([-7, -4, 2])) == [False, True, False]
    assert list(on_the_line(-7).flagged) == [samples.TESTED]


def test_the_shaded_tail_is_half_the_pvalue_of_a_curve_of_area_one():
    cuts = views("5a")
    for z, view in cuts.items():
        whole, tail = (
            sum(np.trapezoid(10**y, x) for x, y in parts)
            for parts in (view.curves.truncated, view.curves.tail)
        )
        assert view.test.statistic == pytest.approx(z)
        assert view.curves.tail[0][0][0] == pytest.approx(z)
        assert whole == pytest.approx(1, rel=0.01)
        assert 2 * tail == pytest.approx(view.test.pvalue, rel=0.01)
    assert cuts[3.0].test.naive_pvalue < 0.05 < cuts[3.0].test.pvalue
    assert cuts[truncated_normal.CUT.high].test.pvalue < 0.05


def test_the_same_noise_has_uniform_selective_pvalues():
    view = truncated_normal.cut(3.0)
    assert view.naive.values == pytest.approx(STEPS["2"].view(samples.SETS).extreme.values)
    assert stats.kstest(view.selective.values, "uniform").pvalue > 0.01
    assert fits_five_percent(view.selective.small)


def test_the_interval_is_the_shifts_not_rejected_and_is_longest_at_the_far_left():
    ratios = {}
    for z, view in views("5b").items():
        if view.test is None:
            assert samples.TESTED not in on_the_line(z).flagged
            assert "no interval" in STEPS["5b"].read(view)
            continue
        (low, high), shifts = view.test.confidence_interval(), inversion.SHIFTS
        assert shifts[0] < low < high < shifts[-1]
        assert list(view.pvalues["selective"] >= 0.05) == list((low <= shifts) & (shifts <= high))
        ratios[z] = (high - low) / np.ptp(view.test.naive_interval())
        assert f"{ratios[z]:.1f} times" in STEPS["5b"].read(view)
    assert ratios[inversion.INVERT.low] > 3
    assert max(ratios, key=ratios.get) < inversion.INVERT.low + 0.5
    assert max(ratios[-2.3], ratios[2.8]) < 1.1


def test_the_outline_passes_through_the_engines_intervals():
    for z, limits in inversion.inverted(4.0).outlines["selective"]:
        for k in 0, 20, 50:
            expected = on_the_line(z[k]).tests[-1].confidence_interval()
            assert (limits[k], limits[-1 - k]) == pytest.approx(expected, abs=1e-6)


def test_all_three_tests_are_honest_and_each_has_less_power_than_the_last():
    selective, signs, rounded = (test.power for test in power.powers(0.0).tests.values())
    assert [selective[0], signs[0], rounded[0]] == pytest.approx([0.05] * 3)
    assert (selective[1:] > signs[1:]).all()
    assert (signs[1:] > rounded[1:]).all()
    assert re.findall(r"\d+%", reading("6", 0.0)) == ["5%"] * 3


@pytest.mark.parametrize(("name", "conditioning"), [("selective", "flagged"), ("signs", "signs")])
def test_the_solid_stretches_end_where_the_engines_pvalue_is_alpha(name, conditioning):
    region, rejecting = samples.observed().region, power.powers(0.0).tests[name].rejecting
    edges = [z for z in np.ravel(list(rejecting)) if region.contains([z - 1e-6, z + 1e-6]).all()]
    for z in edges[:-1]:
        assert on_the_line(z, conditioning=conditioning).tests[-1].pvalue == pytest.approx(0.05)
    assert len(edges) > 2
    for z in -5.5, -3.0, 3.0, 4.0, 6.0:
        pvalue = on_the_line(z, conditioning=conditioning).tests[-1].pvalue
        assert (pvalue < 0.05) == (z in rejecting)


@pytest.mark.parametrize("shift", [0.0, 2.0, 4.0, 7.0])
def test_the_power_is_the_chance_of_the_solid_stretches(shift):
    view, test = power.powers(shift), samples.observed()

    def chance(intervals):
        return np.diff(stats.norm.cdf(list(intervals), shift, test.std_error)).sum()

    for name, conditioned in view.tests.items():
        assert view.power(name) == pytest.approx(
            chance(conditioned.rejecting) / chance(test.region)
        )


def test_sigma_from_the_unflagged_rows_is_too_small_and_the_default_is_not():
    known, unflagged, estimated, _ = views("7a").values()
    assert unflagged.sigmas.max() < 1
    assert unflagged.pvalues.small.value > 0.25
    assert estimated.typical == pytest.approx(1, abs=0.05)
    assert fits_five_percent(known.pvalues.small)
    assert fits_five_percent(estimated.pvalues.small)
    default = analyzed(samples.pure_noise(0), wrong_sigma.FLAGGED_ROWS, sigma=None)
    assert estimated.pvalues.values[:5] == pytest.approx([test.pvalue for test in default.tests])


def scanned(draw):
    return plhsi.analyze(draw.x[:, None], draw.problem.y, rule=plhsi.Scan())


def test_the_step_on_noise_ends_with_the_scan_which_holds_its_level_without_sigma():
    *_, view = views("7a").values()
    draws = [samples.pure_noise(k) for k in range(remedy.SCAN_SETS)]
    results = [scanned(draw) for draw in draws]
    false = sum("confirmed" in [test.verdict() for test in result.tests] for result in results)
    assert view.normal == Rate(false, len(draws))
    assert fits_five_percent(view.normal)
    assert f"**{false} of {len(draws)} " in reading("7a", "scan")
    assert list(view.pvalues.values) == [min(t.pvalue for t in r.tests) for r in results]
    assert stats.kstest(view.pvalues.values, "uniform").pvalue > 0.01
    for draw, result, scatter in zip(draws[:30], results, view.sigmas, strict=False):
        x, y = np.delete(draw.x, result.flagged), np.delete(draw.problem.y, result.flagged)
        squares = np.polyfit(x, y, 1, full=True)[1][0]
        assert scatter == pytest.approx(np.sqrt(squares / (len(y) - 2)))


def test_firm_verdicts_guard_against_heavy_tails_and_miss_most_moderate_outliers():
    view = STEPS["7a"].view("scan")
    tables = [scanned(samples.heavy_noise(k)).tests for k in range(remedy.SCAN_SETS)]
    assert view.heavy.hits == sum("confirmed" in [t.verdict() for t in tests] for tests in tables)
    assert view.firm.hits == sum(any(t.firm() for t in tests) for tests in tables)
    assert view.heavy.interval()[0] > 0.2
    assert fits_five_percent(view.firm)
    said = re.findall(r"(\d+)%", reading("7a", "scan"))[-2:]
    assert said == [f"{100 * rate.value:.0f}" for rate in (view.heavy, view.firm)]
    shifted = [scanned(samples.with_outlier(k)).tests[0] for k in range(60)]
    assert sum(test.firm() for test in shifted) < len(shifted) / 4


def test_far_enough_out_the_row_captures_the_fits_and_loses_its_flag():
    placed = views("7b")
    flags = [bool(view.now.flagged[-1]) for view in placed.values()]
    assert flags == sorted(flags, reverse=True)
    assert placed[leverage_point.PLACE.start].now.flagged[-1]
    for view, flagged in zip(placed.values(), flags, strict=True):
        assert view.error > 0 > view.now.residual("Huber")
        assert ("not flagged" in STEPS["7b"].read(view)) != flagged
        assert flagged or view.now.flagged.any()
    assert not flags[-1]
    assert max(abs(placed[50].now.residual(fit)) for fit in ("LAD", "Huber")) < 1


def test_each_setting_keeps_its_promise_and_the_best_of_them_does_not():
    view = many_tries.retried(6)
    assert all(view.alone(k).interval()[0] < 0.05 for k in range(1, 7))
    assert view.by(6).interval()[0] > 0.05
    assert view.by(1) == view.alone(1)
    assert view.by(6) == Rate(len(set(np.nonzero(view.alarms)[0])), samples.FEW_SETS)
    for number, k in np.argwhere(view.alarms)[:5]:
        tests = analyzed(samples.pure_noise(int(number)), int(k) + 1).tests
        assert min(test.holm_pvalue for test in tests) < 0.05


def test_resisting_leverage_keeps_the_flag_that_the_plain_fit_loses():
    far = leverage_point.placed(50)
    assert not far.now.flagged[far.now.row]
    for fit in leverage_point.remedies().values():
        assert list(np.flatnonzero(fit.flagged)) == [fit.row]
    assert -leverage_point.remedies()[50].residual("Remedy") == pytest.approx(far.error, rel=0.2)
    assert "The remedy still flags the ringed row." in leverage_point.STEP.read(far)


def confirms(column, alpha):
    tests = plhsi.analyze(None, column, rule=plhsi.Scan(alpha)).tests
    return "confirmed" in [test.verdict() for test in tests]


def test_false_verdicts_add_up_over_the_columns_unless_they_share_alpha():
    for columns, view in views("8").items():
        low, high = view.now.each.interval(0.99)
        assert low < 1 - 0.95**columns < high
        assert fits_five_percent(view.now.shared)
    one, widest = (many_columns.searched(columns).now for columns in (1, 40))
    assert one.each == one.shared
    assert widest.each.value > 0.8
    said = re.findall(r"\*\*(\d+) of 100\*\*", reading("8", 40))
    assert said == [str(widest.each.hits), str(widest.shared.hits)]


def test_the_tables_counted_are_those_in_which_the_scan_at_that_level_confirms_a_row():
    columns = 6
    tables = [samples.clean_table(number, columns) for number in range(samples.FEW_SETS)]
    now = many_columns.searched(columns).now
    for rate, alpha in (now.each, 0.05), (now.shared, 0.05 / columns):
        assert rate.hits == sum(any(confirms(y, alpha) for y in table) for table in tables)
    assert now.each.hits > now.shared.hits > 0


def test_the_drawn_table_has_false_verdicts_at_alpha_and_none_once_it_is_shared():
    table, pvalues = samples.clean_table(0, 40), many_columns.first_table()
    assert list(pvalues <= 0.05) == [confirms(column, 0.05) for column in table]
    assert 0.05 / 40 < pvalues.min() < 0.05


def test_one_clean_table_of_forty_columns_in_three_has_a_pvalue_of_a_hundredth():
    low, high = Rate(int((many_columns.small_pvalues() <= 0.01).any(axis=1).sum()), 100).interval()
    assert low < 1 / 3 < high


def test_sharing_alpha_asks_an_outlier_to_lie_farther_out():
    columns, first = samples.clean_table(1, 40), np.arange(samples.MODEL.n) == 0

    def found(shift, alpha):
        return sum(confirms(column + shift * first, alpha) for column in columns)

    assert found(5, 0.05 / 40) < found(5, 0.05) <= found(9, 0.05 / 40)

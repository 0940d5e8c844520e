"""The parts that suit a model to its column, against SciPy, statsmodels and invariances."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats

import plhsi_engine as plhsi
from benchmarks import suiting
from plhsi_engine import Model, Scan
from plhsi_engine.analysis.crosscheck import check_region
from plhsi_engine.analysis.slips import SlipFinder
from plhsi_engine.model.rounding import grid_of
from plhsi_engine.model.scales import Unskewed
from plhsi_engine.model.tails import fit_tails
from tests.support.problems import ROOT

FILES = ROOT / "tests" / "data" / "columns"


def screened(name, **options):
    return plhsi.screen(plhsi.read(FILES / name, **options))


def confirmed(result):
    return result.to_frame().query("verdict == 'confirmed'").index.tolist()


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        *((f"{name}.csv", []) for name in ("low_counts", "likert_ceiling", "ratings")),
        *((f"{name}.csv", []) for name in ("detection_limit", "stuck_sensor")),
        ("skewed_whole_numbers.csv", []),
        ("mostly_zeros.csv", [41]),
        ("outlier_in_incomplete_row.csv", [11]),
        ("exact_rule.csv", [6, 21]),
        ("spss_weight.sav", [12]),
        ("nominal_codes.sav", [20]),
    ],
)
def test_screen_on_columns_that_are_far_from_normal(name, rows):
    assert confirmed(screened(name)) == rows


@pytest.mark.parametrize("name", ["mixed_units.csv", "thirty_in_a_hundred.csv"])
def test_two_groups_are_a_fault(name):
    assert screened(name).faults[0].kind == "two groups"


@pytest.mark.parametrize("kind", ["lognormal, 70% at a limit", "ratings", "counts, mean 0.4"])
def test_piles_and_counts_make_few_outliers(kind):
    assert suiting.false_rate(suiting.CLEAN[kind], 60, 40) <= 0.1


def test_rows_in_a_pile_are_set_aside_and_positions_stay_the_callers():
    y = np.append(np.zeros(20), np.random.default_rng(0).normal(50, 2, 20))
    y[30] = 90
    result = plhsi.analyze(None, y, rule=Scan(), model=Model(piles=[0]))
    (test,), (alone,) = result.tests, plhsi.analyze(None, y[20:], rule=Scan()).tests
    assert (result.confirmed.tolist(), test.index, test.name) == ([30], 30, "row 31 (index 30)")
    assert (test.log_pvalue, test.observed) == (pytest.approx(alone.log_pvalue), 90)
    assert np.isnan(result.residuals).tolist() == (y == 0).tolist()


def test_a_row_with_a_gap_is_judged_as_by_the_smaller_model():
    rng = np.random.default_rng(0)
    a = rng.normal(size=1500)
    X = pd.DataFrame({"a": a, "b": a + rng.normal(size=1500)})
    y = X["a"] + 3 * X["b"] + rng.normal(size=1500)
    y[0], X.loc[0, "b"] = 60, np.nan
    (test,) = plhsi.analyze(X, y, rule=Scan(), model=Model(gaps=True)).tests
    smaller = sm.OLS(y[1:], sm.add_constant(a[1:])).fit()
    assert test.expected == pytest.approx(smaller.predict([1, a[0]])[0], abs=0.1)
    assert test.std_error == pytest.approx(np.sqrt(smaller.scale), rel=0.05)
    X.loc[0, "b"] = 1e6
    (doubted,) = plhsi.analyze(X, y, rule=Scan(), model=Model(doubted=[(0, "b")])).tests
    assert doubted.statistic == pytest.approx(test.statistic)


def test_a_gap_is_refused_unless_the_model_allows_it():
    X = pd.DataFrame({"a": [1, np.nan, 3, 4, 5, 7], "b": [2.0, 1, 5, 3, 8, 1]})
    for model in Model(), Model(doubted=[(0, "b")]), Model(extrapolation=True):
        with pytest.raises(plhsi.InputError, match="a is missing"):
            plhsi.analyze(X, X["b"] ** 2, model=model)


def test_a_slip_in_a_predictor_makes_no_outlier_under_extrapolation():
    x = np.linspace(10, 20, 200)
    y = 2 * x + np.random.default_rng(0).normal(size=200)
    x[50] *= 10
    found = [
        plhsi.analyze(x, y, rule=Scan(), model=Model(extrapolation=on)) for on in (False, True)
    ]
    assert [result.confirmed.tolist() for result in found] == [[50], []]


def test_whole_numbers_as_groups_are_the_same_as_text():
    X, y = suiting.small_groups(np.random.default_rng(0), 9)
    codes = pd.DataFrame({"group": X["group"].map(ord).astype(float) - 96})
    as_text = plhsi.analyze(X, y, rule=Scan()).to_frame()
    as_groups = plhsi.analyze(codes, y, rule=Scan(), model=Model(groups=["group"])).to_frame()
    pd.testing.assert_frame_equal(as_groups, as_text)


def test_names_and_signs_have_no_say_under_even_ties():
    rng, changed = np.random.default_rng(0), {False: 0, True: 0}
    for _ in range(20):
        X, y = suiting.small_groups(rng, 4.5)
        forms = (X, y), (X.replace("a", "z"), y), (X, -y)
        for even in changed:
            results = [plhsi.analyze(*f, rule=Scan(), model=Model(even_ties=even)) for f in forms]
            changed[even] += np.ptp([result.tests[0].log_pvalue for result in results]) > 1e-6
    assert changed[True] == 0 < changed[False]
    first, second = (screened(f"even_groups{end}.csv") for end in ("", "_renamed"))
    assert confirmed(first) == confirmed(second)


@pytest.mark.parametrize("df", [3, 6, 1000])
def test_fitted_tails_are_near_scipys(df):
    noise = stats.t.rvs(df, size=6000, random_state=1)
    assert 1 / fit_tails(np.abs(noise)) == pytest.approx(
        1 / stats.t.fit(noise, floc=0)[0], abs=0.03
    )


def test_only_fitted_tails_make_a_six_sigma_value_firm():
    y = np.append(stats.norm.ppf(np.linspace(0.005, 0.995, 200)), 6)
    tests = [
        plhsi.analyze(None, y, rule=Scan(), model=Model(tails=t)).tests[0]
        for t in ("fixed", "fitted")
    ]
    assert [test.firm() for test in tests] == [False, True]
    assert tests[0].log_pvalue == tests[1].log_pvalue


def test_the_unskewed_scale_mirrors_inverts_and_has_its_slope():
    y = np.random.default_rng(0).lognormal(0, 0.7, 300)
    scale, mirrored = Unskewed().fitted_to(y), Unskewed().fitted_to(5 - y)
    probes = np.array([-30, 0.01, 1, 4, 900])
    assert abs(stats.skew(scale.forward(y))) < 0.3
    assert mirrored.forward(5 - probes) == pytest.approx(-scale.forward(probes))
    assert scale.back(scale.forward(probes)) == pytest.approx(probes)
    slope = (scale.forward(probes + 1e-6) - scale.forward(probes - 1e-6)) / 2e-6
    assert np.exp(scale.log_slope(probes)) == pytest.approx(slope, rel=1e-4)


@pytest.mark.parametrize(
    ("step", "as_stored"), [(1, float), (0.01, float), (5, float), (0.1, np.float32)]
)
def test_the_recording_step_is_read_off_the_values(step, as_stored):
    values = (np.random.default_rng(0).integers(20, 900, 80) * step).astype(as_stored).astype(float)
    values[3] /= 7
    assert grid_of(values).step == pytest.approx(step)


def test_a_value_singled_out_by_its_digits_gets_the_t_test_of_its_row():
    y = np.random.default_rng(2).normal(50, 12, 59).round()
    y[4] = 5.3
    (test,) = plhsi.analyze(None, y, rule=Scan(), model=Model(rounding=True)).tests
    t = stats.ttest_ind(np.delete(y, 4), y[4:5]).statistic
    at_the_median = t * (1 - (np.median(y) - y[4]) / (np.delete(y, 4).mean() - y[4]))
    given_its_side = stats.t.sf(t, 57) / stats.t.sf(at_the_median, 57)
    assert test.by_digits
    assert test.adjusted_pvalue == pytest.approx(2 * given_its_side)
    checked = check_region(test, test.statistic * np.linspace(-1, 2, 8))
    assert (set(checked["outcome"]), set(checked["in_region"])) == ({"agrees"}, {True, False})


@pytest.mark.parametrize(("far", "hints"), [(170, [17.0]), (173, [])])
def test_a_hint_is_a_value_that_the_column_could_hold(far, hints):
    counts = pd.DataFrame(
        {"insects": [*np.random.default_rng(0).poisson(17, 30), far]}, dtype=float
    )
    result = plhsi.analyze(None, counts["insects"], rule=Scan())
    slips = SlipFinder(result, counts, "insects").at(30, 30)
    assert [slip.values["insects"] for slip in slips if slip.kind == "factor"] == hints


@pytest.mark.parametrize("last", ["id", "year", "se", "survey_weight", "block"])
def test_screen_guesses_a_measured_response(tmp_path, last):
    rng = np.random.default_rng(0)
    values = {"id": rng.permutation(24), "year": rng.integers(1990, 2020, 24)}
    values |= {"block": np.resize([1, 2, 3], 24)}
    table = pd.DataFrame({"yield": rng.normal(size=24), last: values.get(last, rng.random(24))})
    table.to_csv(tmp_path / "t.csv", index=False)
    result = plhsi.screen(plhsi.read(tmp_path / "t.csv"))
    assert result.observed == pytest.approx(table["yield"].to_numpy())


def test_even_ties_leave_a_unique_huber_fit_as_it_is():
    data = plhsi.read(plhsi.example("hills"), response="time")
    settings = {"estimator": plhsi.Huber(1.0), "rule": plhsi.TopK(10), "sigma": 4.5}
    usual, even = (
        plhsi.analyze(data.X, data.y, model=Model(even_ties=on), **settings) for on in (False, True)
    )
    assert even.to_frame()["log_pvalue"].tolist() == pytest.approx(
        usual.to_frame()["log_pvalue"].tolist(), rel=1e-6
    )


def test_a_gross_slip_beside_a_distant_pile_does_not_choose_the_scale():
    y = np.r_[np.zeros(8), np.random.default_rng(0).normal(70, 3, 31).round(1), 705]
    result = plhsi.screen(None, y)
    assert [(test.index, test.firm()) for test in result.tests] == [(39, True)]

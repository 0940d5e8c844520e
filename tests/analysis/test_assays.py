"""Assays: their recognition, their parameters against SciPy and published values, and ROUT."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import plhsi_engine as plhsi
from plhsi_engine.report.document import html_report
from plhsi_engine.views.answer.figures import fit_figure
from plhsi_engine.views.answer.scatter import scatter
from tests.support.commands import answer, written
from tests.support.studies import SCREENED, study, study_of

DOSES = np.repeat([0, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100], 3)
TIMES = np.repeat([0.0, 2, 4, 6, 9, 12, 18, 24, 36, 48], 3)
BAD = 16


def logistic(x, log_ec50, log_slope, bottom, top):
    return bottom + (top - bottom) / (1 + (x / np.exp(log_ec50)) ** np.exp(log_slope))


def sigmoid(x, midpoint, log_slope, bottom, top):
    return bottom + (top - bottom) / (1 + np.exp(-np.exp(log_slope) * (x - midpoint)))


def michaelis_menten(x, log_km, vmax):
    return vmax * x / (np.exp(log_km) + x)


def exponential(x, log_half_life, start, plateau):
    return plateau + (start - plateau) * 0.5 ** (x / np.exp(log_half_life))


def falling(log_slope):
    return -np.exp(log_slope)


# The dose's name and values, the curve, its true arguments, and the parameter that each gives.
CURVES = {
    "logistic": (
        ("dose", DOSES, logistic, [0.0, 0.2, 10, 100]),
        {"EC50": np.exp, "Hill slope": falling, "bottom": np.array, "top": np.array},
    ),
    "sigmoid": (
        ("log_M", np.repeat(np.arange(-9, -4, 0.5), 3), sigmoid, [-7.0, 1.0, 10, 100]),
        {"midpoint": np.array, "slope": np.exp, "bottom": np.array, "top": np.array},
    ),
    "michaelis-menten": (
        ("substrate", TIMES, michaelis_menten, [2.0, 100]),
        {"Km": np.exp, "Vmax": np.array},
    ),
    "exponential": (
        ("time", TIMES, exponential, [2.0, 100, 15]),
        {"half-life": np.exp, "start": np.array, "plateau": np.array},
    ),
}


def noisy(mean, seed=0):
    return mean + 2 * np.random.default_rng(seed).normal(size=len(mean))


def spoilt(key="logistic"):
    name, x, curve, truth = CURVES[key][0]
    y = noisy(curve(x, *truth))
    y[BAD] += 25
    return pd.DataFrame({name: x, "y": y})


def parameters(frame, **settings):
    found = study_of(frame.to_csv(index=False), **settings).cleaned.parameters
    return {each.title: each for each in found}


def by_scipy(curve, x, y, start, **more):
    """Each argument's estimate and 95% interval, of shape (arguments, 3)."""
    best, covariance = optimize.curve_fit(curve, x, y, start, xtol=1e-13, ftol=1e-13, **more)
    df = np.inf if more.get("absolute_sigma") else len(y) - len(start)
    half = stats.t.ppf(0.975, df) * np.sqrt(np.diag(covariance))
    return best[:, None] + half[:, None] * [0, -1, 1]


def assert_same(found, way, expected, key="logistic"):
    for (name, convert), line in zip(CURVES[key][1].items(), expected, strict=False):
        value, *ends = convert(line)
        assert getattr(found[name], way) == pytest.approx([value, *sorted(ends)], rel=1e-4)


@pytest.mark.parametrize("key", CURVES)
def test_screen_finds_the_equation_and_the_bad_well_and_gives_scipys_parameters(key):
    name, x, curve, truth = CURVES[key][0]
    frame = spoilt(key)
    screened = study_of(frame.to_csv(index=False), **SCREENED)
    assert screened.model.assay == (key, name)
    assert screened.result.confirmed.tolist() == [BAD]
    assert screened.result.faults == ()
    found, kept = {p.name: p for p in screened.cleaned.parameters}, frame.index != BAD
    assert_same(found, "all_rows", by_scipy(curve, x, frame["y"], truth), key)
    assert_same(found, "usual", by_scipy(curve, x[kept], frame["y"][kept], truth), key)
    # So clear an outlier leaves next to nothing to correct for.
    for each in found.values():
        width = each.usual.high - each.usual.low
        assert each.corrected == pytest.approx(each.usual, abs=0.1 * width)


def test_a_log_scale_applies_to_the_curve_too():
    frame = spoilt()
    expected = by_scipy(
        lambda *a: np.log(logistic(*a)), DOSES, np.log(frame["y"]), [0.0, 0.2, 10, 100]
    )
    assert_same(parameters(frame, assay=("logistic", "dose"), logged=("y",)), "all_rows", expected)


def test_given_standard_errors_weight_the_fit_and_set_the_intervals():
    errors = np.linspace(3, 1, len(DOSES))
    frame = spoilt().assign(error=errors)
    given = {"noise": "column", "sigma_column": "error", "spread": "sigma", "response": "y"}
    found = parameters(frame, assay=("logistic", "dose"), predictors=("dose",), **given)
    weights = {"sigma": errors, "absolute_sigma": True}
    assert_same(
        found, "all_rows", by_scipy(logistic, DOSES, frame["y"], [0, 0, 10, 100], **weights)
    )


def test_the_parameters_allow_for_another_predictor():
    z = np.random.default_rng(1).normal(size=len(DOSES)) + 3
    frame = spoilt().assign(z=z, y=lambda made: made["y"] + 4 * z)
    expected = by_scipy(
        lambda x, *a: logistic(x, *a[:4]) + a[4] * z, DOSES, frame["y"], [0.0, 0.2, 10, 100, 4]
    )
    found = parameters(frame, assay=("logistic", "dose"), response="y", predictors=("dose", "z"))
    assert_same(found, "all_rows", expected)


def test_puromycin_has_the_parameters_of_bates_and_watts():
    conc = np.repeat([0.02, 0.06, 0.11, 0.22, 0.56, 1.10], 2)
    rate = [76, 47, 97, 107, 123, 139, 159, 152, 191, 201, 207, 200]
    found = parameters(
        pd.DataFrame({"conc": conc, "rate": rate}), assay=("michaelis-menten", "conc")
    )
    vmax, km = found["Vmax"].all_rows, found["Km"].all_rows
    assert (round(vmax.value, 1), round(km.value, 5)) == (212.7, 0.06412)
    assert (vmax.high - vmax.value) / stats.t.ppf(0.975, 10) == pytest.approx(6.947, abs=1e-3)


def test_ryegrass_has_the_parameters_of_the_r_package_drc():
    values = [each.all_rows.value for each in study("ryegrass").cleaned.parameters]
    assert values == pytest.approx([3.058, -2.982, 0.4814, 7.793], rel=5e-4)


def compounds():
    means = {
        "active": logistic(DOSES, 0, 0.2, 10, 100),
        "inactive": np.full(len(DOSES), 100.0),
        "sudden": np.where(DOSES < 2, 100.0, 10.0) + 3 * np.isin(DOSES, 1) - 3 * np.isin(DOSES, 3),
        "weak": logistic(DOSES, 2, 0.2, 10, 100),
    }
    frames = [
        pd.DataFrame({"drug": name, "dose": DOSES, "y": noisy(mean, seed)})
        for seed, (name, mean) in enumerate(means.items())
    ]
    frames.append(pd.DataFrame({"drug": "vehicle", "dose": 0.0, "y": [99.0, 101.0, 100.5]}))
    frame = pd.concat(frames, ignore_index=True)
    frame.loc[BAD, "y"] += 25
    return frame


def test_each_compound_gets_a_curve_and_those_that_fail_give_way(tmp_path):
    said = answer("screen", written(compounds(), tmp_path), "--coefficients")
    assert said["model"]["assay"] == ["logistic", "dose", "drug"]
    assert [test["row"] for test in said["tests"] if test["verdict"] == "confirmed"] == [BAD + 1]
    why = said["model"]["why"]
    assert "drug inactive followed dose no better than a level line" in why
    assert "drug sudden did not converge, since the data do not settle the Hill slope" in why
    assert "drug vehicle had too few doses" in why
    ec50 = {p["curve"]: p["usual"] for p in said["parameters"] if p["name"] == "EC50"}
    assert list(ec50) == ["drug active", "drug weak"]
    for found, truth in zip(ec50.values(), np.exp([0, 2]), strict=True):
        assert found["statistic"] == pytest.approx(truth, rel=0.1)


def test_groups_that_are_screened_apart_agree_on_a_curve(tmp_path):
    frame = compounds().query("drug in ('active', 'weak')")
    said = answer("screen", written(frame, tmp_path), "--by drug")
    assert said["settings"]["assay"] == ["logistic", "dose"]


def test_proofread_blames_the_well():
    found = plhsi.proofread(spoilt()).to_frame()
    assert found[["row", "column"]].to_numpy().tolist() == [[BAD, "y"]]
    assert found["expected"].iloc[0] == pytest.approx(55, abs=2)


def test_a_wild_well_neither_moves_the_curve_nor_hides_another():
    frame = spoilt()
    frame.loc[28, "y"] = 1e6
    screened = study_of(frame.to_csv(index=False), **SCREENED)
    assert screened.result.confirmed.tolist() == [BAD, 28]
    assert screened.cleaned.parameters[0].usual.value == pytest.approx(1, rel=0.1)


@pytest.mark.parametrize(
    "mean",
    [3 + DOSES, np.full(len(DOSES), 50.0), 50 + 40 * np.sin(np.arange(10.0)).repeat(3)],
    ids=["straight", "level", "wavy"],
)
def test_doses_alone_make_no_assay(mean):
    assert plhsi.screen(pd.DataFrame({"dose": DOSES}), noisy(mean)).model.assay == ()


def test_the_model_check_finds_a_wrong_equation():
    y, model = noisy(logistic(DOSES, 0, -0.3, 10, 100)), plhsi.Model(assay=("exponential", "x1"))
    result = plhsi.analyze(DOSES, y, rule=plhsi.Scan(), model=model)
    assert "stray from the curve" in result.warnings[0]


@pytest.mark.parametrize(
    ("doses", "model", "message"),
    [
        (DOSES, {"assay": ("hill", "dose")}, "must be one of 'logistic'"),
        (DOSES, {"assay": "logistic"}, "has no doses"),
        (DOSES, {"assay": ("logistic", "dose"), "curves": ["dose"]}, "a role of its own"),
        (DOSES - 1, {"assay": ("logistic", "dose")}, "use the sigmoid"),
        (DOSES.astype(str), {"assay": ("logistic", "dose")}, "holds no numbers"),
        (DOSES.clip(0, 0.03), {"assay": ("logistic", "dose")}, "at most 3 values"),
        (DOSES, {"assay": ("michaelis-menten", "dose"), "response": "log"}, "has no log"),
    ],
)
def test_refusals(doses, model, message):
    with pytest.raises(plhsi.InputError, match=message):
        plhsi.analyze(pd.DataFrame({"dose": doses}), spoilt()["y"], model=plhsi.Model(**model))


def plain_rout(x, y):
    """ROUT with SciPy's optimiser: the outliers, and each row's residual over the RSDR."""
    n, best = len(y), np.array([0.0, 0.2, 10, 100])
    for _ in range(30):
        rsdr = np.percentile(np.abs(y - logistic(x, *best)), 68.27) * n / (n - 4)
        fit = optimize.least_squares(
            lambda a: y - logistic(x, *a), best, loss="cauchy", f_scale=rsdr
        )
        best = fit.x
    ratios = fit.fun / rsdr
    adjusted = stats.false_discovery_control(2 * stats.t.sf(np.abs(ratios), n - 4))
    return np.flatnonzero(adjusted < 0.01), ratios


@pytest.mark.parametrize(("shifts", "count"), [({}, 0), ({2: 30, 10: -20, 25: 8.6}, 3)])
def test_rout_agrees_with_a_plain_version(shifts, count):
    y = noisy(logistic(DOSES, 0, 0.2, 10, 100))
    y[list(shifts)] += list(shifts.values())
    model = plhsi.Model(assay=("logistic", "x1"))
    lines = plhsi.analyze(DOSES, y, model=model).second_opinions()
    lines = lines[lines["test"] == "ROUT at Q = 1% (our own implementation)"]
    outliers, ratios = plain_rout(DOSES, y)
    assert len(outliers) == count
    assert sorted(lines["row"][lines["outlier"]]) == outliers.tolist()
    assert lines["statistic"].tolist() == pytest.approx(ratios[lines["row"]], rel=0.01)
    steps = 0.01 * np.arange(1, count + 1) / len(y)
    assert lines["critical"][:count].tolist() == pytest.approx(stats.t.isf(steps / 2, len(y) - 4))


def test_rout_needs_a_curve():
    assert not plhsi.analyze(DOSES, spoilt()["y"]).second_opinions()["test"].str.match("ROUT").any()


def test_the_picture_keeps_the_controls_and_the_report_has_the_parameters():
    frame = spoilt().rename(columns={"dose": "<b>dose"})
    screened = study_of(frame.to_csv(index=False), **SCREENED)
    figure = fit_figure(screened, scatter(screened)).to_dict()
    axis, traces = figure["layout"]["xaxis"], {trace["name"]: trace for trace in figure["data"]}
    assert (axis["type"], axis["ticktext"][0]) == ("log", "0")
    assert axis["title"]["text"] == "&lt;b&gt;dose"
    assert 0 < axis["tickvals"][0] < 0.01
    assert list(traces["Not flagged"]["x"][:3]) == [axis["tickvals"][0]] * 3
    x, y = (np.array(traces["Robust curve"][name][3:], dtype=float) for name in "xy")
    assert y == pytest.approx(logistic(x, 0, 0.2, 10, 100), abs=2.5)
    report = html_report(screened)
    assert f"Without row {BAD + 1}, the EC50 is" in report
    assert "Hill slope" in report

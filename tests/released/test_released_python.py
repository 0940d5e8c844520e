"""A program over the public names keeps working.

The data were recorded from commit 4e9a683. Only a corrected wrong result may change them.
"""

import dataclasses
import inspect
import json
import pickle
from concurrent.futures import Executor
from functools import reduce

import numpy as np
import pandas as pd
import pytest

import plhsi_engine as plhsi
from plhsi_engine import simulation
from tests.released import recorded
from tests.released.recorded import DATA, present

LOSSES = [plhsi.LAD(), plhsi.Huber(1.0), plhsi.Quantile(0.3), plhsi.LeastSquares()]
RULES = [plhsi.Threshold(2.5), plhsi.TopK(3), plhsi.CooksDistance(3.0), plhsi.DFFITS(3.0)]
METHODS = [(loss, rule) for loss in LOSSES for rule in RULES[:2]]
METHODS += [(plhsi.LeastSquares(), rule) for rule in RULES[2:]]
PVALUES = ["pvalue", "holm_pvalue", "naive_pvalue", "bonferroni_pvalue"]


def check(case, found):
    recorded.check("python", case, found)


def fields(thing, names):
    return {name: getattr(thing, name) for name in names.split()}


@pytest.fixture(scope="module")
def plots():
    return plhsi.read(DATA / "inputs" / "plots.csv", response="y", predictors=["x", "w", "site"])


def analysis(data, **changes):
    settings = {"estimator": plhsi.Huber(1.0), "rule": plhsi.Threshold(2.5), "sigma": 1.0}
    return plhsi.analyze(data.X, data.y, **settings | changes)


def noise(kind, data):
    return {
        "estimated": {"sigma": None},
        "given": {"sigma": 1.0},
        "without": {"sigma": plhsi.SigmaWithout([3, 11, 17])},
        "per row": {"sigma": data.table["se"]},
        "covariance": {
            "sigma": None,
            "covariance": data.covariance(DATA / "inputs" / "covariance.csv"),
        },
    }[kind]


def brief(result):
    return fields(result, "flagged exact") | {
        "log_pvalue": [test.log_pvalue for test in result.tests],
        "verdict": [test.verdict() for test in result.tests],
        "interval": [test.confidence_interval() for test in result.tests],
    }


def on_a_line(test):
    return fields(test, "name status statistic pvalue log_pvalue naive_pvalue log_naive_pvalue") | {
        "region": list(test.region),
        "ends": [fields(end, "z is_low leaving entering") for end in test.region_ends],
    }


def in_full(test):
    assert isinstance(test, plhsi.SelectiveTest)
    return {
        **on_a_line(test),
        **fields(test, "index std_error outward"),
        **fields(test, " ".join(f"{name} log_{name}" for name in PVALUES)),
        "verdicts": [test.verdict(), test.verdict(1e-4, "none"), test.verdict(alpha=0.5)],
        "intervals": [test.confidence_interval(), test.confidence_interval(confidence_level=0.8)],
        "naive": [test.naive_interval(), test.naive_interval(0.8)],
    }


def parameters(name):
    """`name` is such as "analyze", "Analysis.to_frame" or "simulation.Rate.interval"."""
    found = inspect.signature(reduce(getattr, name.split("."), plhsi)).parameters.values()
    return [[p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in found]


def test_the_public_names():
    for module in plhsi, simulation:
        check(module.__name__, {name: callable(getattr(module, name)) for name in module.__all__})
    assert isinstance(plhsi.__version__, str)


@pytest.mark.parametrize(
    ("file", "name"),
    [(file, name) for file in ("signatures", "968576a/signatures") for name in recorded.load(file)],
)
def test_released_parameters_stay_and_new_ones_are_optional(file, name):
    then, now = recorded.load(file)[name], parameters(name)
    positional = [p for p in then if p[1].startswith("POSITIONAL")]
    assert now[: len(positional)] == positional
    assert [p for p in now if p in then] == then
    assert [p for p in now if p not in then and p[2] is None and "VAR_" not in p[1]] == []


def test_the_public_attributes(plots):
    result = analysis(plots)
    test, run = result.tests[0], simulation.simulate(simulation.Scenario(), trials=2)
    things = {
        "Analysis": result,
        "Detection": plhsi.detect(plots.X, plots.y),
        "SelectiveTest": test,
        "GroupTest": result.group_test(),
        "IntervalSet": test.region,
        "path": test.path,
        "event": test.path.events[0],
        "end": test.region_ends[0],
        "data": plots,
        "Scenario": simulation.Scenario(),
        "Result": run,
        "Summary": run.summary,
        "Rate": run.summary.rates["naive"],
    }
    for kind, thing in things.items():
        check(f"attributes of {kind}", present(name for name in dir(thing) if name[0] != "_"))


@pytest.mark.parametrize("value", LOSSES + RULES, ids=lambda value: type(value).__name__)
def test_losses_and_rules_are_values(value):
    kind, values = type(value), dataclasses.asdict(value)
    check(kind.__name__, {"repr": repr(value), "fields": values})
    copies = [
        kind(**values),
        kind(*(getattr(value, name) for name in values)),
        dataclasses.replace(value),
        pickle.loads(pickle.dumps(value)),
        eval(f"plhsi.{value!r}"),
    ]
    assert copies == [value] * 5
    assert {hash(copy) for copy in copies} == {hash(value)}
    assert (LOSSES + RULES).count(value) == 1
    for name in recorded.load("python")[kind.__name__]["fields"]:
        assert dataclasses.replace(value, **{name: values[name] * 2}) != value
        with pytest.raises(AttributeError):
            setattr(value, name, 1)


def test_sigma_without(plots):
    rows = plhsi.SigmaWithout([3, 11, 17])
    copy = pickle.loads(pickle.dumps(rows))
    assert copy == rows != plhsi.SigmaWithout([3])
    found = {"repr": repr(rows), "fields": dataclasses.asdict(rows)}
    check("SigmaWithout", found | {"sigma": analysis(plots, sigma=copy).sigma})


@pytest.mark.parametrize("kind", ["estimated", "given", "without", "per row", "covariance"])
@pytest.mark.parametrize(("loss", "rule"), METHODS, ids=repr)
def test_every_loss_rule_and_noise(plots, loss, rule, kind):
    settings, found = {"estimator": loss, "rule": rule, **noise(kind, plots)}, {}
    for conditioning in ["flagged", "signs"] if isinstance(loss, plhsi.Huber) else ["flagged"]:
        result = analysis(plots, conditioning=conditioning, **settings)
        absolute = analysis(plots, conditioning=conditioning, two_sided="absolute", **settings)
        found[conditioning] = brief(result) | {
            "region": list(result.tests[0].region),
            "absolute": [test.log_pvalue for test in absolute.tests],
        }
    check(f"{loss!r} {rule!r} {kind}", found)


@pytest.mark.parametrize("name", ["stackloss", "hills", "phones", "forbes", "stars"])
def test_the_examples_with_every_default(name):
    data = plhsi.read(plhsi.example(name))
    result, detection = plhsi.analyze(data.X, data.y), plhsi.detect(data.X, data.y)
    assert detection.flagged.tolist() == result.flagged.tolist()
    used = {"delta": result.estimator.delta, "xi": result.rule.xi, "sigma": result.sigma}
    check(name, brief(result) | used | {"X": data.X.columns, "y": data.y.name})


def test_other_kinds_of_input(plots):
    X, y = plots.X[["x", "w"]], plots.y
    method = {"estimator": plhsi.LAD(), "rule": plhsi.TopK(2)}
    mixed = X.assign(wet=X.w > 5, day=pd.to_datetime(np.arange(24) ** 2, unit="D"), one=1.0)
    results = {
        "arrays": plhsi.analyze(X.to_numpy(), y.to_numpy(), sigma=1, **method),
        "lists": plhsi.analyze(X=X.x.tolist(), y=y.tolist(), sigma=[1.5] * 24, **method),
        "no predictors": plhsi.analyze(None, y, sigma=3, **method),
        "no intercept": plhsi.analyze(X, y, intercept=False, sigma=1, **method),
        "mixed": plhsi.analyze(mixed, y.copy(), sigma=1, **method),
    }
    for case, result in results.items():
        check(case, brief(result) | {"names": [test.name for test in result.coefficients]})
    detection = plhsi.detect(X=X, y=y, intercept=False, **method)
    assert isinstance(detection, plhsi.Detection)
    assert fields(detection, "estimator rule") == method
    check("detect", fields(detection, "flagged residuals"))


def test_an_analysis(plots):
    result = analysis(plots)
    assert isinstance(result, plhsi.Analysis)
    assert (result.estimator, result.rule) == (plhsi.Huber(1.0), plhsi.Threshold(2.5))
    assert "confirmed" in str(result)
    check(
        "analysis",
        fields(result, "flagged residuals sigma exact two_sided conditioning warnings")
        | {
            "tests": [in_full(test) for test in result.tests],
            "frame": result.to_frame().reset_index(),
            "strict frame": result.to_frame(1e-4, "none").reset_index(),
        },
    )


def test_the_clean_model(plots):
    result, new = analysis(plots), {"x": 5.0, "w": 4.0, "site": "south"}
    groups = [result.group_test(), result.group_test("site"), result.group_test(names=["x", "w"])]
    assert all(isinstance(group, plhsi.GroupTest) for group in groups)
    contrasts = [result.contrast({"x": 1, "w": -1}), result.contrast(weights=[0, 1, 2, 0, 0])]
    means = [result.mean_at(new), result.mean_at(values=[2, 7, "north"])]
    unequal = analysis(plots, sigma=plots.table["se"])
    check(
        "clean model",
        {
            "coefficients": [in_full(test) for test in result.coefficients],
            "questions": [in_full(test) for test in contrasts + means],
            "groups": [on_a_line(group) | {"df": group.df} for group in groups],
            "predictions": [
                result.prediction_interval(new),
                result.prediction_interval(new, 0.8),
                unequal.prediction_interval(new, confidence_level=0.9, sigma=2.0),
            ],
        },
    )


@pytest.mark.parametrize("loss", LOSSES[:2], ids=repr)
def test_a_path(plots, loss):
    test = analysis(plots, estimator=loss, rule=plhsi.TopK(3)).tests[0]
    path = test.path
    check(
        f"path of {loss!r}",
        on_a_line(test)
        | {
            "breakpoints": path.breakpoints,
            "events": [fields(event, "z row kind displaced") for event in path.events],
            "response": [path.response(1.0), path.response(z=[-2, 3], rows=[0, 3])],
            "residuals": [path.residuals(1.0), path.residuals([-2, 3], [0, 3])],
        },
    )


def test_interval_sets():
    region = plhsi.IntervalSet([(3, np.inf), (0, 1), (0.5, 2)])
    assert list(region) == [(0, 2), (3, np.inf)]
    assert (len(region), region[0], 1 in region, 2.5 in region) == (2, (0, 2), True, False)
    assert region.contains([-1, 2, 9]).tolist() == [False, True, True]
    assert region & plhsi.IntervalSet([(1, 4)]) == plhsi.IntervalSet(intervals=[(1, 2), (3, 4)])
    assert len({region, pickle.loads(pickle.dumps(region)), plhsi.IntervalSet()}) == 2
    assert repr(region) == "IntervalSet([(0.0, 2.0), (3.0, inf)])"
    assert (str(region), str(plhsi.IntervalSet())) == ("[0, 2] ∪ [3, ∞)", "∅")


@pytest.mark.parametrize("rule", RULES, ids=repr)
def test_sensitivity(plots, rule):
    result = analysis(plots, estimator=plhsi.LeastSquares(), rule=rule)
    frame = plhsi.sensitivity(result, [2, 4], alpha=0.001, adjust="none")
    found = {"frame": frame, "default": plhsi.sensitivity(result)["setting"].unique()}
    check(f"sensitivity of {rule!r}", found | {"values": frame.attrs["values"]})


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("plots.csv", {"response": "y", "predictors": ["x"], "log": ["y", "x"]}),
        ("book.xlsx", {"sheet": "Second", "header_row": 2}),
        ("awkward.txt", {"encoding": "cp1250", "separator": ";", "decimal": ","}),
        ("awkward.txt", {"day_first": False, "predictors": ["day"], "missing": ["-999"]}),
        ("awkward.txt", {"column_types": [("zone", "text")], "keep_totals": True}),
    ],
    ids=lambda value: value if isinstance(value, str) else " ".join(value),
)
def test_read(name, options):
    data = plhsi.read(str(DATA / "inputs" / name), **options)
    check(
        f"read {' '.join(options)}",
        fields(data, "y notes")
        | {
            "rows": [data.y.index, data.left_out.index],
            "X": data.X.head(2).map(lambda cell: cell if isinstance(cell, float) else str(cell)),
            "table": [list(data.table), len(data.table)],
            "left_out": present(data.left_out),
        },
    )


def assert_is_a_string(text):
    plain = "".join(text)
    assert isinstance(text, str)
    assert text == plain
    assert {plain: 1}[text]
    assert json.dumps(text) == json.dumps(plain)
    assert pickle.loads(pickle.dumps(text)) == plain
    assert (str(text), f"{text}", f"{text:>20}") == (plain, plain, f"{plain:>20}")
    frame = pd.DataFrame({"text": [text]})
    assert (frame["text"] == plain).all()
    assert frame["text"].str.startswith(plain[:2]).all()
    assert frame.to_csv() == pd.DataFrame({"text": [plain]}).to_csv()


def provoke(cause):
    y = np.array([0.0, 0.1, -0.1, 0.2, -0.2, 0.3, -0.3, 5.0, -5.0])
    X, settings = None, {"estimator": plhsi.LAD(), "rule": plhsi.Threshold(2.0), "sigma": 1.0}
    if cause == "tie":
        settings["rule"] = plhsi.TopK(1)
    elif cause == "on the boundary":
        settings["rule"] = plhsi.Threshold(5.0)
    elif cause == "no noise":
        y[:7], settings["sigma"] = 0.0, None
    elif cause == "not estimable":
        X, settings["estimator"] = pd.DataFrame({"site": list("aaaaaaabb")}), plhsi.Huber(6.0)
    elif cause == "numerical trouble":
        settings["sigma"] = 1e-16
    elif cause == "path too long":
        rng = np.random.default_rng(0)
        X, y = rng.normal(size=(30_000, 2)), np.append(1e9, rng.normal(size=29_999))
        settings |= {"rule": plhsi.TopK(1), "sigma": rng.uniform(0.5, 2, 30_000)}
    return plhsi.analyze(X, y, **settings)


@pytest.mark.parametrize(
    "cause",
    ["tie", "on the boundary", "no noise", "not estimable", "numerical trouble", "path too long"],
)
def test_a_status_is_a_string_that_starts_with_its_cause(cause):
    result = provoke(cause)
    test = result.tests[0]
    assert test.status.startswith(f"{cause}: ")
    assert_is_a_string(test.status)
    assert_is_a_string(test.verdict())
    assert repr(test.verdict()) == "'not testable'"
    assert np.isnan([test.pvalue, *test.confidence_interval()]).all()
    assert result.to_frame()["status"].iloc[0] == test.status


def test_verdicts_and_warnings_are_strings(plots):
    test = analysis(plots).tests[0]
    assert test.status == "ok"
    assert repr([test.verdict(), test.verdict(1e-200)]) == "['confirmed', 'not confirmed']"
    warnings = plhsi.analyze(plots.X.assign(one=1.0), plots.y).warnings
    assert isinstance(warnings, tuple)
    assert warnings
    for text in test.status, test.verdict(), test.verdict(1e-200), *warnings:
        assert_is_a_string(text)


@pytest.mark.parametrize(
    "call",
    [
        lambda data: plhsi.Huber(-1),
        lambda data: plhsi.Quantile(1.5),
        lambda data: plhsi.TopK(0),
        lambda data: plhsi.example("nothing"),
        lambda data: plhsi.read(DATA / "nothing.csv"),
        lambda data: plhsi.read(plhsi.example("hills"), nothing=1),
        lambda data: plhsi.analyze(data.X, data.y * np.nan),
        lambda data: analysis(data, sigma=-1.0),
        lambda data: analysis(data, two_sided="nothing"),
        lambda data: analysis(data).contrast({"nothing": 1}),
        lambda data: simulation.Scenario(n=3),
    ],
)
def test_bad_input_raises_a_value_error(plots, call):
    assert issubclass(plhsi.InputError, ValueError)
    with pytest.raises(plhsi.InputError):
        call(plots)


SCENARIOS = {
    "default": {},
    "signs": {"estimator": plhsi.Huber(1.0), "sigma": "estimated", "two_sided": "absolute"},
    "shifted": {"n": 15, "p": 2, "rule": plhsi.TopK(2), "shift": 3, "shifted_rows": 2},
    "misspecified": {"sigma": "unflagged", "noise": "heavy-tailed", "alpha": 0.2},
}


@pytest.mark.parametrize("name", SCENARIOS)
def test_a_simulation(name):
    scenario = simulation.Scenario(**SCENARIOS[name])
    assert len({scenario, pickle.loads(pickle.dumps(scenario))}) == 1
    result = simulation.simulate(scenario, trials=4, seed=1, executor=None, at_once=2)
    summary, rate = result.summary, result.summary.rates["naive"]
    assert isinstance(result, simulation.Result)
    assert isinstance(summary, simulation.Summary)
    assert rate == simulation.Rate(rate.hits, rate.trials) == tuple(rate)
    assert result.cell.scenario == scenario
    check(
        f"simulation {name}",
        {
            "scenario": fields(scenario, "n p shift shifted_rows sigma noise two_sided alpha"),
            "derived": fields(scenario, "measure shifts") | present(scenario.methods),
            "method": [repr(scenario.estimator), repr(scenario.rule)],
            "settings": scenario.without_shift().settings(),
            "draw": scenario.draw(np.random.default_rng(0))[1][:3],
            "result": fields(result, "skipped untestable gave_up") | {"trials": len(result.trials)},
            "frame": result.to_frame(),
            "pvalues": result.pvalues("selective"),
            "intervals": result.intervals("selective"),
            "histogram": result.histogram("selective", bins=4),
            "quantiles": result.quantiles("selective", most=3),
            "counts": fields(summary, "tested skipped untestable draws complete gave_up"),
            "by test": fields(summary, "rejections covered median_length rates coverage"),
            "dict": summary.to_dict(),
            "rate": [rate.value, rate.interval(), rate.interval(confidence_level=0.5)],
        },
    )


def test_a_simulation_in_another_process():
    with simulation.LocalProcesses(1) as workers:
        assert isinstance(workers, Executor)
        result = simulation.simulate(simulation.Scenario(), trials=3, seed=2, executor=workers)
    check("simulation in a process", result.to_frame())

"""What release 968576a added to the public names.

`screen` may choose better later, so only its unmistakable verdicts are held.
"""

import dataclasses
import pickle
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import plhsi_engine as plhsi
from plhsi_engine import Model, simulation
from tests.released import recorded
from tests.released.recorded import DATA, present

INPUTS = DATA / "968576a" / "inputs"
NEW_ROW = {"dose": 5.0, "temp": 20.0, "site": "south", "day": pd.Timestamp("2024-06-01")}

MODELS = [
    Model(),
    Model(response="log"),
    Model(response="sqrt"),
    Model(log=["dose"]),
    Model(curves=["dose", "day"]),
    Model(interactions=[("dose", "temp"), ("dose", "site")]),
    Model(spread="fitted"),
    Model(spread="category", spread_by="site"),
    Model(spread="sigma"),
    Model(resist_leverage=True),
    Model(response="log", log=["dose"], curves=["dose"], interactions=[("dose", "day")]),
]


def check(case, found):
    recorded.check("968576a/python", case, found)


def fields(thing, names):
    return {name: getattr(thing, name) for name in names.split()}


@pytest.fixture(scope="module")
def pots():
    """With the dates as dates, where `read` gives days."""
    data = plhsi.read(INPUTS / "pots.csv", response="mass")
    return SimpleNamespace(X=data.table[list(NEW_ROW)], y=data.y, table=data.table)


def brief(result):
    return fields(result, "flagged confirmed exact") | {
        "sigma": np.atleast_1d(result.sigma)[:4],
        "frame": result.to_frame().reset_index(),
    }


def estimate(test):
    return fields(test, "name statistic std_error log_pvalue")


def test_the_public_names():
    for module in plhsi, simulation:
        check(module.__name__, {name: callable(getattr(module, name)) for name in module.__all__})


@pytest.mark.parametrize("model", MODELS, ids=repr)
def test_a_model_is_a_value(model):
    names = "response log curves interactions spread spread_by resist_leverage"
    values = fields(model, names)
    check(f"fields of {model!r}", values | {"asdict": dataclasses.asdict(model)})
    copies = [
        Model(**values),
        dataclasses.replace(model, why="Another reason."),
        pickle.loads(pickle.dumps(model)),
        eval(repr(model)),
    ]
    assert copies == [model] * 4
    assert {hash(copy) for copy in copies} == {hash(model)}
    assert MODELS.count(model) == 1
    assert dataclasses.replace(model, log="temp").log == ("temp",)
    assert str(copies[1]) == "Another reason."
    with pytest.raises(AttributeError):
        model.response = "log"


def test_the_scan_is_a_value():
    scan = plhsi.Scan(0.01)
    check("Scan", {"repr": [repr(scan), repr(plhsi.Scan())], "fields": dataclasses.asdict(scan)})
    assert scan == plhsi.Scan(alpha=0.01) == pickle.loads(pickle.dumps(scan)) != plhsi.Scan()
    assert {dataclasses.replace(scan, alpha=0.05), plhsi.Scan()} == {plhsi.Scan()}


@pytest.mark.parametrize("rule", [plhsi.Scan(), plhsi.TopK(2)], ids=repr)
@pytest.mark.parametrize("model", MODELS, ids=repr)
def test_every_part_of_a_model(pots, model, rule):
    sigma = pots.table["se"] if model.spread == "sigma" else None
    result = plhsi.analyze(pots.X, pots.y, rule=rule, model=model, sigma=sigma)
    assert result.model == model
    found = {
        "residuals": result.residuals[:4],
        "coefficients": [estimate(test) for test in result.coefficients],
        "mean": estimate(result.mean_at(NEW_ROW)),
    }
    check(f"{model!r} {rule!r}", brief(result) | found)


def test_other_kinds_of_input(pots):
    X, y, scan = pots.X[["dose", "temp"]].to_numpy(), pots.y.to_numpy(), plhsi.Scan()
    shaped = Model(response="log", log=["x1"], curves=["x2"], interactions=[("x1", "x2")])
    results = {
        "arrays": plhsi.analyze(X, y, rule=scan, model=shaped),
        "one odd column": plhsi.analyze(None, [10.1, 10.3, 9.9, 10.2, 11.4], rule=scan),
        "one even column": plhsi.analyze(None, [10.1, 10.3, 9.9, 10.2, 10.0, 12.4], rule=scan),
        "even groups": plhsi.analyze(pots.X[["site"]], np.log(y), rule=scan),
        "no outlier": plhsi.analyze(None, pots.X["temp"], rule=scan),
        "on the fit": plhsi.analyze(np.arange(8), 2.0 * np.arange(8), rule=scan),
        "given sigma": plhsi.analyze(X, y, rule=plhsi.Scan(0.001), sigma=5),
        "no intercept": plhsi.analyze(X, y, rule=scan, intercept=False),
        "resisting": plhsi.analyze(X, y, resist_leverage=True),
    }
    for case, result in results.items():
        check(case, brief(result))
    detection = plhsi.detect(X, y, rule=scan, model=shaped, resist_leverage=True)
    check("detect", fields(detection, "flagged residuals") | {"model": repr(detection.model)})


@pytest.mark.parametrize("rule", [plhsi.Scan(), plhsi.Threshold(8.0)], ids=repr)
def test_the_tests_of_an_analysis(rule):
    hills = plhsi.read(plhsi.example("hills"))
    result = plhsi.analyze(hills.X, hills.y, rule=rule)
    pvalues = "pvalue adjusted_pvalue holm_pvalue naive_pvalue bonferroni_pvalue"
    tests = [
        fields(test, f"name index observed expected status outward {pvalues}")
        | fields(test, " ".join(f"log_{name}" for name in pvalues.split()))
        | {
            "verdicts": [test.verdict(), test.verdict(0.2, "fdr"), test.verdict(alpha=1e-6)],
            "firm": [test.firm(), test.firm(alpha=1e-6, adjust="none")],
            "intervals": [test.confidence_interval(0.9), test.naive_interval()],
            "region": list(test.region),
        }
        for test in result.tests
    ]
    found = {
        "tests": tests,
        "fdr": result.to_frame(0.2, "fdr").reset_index(),
        "opinions": [result.second_opinions(), result.second_opinions(alpha=1e-4)],
        "method": [repr(result.estimator), repr(result.rule)] if rule == plhsi.Scan() else [],
    }
    check(f"hills {rule!r}", found)


@pytest.mark.parametrize("name", ["mammals", "stars"])
def test_findings(name):
    data = plhsi.read(plhsi.example(name))
    result = plhsi.analyze(data.X, data.y)
    assert len(result.findings) == len(result.warnings)
    found = {
        finding.kind: {
            "strength": int(finding.strength),
            "rows": finding.rows,
            "remedies": present(remedy.name for remedy in finding.remedies),
        }
        for finding in result.findings
    }
    check(f"findings of {name}", found)


def test_screen(pots):
    result = plhsi.screen(pots.X, pots.y)
    assert isinstance(result, plhsi.Analysis)
    assert {10, 29} <= set(result.confirmed)
    assert (result.rule, result.exact) == (plhsi.Scan(), False)
    assert result.model.why
    again = plhsi.analyze(pots.X, pots.y, rule=plhsi.Scan(), model=result.model)
    assert [test.log_pvalue for test in again.tests] == [test.log_pvalue for test in result.tests]
    column = plhsi.screen(X=None, y=[10.1, 10.3, 9.9, 10.2, 10.0, 9.8, 31.4], alpha=0.01)
    assert (column.confirmed.tolist(), column.rule) == ([6], plhsi.Scan(0.01))


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("pots.csv", {"leave_out": [3], "corrections": {(2, "mass"): 57, (1, "dose"): 2}}),
        (
            "pots.csv",
            {"response": "pests", "predictors": ["dose", "day"], "log": ["pests", "dose"]},
        ),
        ("sideways.csv", {"transpose": True, "keep_na": ["region"], "predictors": ["region"]}),
    ],
    ids=lambda value: value if isinstance(value, str) else " ".join(value),
)
def test_read(name, options):
    data = plhsi.read(INPUTS / name, **options)
    found = {"y": data.y, "name": data.y.name, "X": data.X.head(3), "left_out": data.left_out.index}
    check(f"read {' '.join(options)}", found)


def test_only_some_rows():
    pots = plhsi.read(INPUTS / "pots.csv")
    north = pots.only(pots.table["site"] == "north")
    assert north.X.index.tolist() == north.table.index.tolist() == list(range(2, 49, 3))
    assert north.y.equals(pots.y.loc[north.X.index])


@pytest.mark.parametrize(
    "call",
    [
        lambda data: Model(response="nothing"),
        lambda data: Model(spread="category"),
        lambda data: Model(interactions=[("dose", "dose")]),
        lambda data: plhsi.Scan(2),
        lambda data: plhsi.analyze(data.X, data.y, model=Model(curves=["nothing"])),
        lambda data: plhsi.analyze(data.X, data.y - 20, model=Model(response="log")),
        lambda data: plhsi.analyze(data.X, data.y - 20, model=Model(response="sqrt")),
        lambda data: plhsi.read(INPUTS / "pots.csv", leave_out=[99]),
    ],
)
def test_bad_input_raises_an_input_error(pots, call):
    with pytest.raises(plhsi.InputError):
        call(pots)


@pytest.mark.parametrize("sigma", ["known", "estimated"])
def test_a_simulation_of_the_scan(sigma):
    scenario = simulation.Scenario(rule=plhsi.Scan(), sigma=sigma, shift=6, shifted_rows=2)
    result = simulation.simulate(scenario, trials=4, seed=1)
    found = fields(result.summary, "rates coverage false_verdicts")
    check(f"simulation {sigma}", found | {"frame": result.to_frame()})

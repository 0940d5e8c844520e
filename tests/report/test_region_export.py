"""The downloaded test is enough to repeat it: all that follows uses the file's numbers alone."""

import json
from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats

from plhsi_engine.analysis.pasted_region import read_region
from plhsi_engine.report import region_export
from plhsi_engine.study import Workbench
from tests.support.studies import inputs, study

SCAN = {"rule": "scan", "estimator": "lad", "noise": "estimated"}
VARYING = {"noise": "column", "sigma_column": "distance", "predictors": ("climb",)}
COVARIANCE = 20 * 0.5 ** np.abs(np.subtract.outer(np.arange(35), np.arange(35)))

CASES = [
    ("hills", "row 18", {}),
    ("hills", "row 7", {"rule": "top-k", "estimator": "lad", "two_sided": "absolute"}),
    ("hills", "row 18", {"estimator": "quantile", "tau": 0.3}),
    ("hills", "row 18", SCAN),
    ("hills", "row 18", SCAN | VARYING),
    ("hills", "row 18", VARYING | {"threshold": 25.0}),
    ("hills", "row 18", {"noise": "covariance"}),
    ("hills", "row 18", {"resist_leverage": True, "estimator": "lad"}),
    ("hills", "row 18", {"logged": ("time", "distance"), "threshold": 0.3, "delta": 0.1}),
    ("stackloss", "row 21", SCAN),
    ("stackloss", "coefficient water_temp", {"noise": "estimated"}),
    ("stackloss", "slopes", {}),
    ("hills", "coefficient climb", SCAN),
]


def refuse(constant):
    raise ValueError(f"{constant} is not JSON")


def downloaded(found, key):
    return json.loads(region_export.region_json(found, found.test(key)), parse_constant=refuse)


@pytest.fixture(scope="module", params=CASES, ids=str)
def file(request):
    name, key, changes = request.param
    source, settings = inputs(name, **changes)
    if settings.noise == "covariance":
        matrix = "\n".join(",".join(map(repr, line)) for line in COVARIANCE.tolist())
        source = replace(source, covariance=matrix.encode())
    return downloaded(Workbench().study(source, settings), key)


def arrays(file, *names):
    return [np.array(file[name], dtype=float) * np.ones(len(file["y"])) for name in names]


def residuals(file, z):
    """Of a fit from scratch, over the levels."""
    a, b, levels, weights = arrays(file, "a", "b", "levels", "weights")
    x, y = np.array(file["X"]) * (weights / levels)[:, None], (a + b * z) * weights / levels
    x, band = np.linalg.qr(x)[0], file["band"]
    if band == 0:
        top = file["top"]
        dual = optimize.linprog(-y, A_eq=x.T, b_eq=np.zeros(x.shape[1]), bounds=(top - 2, top))
        return (y + x @ dual.eqlin.marginals) / weights
    r = y
    for _ in range(20_000):  # Reweighted least squares.
        say = x.T * np.minimum(1, band / np.maximum(np.abs(r), 1e-300))
        r, before = y - x @ np.linalg.solve(say @ x, say @ y), r
        if np.abs(r - before).max() < 1e-11:
            break
    return r / weights


def flags_the_same(file, z):
    r, rule, rows = residuals(file, z) / file["widths"], file["rule"], file["flagged"]
    if "xi" in rule:
        return np.flatnonzero(np.abs(r) >= rule["xi"]).tolist() == rows
    held = r[rows] * rule["sides"] if "sides" in rule else np.abs(r[rows])
    return bool(held.min() > np.abs(np.delete(r, rows)).max() + rule.get("margin", 0))


def test_the_line_is_the_papers(file):
    y, a, b, eta, levels = arrays(file, "y", "a", "b", "eta", "levels")
    sigma = COVARIANCE if file["sigma"] is None else np.diag(arrays(file, "sigma")[0] ** 2)
    assert eta @ y == pytest.approx(file["z"], rel=1e-11)
    assert eta @ sigma @ eta == pytest.approx(file["std_error"] ** 2, rel=1e-11)
    np.testing.assert_allclose(b, sigma @ eta / (eta @ sigma @ eta), atol=1e-12)
    np.testing.assert_allclose(a + b * file["z"], y, rtol=1e-13)
    if (row := file["tested_row"]) is not None:
        x, kept = np.array(file["X"]), np.delete(np.arange(len(y)), file["removed"])
        expected = np.eye(len(y))[row]
        expected[kept] = -x[row] @ np.linalg.pinv((x / levels[:, None])[kept]) / levels[kept]
        np.testing.assert_allclose(eta, expected, atol=1e-12)


def test_refits_find_the_region(file):
    region, step = np.array(file["region"], dtype=float), 1e-3 * file["std_error"]
    ends = [end["z"] for end in file["region_ends"]]
    assert ends == [end for end in region.ravel() if np.isfinite(end) and end]
    for z in [file["z"], *np.add.outer(ends, [-step, step]).ravel()]:
        assert flags_the_same(file, z) == any(low <= z <= high for low, high in region)


def test_the_pvalue_follows_from_the_region_and_the_law(file):
    law, z = file["null_law"], file["z"]
    shape = () if law["family"] == "normal" else (law["df"],)
    family = {"normal": stats.norm, "t": stats.t, "chi": stats.chi}[law["family"]]
    null = family(*shape, scale=law["scale"])

    def mass(start, stop):
        parts = np.clip(np.array(file["region"], dtype=float), start, stop)
        return sum(-np.diff(null.sf(p) if p[0] > 0 else -null.cdf(p))[0] for p in parts)

    lower, upper = mass(-np.inf, z), mass(z, np.inf)
    tails = {"lower": lower, "upper": upper, "equal-tailed": 2 * min(lower, upper)}
    tails["absolute"] = mass(-np.inf, -abs(z)) + mass(abs(z), np.inf)
    expected = tails[law["tail"]] / (lower + upper)
    assert file["pvalue"] == pytest.approx(expected, rel=1e-8, abs=0)


def test_each_breakpoint_has_its_event():
    file = downloaded(study("hills"), "row 18")
    assert len(file["breakpoints"]) > 5
    for event in file["breakpoints"]:
        before, after = (abs(residuals(file, event["z"] + h)[event["row"]]) for h in (-1e-3, 1e-3))
        if event["kind"] == "leaves band":
            assert before < file["band"] < after
        else:
            assert before > file["band"] > after


def test_a_large_design_is_left_out_and_the_region_can_be_pasted_back(monkeypatch):
    monkeypatch.setattr(region_export, "MOST_DESIGN_CELLS", 10)
    found = study("copper")
    file = downloaded(found, "row 17")
    assert (file["X"], len(file["eta"])) == (None, 24)
    assert read_region(json.dumps(file["region"])).intervals == found.test("row 17").region

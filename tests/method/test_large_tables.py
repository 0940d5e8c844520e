"""Large tables: memory, and what is refused."""

import tracemalloc

import numpy as np
import pytest

import plhsi_engine as plhsi
from plhsi_engine.common.limits import MAX_CROSSINGS
from tests.support.problems import planted


def peak_bytes(n, **settings):
    X, y = planted(n, 10, 100)
    tracemalloc.start()
    try:
        frame = plhsi.analyze(X, y, sigma=1.0, **settings).to_frame()
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert set(frame["status"]) == {"ok"}
    return peak


@pytest.mark.parametrize("estimator", [plhsi.LAD(), plhsi.Huber(1.345)], ids=str)
def test_memory_grows_no_faster_than_the_rows(estimator):
    settings = {"estimator": estimator, "rule": plhsi.TopK(100)}
    small, large = (peak_bytes(n, **settings) for n in (10_000, 100_000))
    assert large < min(12 * small, 200e6)


def test_influence_rules_build_no_square_array():
    assert peak_bytes(10_000, rule=plhsi.CooksDistance(40)) < 10_000**2 * 8 / 10


def test_with_unequal_noise_only_overlong_lines_are_refused():
    n = 3 * MAX_CROSSINGS
    X, y = planted(n, 2, 3)
    y[0] = 1e9
    sigma = np.random.default_rng(0).uniform(0.5, 2, n)
    result = plhsi.analyze(X, y, estimator=plhsi.LAD(), rule=plhsi.TopK(3), sigma=sigma)
    assert [test.status.split(":")[0] for test in result.tests] == ["path too long", "ok", "ok"]
    with pytest.raises(plhsi.InputError, match="path too long"):
        result.tests[1].path  # noqa: B018

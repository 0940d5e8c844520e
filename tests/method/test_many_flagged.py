"""The short cuts for many flagged rows must give the answers of the plain walk."""

import numpy as np
import pytest
from scipy import optimize

import plhsi_engine as plhsi
from plhsi_engine.method import event, homotopy, region
from plhsi_engine.method.hull import Hull
from plhsi_engine.method.rules.holes import Holes
from tests.support.problems import KINDS, combinations, planted, random_problem
from tests.support.whole_line import assert_whole_line_answer

CASES = combinations(xi=1.3, k=230)


def table(kind, n=1400):
    rng = np.random.default_rng(1)
    X, y = random_problem(rng, kind, n)
    return X, y + 0.01 * rng.normal(size=n)


def answers(X, y, **settings):
    tests = plhsi.analyze(X, y, sigma=1.0, **settings).tests
    return np.array([[test.log_pvalue, *test.confidence_interval()] for test in tests])


@pytest.mark.parametrize("kind", ["gaussian", "grouped", "rounded"])
def test_no_linear_fit_puts_a_row_in_the_hull_farthest_out(kind):
    result = plhsi.analyze(*table(kind, 600), rule=plhsi.TopK(90))
    fit, flagged = result.event.fit, result.event.flagged
    hull = Hull.of(fit, flagged)
    assert len(hull.rows) > 20
    q = fit.design.q
    r, ones = fit.ranked[~flagged], np.ones((600 - 90, 1))
    bounds = np.block([[-q[~flagged], -ones], [q[~flagged], -ones]])
    for at in np.linspace(0, len(hull.rows) - 1, 6).astype(int):
        row = hull.rows[at : at + 1]
        for sign, change in (-1, hull.low[at]), (1, hull.high[at]):
            # The most by which the row's residual can exceed the largest unflagged one.
            cost = np.append(sign * q[row], 1.0)
            best = optimize.linprog(cost, bounds, np.r_[-r, r], bounds=(None, None))
            residual = fit.residuals[row] + change
            assert best.success
            assert sign * residual[0] - best.fun < 0


def test_there_is_no_hull_under_weights():
    result = plhsi.analyze(*table("gaussian", 600), rule=plhsi.TopK(90), resist_leverage=True)
    assert not len(Hull.of(result.event.fit, result.event.flagged).rows)


def test_a_walk_is_cut_only_where_the_rest_is_covered():
    lines = homotopy.Lines(np.arange(3), np.array([[1.0, 1.0, 0.5]]), np.ones(1))
    hull = Hull(np.arange(3), np.array([1.0, 4.0, 2.5]), np.array([3.0, 6.0, 5.0]))
    for target, needed in (0.5, 0.5), (2, 1), (3.5, 3.5), (5.5, 4), (9, 4), (11, 11):
        assert hull.needed(lines, np.full((1, 2), target)).tolist() == [[target, needed]]


@pytest.mark.parametrize(("estimator", "rule"), CASES, ids=str)
@pytest.mark.parametrize("kind", ["gaussian", "grouped"])
def test_the_hull_saves_pieces_and_changes_no_answer(kind, estimator, rule, monkeypatch):
    pieces, walk = [], event.walk

    def counting(*args, **kwargs):
        pieces.append(len((walked := walk(*args, **kwargs)).pieces))
        return walked

    monkeypatch.setattr(event, "walk", counting)
    found = []
    for crossings in 0, np.inf:
        monkeypatch.setattr(event, "MANY_CROSSINGS", crossings)
        pieces.clear()
        found.append((answers(*table(kind), estimator=estimator, rule=rule), sum(pieces)))
    (cut, fewer), (whole, more) = found
    assert np.isfinite(whole).all()
    assert cut == pytest.approx(whole, rel=1e-9, abs=1e-9)
    assert fewer < more


@pytest.mark.parametrize(("estimator", "rule"), CASES, ids=str)
def test_a_cut_walk_finds_the_same_regions(estimator, rule, monkeypatch):
    result = plhsi.analyze(*table("gaussian"), estimator=estimator, rule=rule, sigma=1.0)
    clean, found = result.event.clean, []
    lines = clean.lines(clean.row_contrasts(), np.arange(12))
    for crossings in 0, np.inf:
        monkeypatch.setattr(event, "MANY_CROSSINGS", crossings)
        found.append(result.event.trace(lines, np.full((12, 2), 2000.0)))
    (cut, regions), (whole, expected) = found
    assert len(cut.pieces) < len(whole.pieces) / 2
    assert cut.reached.min() >= 2000
    assert regions.ends == pytest.approx(expected.ends, rel=1e-9, abs=1e-9)


@pytest.mark.parametrize(("estimator", "rule"), CASES, ids=str)
def test_barely_flagged_rows_get_the_answer_of_the_whole_line(estimator, rule):
    result = plhsi.analyze(*table("gaussian"), estimator=estimator, rule=rule, sigma=1.0)
    assert_whole_line_answer(result.tests[np.abs(result.residuals[result.flagged]).argmin()])


@pytest.mark.parametrize("resist", [False, True])
@pytest.mark.parametrize(("estimator", "rule"), combinations(xi=1.6, k=40), ids=str)
def test_passing_over_rows_and_pieces_changes_no_region(estimator, rule, resist, monkeypatch):
    X, y = planted(300, 3, 10)
    result = plhsi.analyze(X, y, estimator=estimator, rule=rule, sigma=1, resist_leverage=resist)
    clean = result.event.clean
    monkeypatch.setattr(homotopy, "FEW_MOVING", 0)
    monkeypatch.setattr(region, "FEW_COMPARISONS", 0)
    for batch in np.array_split(np.arange(len(clean.rows)), 8):
        lines, targets = clean.lines(clean.row_contrasts(), batch), np.full((len(batch), 2), 12.0)
        quick = result.event.trace(lines, targets)[1]
        with monkeypatch.context() as patch:
            patch.setattr(region, "FEW_ROWS", np.inf)
            patch.setattr(region, "FEW_COMPARISONS", np.inf)
            plain = result.event.trace(lines, targets)[1]
        assert quick.ends == pytest.approx(plain.ends, rel=1e-12, abs=1e-12)
        assert np.array_equal([quick.leaving, quick.entering], [plain.leaving, plain.entering])


@pytest.mark.parametrize("kind", KINDS)
def test_a_fixed_cut_off_in_one_pass_is_the_same_as_in_two(kind, monkeypatch):
    def in_two(self, design, stretch):
        xi = stretch.level(self.xi)
        falling = stretch.holes(stretch.flagged, xi, ties_fail=False)
        return Holes.join([falling, stretch.holes(xi, stretch.others, ties_fail=True)])

    def regions():
        rng = np.random.default_rng(0)
        for estimator in [plhsi.LAD(), plhsi.Huber(1)] * 4:
            settings = {"estimator": estimator, "rule": plhsi.Threshold(2), "sigma": 1}
            for test in plhsi.analyze(*random_problem(rng, kind), **settings).tests:
                yield test.region

    one = list(regions())
    monkeypatch.setattr(plhsi.Threshold, "holes", in_two)
    assert one == list(regions())


@pytest.mark.parametrize("rule", [plhsi.CooksDistance(2), plhsi.DFFITS(2)], ids=str)
def test_influence_rules_pass_over_no_row_that_matters(rule):
    result = plhsi.analyze(*planted(2000, 2, 0), rule=rule, sigma=1.0)
    assert len(result.tests) > homotopy.FEW_MOVING
    for test in result.tests[::40]:
        assert_whole_line_answer(test)

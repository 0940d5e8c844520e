"""A loss or a rule that is only registered can be reached in every way, and gives one answer."""

import json
from dataclasses import dataclass, replace
from urllib.parse import parse_qs

import numpy as np
import pandas as pd
import pytest

import plhsi_engine as plhsi
from plhsi_engine.analysis.crosscheck import check_region
from plhsi_engine.cli import main
from plhsi_engine.common.options import Option, Range
from plhsi_engine.common.validation import positive
from plhsi_engine.method.estimators import Estimator
from plhsi_engine.method.rules.base import Rule
from plhsi_engine.method.rules.holes import Holes
from plhsi_engine.report.methods import methods_paragraph
from plhsi_engine.report.snippet import python_snippet
from plhsi_engine.study import ESTIMATORS, RULES, Workbench, saved
from plhsi_engine.study.links import follow_link, link_query
from tests.pages.screen import run, start, visit
from tests.support.studies import study

HILLS, SIGMA = plhsi.example("hills"), 5.0
GIVEN = {"noise": "given", "sigma": SIGMA}


_WIDTH = Option[float](
    "The width", "Width of the band", positive, name="width", default=6.0, span=Range(1, 20, 1)
)


@dataclass(frozen=True)
class Band(Rule):
    width: float

    key, title, parameters = "band", "Band", (_WIDTH,)
    about = "The rule that flags every row outside a band around the fit."

    @property
    def phrase(self) -> str:
        return f"rows outside a band of width {self.width:g}"

    def level(self, design, residuals):
        return self.width / 2

    def holes(self, design, stretch):
        edge = stretch.level(self.width / 2)
        falling = stretch.holes(stretch.flagged, edge, ties_fail=False)
        return Holes.join([falling, stretch.holes(edge, stretch.others, ties_fail=True)])


@dataclass(frozen=True)
class Trough(Estimator):
    """Huber's loss, given by the whole width of its band, and no subclass of it."""

    floor: float

    key, title, about = "trough", "Trough", "A fit with a rounded floor."
    parameters = (
        Option("The floor", "Floor", positive, name="floor", default=4.0, span=Range(1, 20, 1)),
    )

    @property
    def phrase(self):
        return f"a trough with a floor of {self.floor:g}"

    @property
    def band(self):
        return self.floor / 2

    def fit(self, design, y):
        return replace(plhsi.Huber(self.band).fit(design, y), estimator=self)

    def slack(self, fit):
        return plhsi.Huber(self.band).slack(fit)

    def state(self, fit, rows):
        return plhsi.Huber(self.band).state(fit, rows)


@pytest.fixture
def registered(monkeypatch):
    for registry, part in (RULES, Band), (ESTIMATORS, Trough):
        monkeypatch.setitem(registry, part.key, part)
        monkeypatch.setattr(plhsi, part.__name__, part, raising=False)


def direct(loss, rule):
    data = plhsi.read(HILLS, response="time")
    return plhsi.analyze(data.X, data.y, estimator=loss, rule=rule, sigma=SIGMA)


def study_with(loss, rule):
    choices = {"estimator": loss.key, "rule": rule.key}
    return study("hills", **GIVEN, **choices, **loss.settings, **rule.settings)


def assert_same(result, expected):
    assert np.isfinite([test.pvalue for test in expected.tests]).any()
    pd.testing.assert_frame_equal(result.to_frame(), expected.to_frame(), rtol=1e-9, atol=0)


def by_typed_link(loss, rule):
    # A rule that needs one loss must bring it along.
    values = {"rule": rule.key} | ({} if rule.loss else {"estimator": loss.key})
    values |= {"example": "hills", "sigma": SIGMA} | loss.settings | rule.settings
    return followed({name: [str(value)] for name, value in values.items()})


def by_written_link(loss, rule):
    return followed(parse_qs(link_query(study_with(loss, rule)), keep_blank_values=True))


def followed(query):
    source, settings, notes = follow_link(query, bench := Workbench())
    assert notes == []
    return bench.study(source, settings).result


def by_saved_file(loss, rule):
    bench = Workbench()
    return bench.study(*saved.reopen(saved.save(study_with(loss, rule)), bench)).result


def by_snippet(loss, rule):
    exec(python_snippet(study_with(loss, rule)), names := {})
    return names["result"]


def assert_every_way_gives(expected, loss, rule, capsys):
    for way in by_typed_link, by_written_link, by_saved_file, by_snippet:
        result = way(loss, rule)
        assert (result.estimator, result.rule) == (loss, rule), way.__name__
        assert_same(result, expected)

    # A rule's own flag takes its first parameter.
    values = list(rule.settings.items())
    own = len(rule.parameters[:1])
    flags = [f"--{rule.key}", *(str(value) for _, value in values[:own])]
    flags += [] if rule.loss else ["--estimator", loss.key]
    for name, value in [*values[own:], *loss.settings.items(), ("sigma", SIGMA)]:
        flags += [f"--{name.replace('_', '-')}", str(value)]
    capsys.readouterr()
    assert main(["analyze", str(HILLS), "--response", "time", "--format", "json", *flags]) == 0
    printed = {t["index"]: t["pvalue"] for t in json.loads(capsys.readouterr().out)["tests"]}
    pvalues = {t.index: None if t.obstacle else t.pvalue for t in expected.tests}
    assert printed == pytest.approx(pvalues, rel=1e-9, abs=0)

    found = study_with(loss, rule)
    assert loss.phrase in methods_paragraph(found)
    assert rule.phrase in methods_paragraph(found)

    test = next(test for test in found.result.tests if not test.obstacle)
    checked = check_region(test, test.statistic * np.linspace(-2, 2, 9))
    assert set(checked["outcome"]) == {"agrees"}
    assert set(checked["in_region"]) == {True, False}


def off_default(part, choice):
    """With values that no default or preset would supply, so that a lost one shows."""
    unset = {option.name: option.default for option in part.parameters}
    usual = vars(study("hills", **GIVEN, **unset, **choice).settings)
    return part(*(v + 1 if isinstance(v, int) else 0.9 * v for v in map(usual.get, unset)))


PAIRS = [
    (loss, rule)
    for rule in RULES
    for loss in ESTIMATORS
    if RULES[rule].loss in (None, ESTIMATORS[loss])
]


@pytest.mark.parametrize(("loss", "rule"), PAIRS)
def test_every_loss_and_rule_is_reached_in_every_way(loss, rule, capsys):
    choice = {"estimator": loss, "rule": rule}
    parts = off_default(ESTIMATORS[loss], choice), off_default(RULES[rule], choice)
    assert_every_way_gives(direct(*parts), *parts, capsys)


@pytest.mark.parametrize(
    ("loss", "rule"),
    [(plhsi.Huber(3.0), Band(17.0)), (Trough(6.0), plhsi.Threshold(8.5))],
    ids=["rule", "loss"],
)
@pytest.mark.usefixtures("registered")
class TestANewPart:
    @pytest.fixture
    def expected(self):
        return direct(plhsi.Huber(3.0), plhsi.Threshold(8.5))

    def test_it_is_reached_in_every_way(self, loss, rule, expected, capsys):
        assert_every_way_gives(expected, loss, rule, capsys)

    def test_the_sidebar_offers_it(self, loss, rule, expected):
        app = start("hills", **GIVEN)
        app.session_state["kept"] = {"more": True}
        run(run(app).selectbox(key="any_estimator").set_value(loss.key))
        run(app.selectbox(key="any_rule").set_value(rule.key))
        for name, value in (loss.settings | rule.settings).items():
            run(app.slider(key=name).set_value(type(app.slider(key=name).value)(value)))
        shown = visit(app).bench.study(visit(app).source, visit(app).settings).result
        assert (shown.estimator, shown.rule) == (loss, rule)
        assert_same(shown, expected)


@pytest.mark.usefixtures("registered")
def test_a_parameter_without_a_symbol_goes_by_its_name(capsys):
    assert "width = 17" in str(Band(17.0))
    counted = study("hills", **GIVEN, rule="band", from_data=["width"])
    assert counted.result.event.procedure.tuned == ["width"]
    with pytest.raises(SystemExit):
        main(["analyze", "--help"])
    assert "--band [WIDTH]" in " ".join(capsys.readouterr().out.split())

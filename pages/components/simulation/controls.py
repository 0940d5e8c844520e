"""The simulation lab's sidebar. Its values are its own: none touches the visitor's analysis."""

import re
from typing import Any

import streamlit as st

from plhsi_engine import LAD, Huber, InputError, Scan, Threshold, TopK
from plhsi_engine.analysis.methods import Method, method_of
from plhsi_engine.common.options import Range
from plhsi_engine.simulation import Scenario
from plhsi_engine.simulation.display.wording import SCAN_SIGMAS, SETTINGS, SIGMAS
from plhsi_engine.simulation.plan import Series, plan
from plhsi_engine.simulation.scenario import PAPER, Cell, scenario_of
from plhsi_engine.simulation.sweeps import Setting, Sweep, moved_by, sweepable
from plhsi_engine.study import RULES, Settings
from plhsi_engine.views.glossary import GLOSSARY

from ..widgets import Setter, kept, number, select, slider, switch, words

# What one visitor may ask of a shared server. The command line goes further.
TRIALS = 100, 200, 500, 1000, 2000, 5000
MOST_VALUES = 8
RANGES: dict[Setting, Range] = {
    "n": Range(5, 200, 1),
    "p": Range(0, 20, 1),
    "threshold": Range(0.1, 6.0, 0.1),
    "top-k": Range(1, 20, 1),
    "delta": Range(0.1, 6.0, 0.1),
    "lambda": Range(0.1, 6.0, 0.1),
    "shift": Range(0.0, 10.0, 0.5),
    "shifted-rows": Range(1, 20, 1),
}

_START: dict[str, Any] = PAPER | {
    "shift": 4.0,
    "rule": Threshold.key,
    "top-k": 1,
    "scan-sigma": "estimated",  # As the classical tests, which take none.
    "sweep": "nothing",
    "n-values": "10, 20, 30, 40, 50",
    "p-values": "2, 4, 6, 8, 10",
    "threshold-values": "1, 1.5, 2, 2.5",
    "top-k-values": "1, 2, 3, 4, 5",
    "delta-values": "0.5, 1, 1.5, 2",
    "lambda-values": "1, 1.5, 2, 2.5",
    "shift-values": "1, 2, 3, 4, 5",
    "shifted-rows-values": "1, 2, 3, 4",
}


def controls() -> list[Series]:
    """Draws the controls. Raises `InputError` for settings that cannot be simulated."""
    swept = _swept()
    with st.sidebar:
        _experiment(swept)
        _data(swept)
        _procedure(swept)
    sweep = Sweep(swept, _values(swept)) if swept else None
    return plan(Cell(_scenario(sweep), _value("trials"), _value("seed")), sweep)


def _tie(name: str) -> tuple[str, Any, Setter]:
    key = f"simulate_{name}"
    return key, *kept(key, _START[name])


def _value(name: str) -> Any:
    return _tie(name)[1]


def _slider(name: Setting, swept: Setting | None, tip: str | None = None) -> None:
    off = swept is not None and name in moved_by(swept)
    slider(SETTINGS[name], *_tie(name), RANGES[name], help=tip, disabled=off)


def _method() -> type[Method]:
    """The method of the chosen rule."""
    return method_of(RULES[_value("rule")])


def _loss() -> str:
    """The key of the loss that the rule requires, or else of the one that the visitor chose."""
    required = RULES[_value("rule")].loss
    return required.key if required else _value("estimator")


def _sweepable() -> list[Setting]:
    return sweepable(_loss(), _value("rule"), _value("shift"))


def _swept() -> Setting | None:
    return _value("sweep") if _value("sweep") in _sweepable() else None


def _experiment(swept: Setting | None) -> None:
    left, right = st.columns(2)
    with left:
        trials = {count: f"{count:,}" for count in TRIALS}
        select("Trials", *_tie("trials"), trials, help="Per setting. More give shorter error bars.")
    with right:
        tip = "The same seed gives the same data, and so the same result."
        number("Seed", *_tie("seed"), min_value=0, max_value=10**9, step=1, help=tip)
    key, _, keep = _tie("sweep")
    options = {"nothing": "Nothing"} | {str(name): SETTINGS[name] for name in _sweepable()}
    select("Vary one setting, for curves", key, swept or "nothing", keep, options)
    if swept:
        words("Over these values", *_tie(f"{swept}-values"), max_chars=100)


def _data(swept: Setting | None) -> None:
    st.subheader("The data", anchor=False)
    _slider("n", swept)
    _slider("p", swept)
    _slider("shift", swept, "At 0 there is no outlier, and only false positives are measured.")
    if _value("shift") or swept == "shift":
        _slider("shifted-rows", swept)
    shapes = {"normal": "Normal", "heavy-tailed": "Heavy-tailed"}
    tip = "The tests assume normal noise. Heavy tails have the same σ but more extreme values."
    switch("Noise", *_tie("noise"), shapes, help=tip)


def _procedure(swept: Setting | None) -> None:
    """Draw the controls for flagging and testing."""
    st.subheader("Flagging and testing", anchor=False)
    rules = {rule.key: rule.title for rule in (Scan, Threshold, TopK)}
    switch("Rule", *_tie("rule"), rules, help=f"{Scan.title}. {Scan.about}")
    if _method().automatic:
        sources = {source: text.capitalize() for source, text in SCAN_SIGMAS.items()}
        tip = "The scan needs none, and uses one that is given. The classical tests take none."
        select("Noise level (σ)", *_tie("scan-sigma"), sources, help=tip)
    else:
        _flagging(swept)
    levels = {alpha: f"{alpha:g}" for alpha in (0.01, 0.05, 0.1)}
    switch("Significance level (α)", *_tie("alpha"), levels, help=GLOSSARY["significance level"])
    if not _method().one_sided:
        kind = Settings.two_sided
        switch("Two-sided p-value", *_tie("two-sided"), kind.choices or {}, help=kind.help)


def _flagging(swept: Setting | None) -> None:
    _slider(_value("rule"), swept, RULES[_value("rule")].about)
    losses = {loss.key: loss.title for loss in (LAD, Huber)}
    switch("Robust fit", *_tie("estimator"), losses, help=f"{LAD.about} Huber: {Huber.about}")
    if _value("estimator") == Huber.key:
        _slider("delta", swept, f"With δ = ξ, HL-SI is added. {GLOSSARY['conditioning on signs']}")
    sources = {source: text.capitalize() for source, text in SIGMAS.items()}
    tip = "The robust estimate is the one that the Analyze page makes."
    select("Noise level (σ)", *_tie("sigma-from"), sources, help=f"{GLOSSARY['noise level']} {tip}")


def _values(setting: Setting) -> list[float]:
    """The values typed for a swept setting. Raises `InputError` for any that cannot be used."""
    text, span = _value(f"{setting}-values"), RANGES[setting]
    kind = "whole numbers" if isinstance(span.step, int) else "numbers"
    remedy = (
        f"Type 2 to {MOST_VALUES} different {kind} from "
        f"{span.low:g} to {span.high:g}, such as {_START[f'{setting}-values']}."
    )
    # 1,2,3 is a plain list. Beside another separator, such a comma may be a decimal mark.
    if (doubtful := re.search(r"[\d.]*\d,\d[\d.]*", text)) and re.search(r"[\s;]", text.strip()):
        raise InputError(
            f"“{doubtful[0]}” could be one number or two. Write decimals with a point, and put a "
            f"space after each comma. {remedy}"
        )
    values = []
    for word in re.findall(r"[^\s,;]+", text):
        try:
            value = float(word)
        except ValueError:
            raise InputError(f"“{word}” is not a number. {remedy}") from None
        if not span.low <= value <= span.high or (isinstance(span.step, int) and value % 1):
            raise InputError(f"{word} is not a value that this page can simulate. {remedy}")
        values.append(value)
    if not 2 <= len(set(values)) <= MOST_VALUES:
        raise InputError(
            f"The curve has too {'many' if len(set(values)) > 1 else 'few'} values. {remedy}"
        )
    return values


def _scenario(sweep: Sweep | None) -> Scenario:
    """The scenario that the controls describe."""
    values = {name: _value(name) for name in _START}
    values["estimator"] = _loss()
    if _method().automatic:
        values |= {Scan.key: True, "sigma-from": values["scan-sigma"], "two-sided": None}
    if sweep:  # The slider of a swept setting is switched off, so its value must not matter.
        values |= dict.fromkeys(sweep.moves, type(RANGES[sweep.setting].step)(sweep.values[-1]))
    # Rounded, so that δ and ξ at the same notch of their sliders are equal.
    values |= {name: round(values[name], 9) for name in ("delta", "threshold")}
    if values["rule"] != TopK.key:
        del values["top-k"]
    if not values["shift"]:
        del values["shifted-rows"]
    return scenario_of(values)

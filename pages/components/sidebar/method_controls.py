"""The sidebar's controls for the fit, the rule, the noise and the verdict."""

import re
from collections.abc import Mapping
from functools import partial
from typing import Any

import streamlit as st

from plhsi_engine import InputError
from plhsi_engine.analysis.methods import FlaggedSet, Method, method_of
from plhsi_engine.common.limits import MAX_COVARIANCE_ROWS
from plhsi_engine.common.options import Option
from plhsi_engine.study import ESTIMATORS, RULES, Settings
from plhsi_engine.study.noise_choices import NOISE_CHOICES
from plhsi_engine.views.glossary import GLOSSARY

from .. import widgets
from ..state import Visit
from . import picture_controls, split_controls

_FOLLOW = "Until you set δ and ξ, they follow this level."


def draw(visit: Visit) -> None:
    # The controls above it come and go, and an expander that changes its place closes.
    with st.container():
        _usual(visit)
    # Drawn only while open: the browser renders every control again at each change, seen or not.
    with widgets.folded("More options", "more") as is_open:
        if is_open:
            _more(visit)


def _usual(visit: Visit) -> None:
    """Draw the controls that are always in view."""
    try:
        inputs = visit.source, visit.settings
        shown, scales = visit.bench.filled(*inputs), visit.bench.scales(*inputs)
    except InputError:  # Then there are only the sliders that do not depend on the data.
        shown, scales = visit.settings, None

    def slider(option: Option[Any], tip: str = "") -> None:
        name, value = option.name, getattr(shown, option.name)
        if value is not None and (span := option.range(scales)):
            keep = visit.setter(name)
            widgets.exact_slider(option.label, name, value, keep, span, option.help or tip)

    for option, registry, keep in _choosers(visit):
        now = getattr(shown, option.name)
        offered = {key: choice for key, choice in registry.items() if choice.common or key == now}
        tip = "\n\n".join(f"**{choice.title}.** {choice.about}" for choice in offered.values())
        titles = _titles(offered)
        widgets.switch(option.label, option.name, now, keep, titles, help=tip, width="stretch")
        for parameter in registry[now].parameters:
            slider(parameter, registry[now].about)

    method = _method(visit)
    follow = "The scan uses it if you know it." if method.automatic else _FOLLOW
    tip = f"{Settings.sigma.help} {follow}"
    label, keep = Settings.noise.label, visit.setter("noise")
    widgets.select(label, "noise", shown.noise, keep, _titles(NOISE_CHOICES), help=tip)
    if shown.noise == "given":
        slider(Settings.sigma)
    _noise_source(visit)
    slider(Settings.alpha)
    if method.adjustable:
        more = " Off, each row is tested alone, as in the paper."
        if visit.settings.adjust != "fdr":
            _toggle(visit, Settings.adjust, "holm", "none", more)


def _choosers(visit: Visit) -> list[tuple[Option[str], Mapping[str, Any], widgets.Setter]]:
    """The rule and, if it leaves one to choose, the fit: each with its registry and setter."""
    rule, fit = (
        (Settings.rule, RULES, visit.choose_rule),
        (Settings.estimator, ESTIMATORS, partial(_choose_fit, visit)),
    )
    return [rule] if _method(visit).automatic else [rule, fit]


def _choose_fit(visit: Visit, estimator: str) -> None:
    """Conditioning on signs ends with the fit that it belongs to."""
    visit.choose_fit(estimator)
    if visit.settings.conditioning == "signs" and _has_band(visit) is False:
        visit.change(conditioning=Settings.conditioning.default)


def _has_band(visit: Visit) -> bool | None:
    """Whether the fit in use has a band, whose sides are the signs. None if it cannot be made."""
    try:
        return visit.bench.filled(visit.source, visit.settings).make_estimator().banded
    except InputError:
        return None


def _method(visit: Visit) -> type[Method]:
    """The method whose controls are drawn. With a fit that its rule refuses, all controls are."""
    rule = RULES[visit.settings.rule]
    if rule.loss not in (None, ESTIMATORS[visit.settings.estimator]):
        return FlaggedSet
    return method_of(rule)


def _titles(choices: Mapping[str, Any]) -> dict[str, str]:
    return {key: choice.title for key, choice in choices.items()}


def _toggle(visit: Visit, option: Option[Any], on: str, off: str, more: str = "") -> None:
    def keep(pressed: bool) -> None:
        visit.change(**{option.name: on if pressed else off})

    now = getattr(visit.settings, option.name) == on
    widgets.toggle(option.label, option.name, now, keep, help=option.help + more)


def _noise_source(visit: Visit) -> None:
    """Draw the control that the chosen source of the noise level needs, if any."""
    settings, uploader = visit.settings, f"covariance{visit.opened}"

    def name_rows(typed: str) -> None:
        words = [word for word in re.split(r"[\s,;]+", typed) if word]
        if all(word.isdecimal() and len(word) < 10 for word in words):
            visit.change(without_rows=sorted(set(map(int, words))))
        else:
            visit.refusals.append(
                f'"{typed[:60]}" is no list of rows. Type numbers, as in 1, 3, 4.'
            )

    def uploaded() -> None:
        if file := st.session_state[uploader]:
            visit.give_covariance(file.getvalue())

    if settings.noise == "given" and settings.sigma is None:
        keep, hint = visit.setter("sigma"), "Estimated until you type it"
        widgets.number(Settings.sigma.label, "first_sigma", None, keep, placeholder=hint)
    elif settings.noise == "without":
        typed = ", ".join(map(str, settings.without_rows))
        option = Settings.without_rows
        widgets.words(option.label, option.name, typed, name_rows, help=option.help)
    elif settings.noise == "column":
        kinds = visit.bench.table(visit.source).kinds
        numbers = [name for name, kind in kinds.items() if kind == "number"]
        label, chosen = Settings.sigma_column.label, settings.sigma_column
        widgets.select(label, "sigma_column", chosen, visit.choose_sigma_column, numbers)
    elif settings.noise == "covariance":
        st.file_uploader(
            "Replace the matrix" if visit.source.covariance else "Upload the matrix",
            key=uploader,
            on_change=uploaded,
            help="A file with one row and one column for each row of the data, up to "
            f"{MAX_COVARIANCE_ROWS:,}, in the same order. It shapes the tests, not the fit.",
        )


def _more(visit: Visit) -> None:
    """Draw the controls under More options."""
    for (option, registry, keep), label in zip(
        _choosers(visit), ("All rules", "All fits"), strict=False
    ):
        now = getattr(visit.settings, option.name)
        widgets.select(
            label, f"any_{option.name}", now, keep, _titles(registry), help=registry[now].about
        )
    split_controls.draw(visit)
    method = _method(visit)
    if method.adjustable:
        label, rate = "Hold the false discovery rate instead", visit.settings.adjust == "fdr"
        tip = GLOSSARY["false discovery rate"]
        widgets.toggle(
            label, "fdr", rate, lambda on: visit.change(adjust="fdr" if on else "holm"), help=tip
        )
    if not method.one_sided:
        kind, now = Settings.two_sided, visit.settings.two_sided
        titles = kind.choices or {}
        widgets.switch(kind.label, kind.name, now, visit.setter(kind.name), titles, width="stretch")
        st.caption(kind.help)
    # A link can turn it on where it fails, and then it must be there to be turned off.
    if _has_band(visit) or visit.settings.conditioning == "signs":
        _toggle(visit, Settings.conditioning, "signs", "flagged")
    picture_controls.other_fits(visit)
    picture_controls.download_format()

"""The sidebar's controls for the fit, the rule, the noise and the verdict."""

import re

import streamlit as st

from plhsi_engine import InputError
from plhsi_engine.common.limits import MAX_COVARIANCE_ROWS
from plhsi_engine.study import Settings
from plhsi_engine.study.ranges import FIXED, Range, ranges
from plhsi_engine.study.settings import ESTIMATORS, RULES, Choice
from plhsi_engine.views.glossary import GLOSSARY

from .. import widgets
from ..state import Visit

_SLIDERS = {
    "delta": ("Count rows fully within (δ)", "Huber"),
    "tau": ("Share of rows below the fit (τ)", "quantile fit"),
    "threshold": ("Flag rows farther than (ξ)", "threshold"),
    "top_k": ("Flag this many rows (K)", "top K"),
    "cutoff": ("Flag rows past this cutoff", "Cook's distance and DFFITS"),
    "sigma": ("Typical scatter of a good row (σ)", "noise level"),
    "alpha": ("Accepted risk of a false verdict (α)", "significance level"),
}

_NOISE = {
    "estimated": "Estimate it from the data",
    "given": "I know it",
    "without": "Estimate it without named rows",
    "column": "A column has each row's",
    "covariance": "A full covariance matrix (Σ)",
}

# The others are under "More options".
_COMMON = ("lad", "huber", "threshold", "top-k")


def draw(visit: Visit) -> None:
    # The controls above it come and go, and an expander that changes its place closes.
    with st.container():
        _usual(visit)
    # Drawn only while open: the browser renders every control again at each change, seen or not.
    shown, show = widgets.kept("more", False)
    more = st.expander("More options", shown, **widgets.bound("more", shown, show))
    if more.open:
        with more:
            _more(visit)


def _usual(visit: Visit) -> None:
    shown, spans = _values(visit)

    def slider(name: str | None) -> None:
        if name in spans and (value := getattr(shown, name)) is not None:
            label, term = _SLIDERS[name]
            widgets.exact_slider(
                label, name, value, visit.setter(name), spans[name], GLOSSARY[term]
            )

    fits, rules = _offered(ESTIMATORS, shown.estimator), _offered(RULES, shown.rule)
    tip = "\n\n".join(f"**{term}.** {GLOSSARY[term]}" for term in ("LAD", "Huber"))
    wide = {"width": "stretch"}
    widgets.switch("Fit", "estimator", shown.estimator, visit.choose_fit, fits, help=tip, **wide)
    slider(ESTIMATORS[shown.estimator].parameter)
    tip = GLOSSARY["flagged"]
    widgets.switch("Flag rows by", "rule", shown.rule, visit.choose_rule, rules, help=tip, **wide)
    slider(RULES[shown.rule].parameter)

    tip = f"{GLOSSARY['noise level']} Until you set δ and ξ, they follow this level."
    widgets.select("Noise level", "noise", shown.noise, visit.setter("noise"), _NOISE, help=tip)
    slider("sigma" if shown.noise == "given" else None)
    _noise_source(visit)
    slider("alpha")
    widgets.toggle(
        "Allow for testing several rows (Holm)",
        "adjust",
        shown.adjust == "holm",
        lambda on: visit.change(adjust="holm" if on else "none"),
        help=GLOSSARY["Holm's adjustment"] + " Off, each row is tested alone, as in the paper.",
    )


def _values(visit: Visit) -> tuple[Settings, dict[str, Range]]:
    """Where the data cannot be modelled yet, only the sliders that do not depend on them."""
    inputs, bench = (visit.source, visit.settings), visit.bench
    try:
        model = bench.problem(*inputs), bench.noise(*inputs)
        return bench.filled(*inputs), bench.remember("ranges", model, lambda: ranges(*model))
    except InputError:
        return visit.settings, FIXED


def _offered(choices: dict[str, Choice], current: str) -> dict[str, str]:
    return {key: choice.title for key, choice in choices.items() if key in (*_COMMON, current)}


def _noise_source(visit: Visit) -> None:
    settings, uploader = visit.settings, f"covariance{visit.opened}"

    def name_rows(typed: str) -> None:
        parts = [part for part in re.split(r"[\s,;]+", typed) if part]
        if all(part.isdecimal() and len(part) < 10 for part in parts):
            visit.change(without_rows=sorted(set(map(int, parts))))
        else:
            visit.refusals.append(
                f'"{typed[:60]}" is no list of rows. Type numbers, as in 1, 3, 4.'
            )

    def uploaded() -> None:
        if file := st.session_state[uploader]:
            visit.give_covariance(file.getvalue())

    if settings.noise == "given" and settings.sigma is None:
        keep, hint = visit.setter("sigma"), "Estimated until you type it"
        widgets.number(_SLIDERS["sigma"][0], "first_sigma", None, keep, placeholder=hint)
    elif settings.noise == "without":
        typed = ", ".join(map(str, settings.without_rows))
        tip = "The paper's way: least squares without the rows already accepted as outliers."
        widgets.words("Rows known to be outliers", "without_rows", typed, name_rows, help=tip)
    elif settings.noise == "column":
        kinds = visit.bench.table(visit.source).kinds
        numbers = [name for name, kind in kinds.items() if kind == "number"]
        label, chosen = "Column of standard errors", settings.sigma_column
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
    settings = visit.settings
    fits, rules = ({key: c.title for key, c in group.items()} for group in (ESTIMATORS, RULES))
    widgets.select("All fits", "any_estimator", settings.estimator, visit.choose_fit, fits)
    tip = GLOSSARY["Cook's distance and DFFITS"]
    widgets.select("All rules", "any_rule", settings.rule, visit.choose_rule, rules, help=tip)
    widgets.switch(
        "Kind of p-value",
        "two_sided",
        settings.two_sided,
        visit.setter("two_sided"),
        {"equal-tailed": "Equal-tailed", "absolute": "Absolute"},
        width="stretch",
    )
    st.caption(GLOSSARY["equal-tailed or absolute"])
    widgets.toggle(
        "Condition on signs too (HL-SI)",
        "conditioning",
        settings.conditioning == "signs",
        lambda on: visit.change(conditioning="signs" if on else "flagged"),
        help=GLOSSARY["conditioning on signs"],
    )
    formats = {"png": "PNG", "svg": "SVG"}
    picture = widgets.kept("picture", "png")
    widgets.switch("Charts download as", "picture", *picture, formats, width="stretch")

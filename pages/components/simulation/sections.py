"""The simulation lab's results: the answer, and the views under it."""

from collections.abc import Sequence
from typing import NamedTuple

import streamlit as st

from plhsi_engine.simulation import Summary
from plhsi_engine.simulation.background import Snapshot
from plhsi_engine.simulation.counting import Counting
from plhsi_engine.simulation.display import figures, wording
from plhsi_engine.simulation.display.listings import rates_frame, readable_rates, trials_frame
from plhsi_engine.simulation.plan import Series
from plhsi_engine.simulation.row_trials import ByRow
from plhsi_engine.simulation.scenario import Cell
from plhsi_engine.simulation.table_trials import ByTable
from plhsi_engine.views.glossary import GLOSSARY

from ..charts import chart, listing
from ..text import answer, caption, say, warn
from ..widgets import kept, select, switch

_QUESTION = [
    "How often does each test mistake noise for an outlier, and find a real one?",
    "Draw many data sets in which the truth is known, and count.",
]

_VIEWS = {"rates": "Rates", "pvalues": "p-values", "coverage": "Intervals", "numbers": "Numbers"}
_SIDES = "null", "shifted"
_TITLES = "With no outliers", "With real outliers"

_BY_ROW = (
    "With no outliers, one flagged row is picked at random and tested; with outliers, one of the "
    "shifted rows that are flagged. Data sets without such a row are skipped, and drawing goes on "
    "until the trials are full. A p-value below α counts as a positive. Error bars are exact 95% "
    "binomial intervals."
)
_BY_TABLE = (
    "Every test judges every table as a whole, and none is skipped. A verdict is false if it calls "
    "an unshifted row an outlier. Bonferroni is here the test of studentised residuals, which is "
    "Grubbs' test without predictors. ESD is the generalised ESD test, and Tukey's fences have no "
    "α. Error bars are exact 95% binomial intervals over the tables, and on the wide side where a "
    "table has several shifted rows."
)


class _Offer(NamedTuple):
    """What the page has for one way of counting. `tips` explain the two sides' rates."""

    views: tuple[str, ...]
    about: str
    tips: tuple[str, str]


_OFFERS: dict[type[Counting], _Offer] = {
    ByRow: _Offer(tuple(_VIEWS), _BY_ROW, (GLOSSARY["false positive rate"], GLOSSARY["power"])),
    # Verdicts have no p-values or intervals to draw.
    ByTable: _Offer(
        ("rates", "numbers"),
        _BY_TABLE,
        (
            "How often a table of pure noise has any row called an outlier. "
            f"Firm: {GLOSSARY['firm']}",
            "The share of all shifted rows that are called outliers.",
        ),
    ),
}


def conclusion(plan: Sequence[Series], snapshot: Snapshot) -> None:
    nulls, *shifted = (_summaries(series, snapshot) for series in plan)
    first, *more = wording.headline(nulls, shifted[0] if shifted else []) or _QUESTION
    answer(first)
    say(" ".join(more))
    caption(f"{wording.describe(plan[-1].base.scenario, plan[-1].sweep)}.")
    if snapshot.state != "running":  # Or it would push Stop from under the pointer.
        warn(wording.broken_promises(nulls))


def views(plan: Sequence[Series], snapshot: Snapshot) -> None:
    """Draw the chosen view of the results, the downloads, and how the trials are made."""
    view, keep = kept("simulate_view", "rates")
    offered = {name: _VIEWS[name] for name in _offer(plan).views}
    view = view if view in offered else "rates"
    switch("View", "simulate_view", view, keep, offered, label_visibility="collapsed")
    draw = {"rates": _rates, "pvalues": _pvalues, "coverage": _coverage, "numbers": _numbers}[view]
    with st.container():
        draw(plan, snapshot)
    with st.container():
        _downloads(snapshot)
    _method(plan, snapshot)


def _method(plan: Sequence[Series], snapshot: Snapshot) -> None:
    """Draw the explanation of the trials, with the commands that repeat them."""
    with st.expander("How the trials are made and counted"):
        st.latex(r"y_i = 1 + 2x_{i1} + x_{i2} + 2x_{i3} + \dots + u_i + \varepsilon_i")
        say(
            "Each trial draws new standard normal predictors x and new noise ε with σ = 1. The "
            "shift u is 0 except in the shifted rows. " + _offer(plan).about
        )
        say("The command line gives the same rates:")
        st.code("\n".join(_commands(plan, snapshot)), language=None, wrap_lines=True)


def _commands(plan: Sequence[Series], snapshot: Snapshot) -> list[str]:
    """For the trials that were run, once a run has ended with any; until then, for all."""
    as_run = [
        command
        for series in plan
        for command in wording.commands_as_run(series, _summaries(series, snapshot))
    ]
    if as_run and snapshot.state != "running":
        return as_run
    return [wording.command(series.base, series.sweep) for series in plan]


def _offer(plan: Sequence[Series]) -> _Offer:
    """What the page has for the way in which this plan is counted."""
    return _OFFERS[type(plan[0].base.scenario.counting)]


def _summaries(series: Series, snapshot: Snapshot) -> list[Summary]:
    return [snapshot.results[cell].summary for cell in series.cells]


def _rates(plan: Sequence[Series], snapshot: Snapshot) -> None:
    """Draw each test's rate, without outliers and with them."""
    aims = "a valid test stays at or under the aim", "higher is better, if the test is valid"
    tips = _offer(plan).tips
    for side, (series, column) in enumerate(zip(plan, st.columns(len(plan)), strict=True)):
        summaries = _summaries(series, snapshot)
        with column:
            st.markdown(f"**{_TITLES[side]}:** {aims[side]}", help=tips[side])
            alt = f"{summaries[0].cell.scenario.measure.capitalize()}, for each test"
            chart(figures.rates_figure(summaries, series.sweep), f"rates_{_SIDES[side]}", alt)
            caption(wording.accounting(summaries))


def _pvalues(plan: Sequence[Series], snapshot: Snapshot) -> None:
    cells: dict[str, Cell] = {}
    for title, series in zip(_TITLES, plan, strict=False):
        for place, cell in enumerate(series.cells):
            sweep = series.sweep
            at = f" · {wording.SETTINGS[sweep.setting]}: {sweep.values[place]:g}" if sweep else ""
            cells[title + at] = cell
    chosen, keep = kept("simulate_cell", "")
    chosen = chosen if chosen in cells else next(iter(cells))
    result = snapshot.results[cells[chosen]]
    with st.container(horizontal=True, vertical_alignment="center"):
        hidden = {"label_visibility": "collapsed", "width": 380}
        select("Which trials", "simulate_cell", chosen, keep, list(cells), **hidden)
        say(
            "A powerful test piles its p-values up near 0."
            if result.cell.scenario.shift
            else "An exact test's p-values are uniform: they follow the thin grey lines."
        )
    left, right = st.columns(2)
    with left:
        chart(figures.histogram_figure(result), "pvalue_histogram", "Histogram of the p-values")
    with right:
        chart(figures.qq_figure(result), "pvalue_qq", "The p-values against uniform quantiles")
    caption(wording.accounting([result.summary]))


def _coverage(plan: Sequence[Series], snapshot: Snapshot) -> None:
    tip = (
        "The truth is the mean of the row's estimated shift: its real shift, less any pull of "
        "unflagged outliers on the clean fit. Bonferroni gives no interval."
    )
    for side, (series, column) in enumerate(zip(plan, st.columns(len(plan)), strict=True)):
        summaries = _summaries(series, snapshot)
        with column:
            st.markdown(f"**{_TITLES[side]}:** a valid interval reaches the aim", help=tip)
            alt = "How often each kind of interval holds the truth"
            chart(figures.coverage_figure(summaries, series.sweep), f"coverage_{_SIDES[side]}", alt)
            caption(wording.about_intervals(summaries))


def _numbers(plan: Sequence[Series], snapshot: Snapshot) -> None:
    tips = {
        "Coverage": "How often the interval holds the truth.",
        "Median length": "Of the intervals, in σ.",
        "Skipped": "Data sets in which no row that could be counted was flagged.",
        "Untestable": "Data sets with a flagged row but no p-value. The rates leave them out.",
    }
    for side, series in enumerate(plan):
        st.markdown(f"**{_TITLES[side]}**")
        frame = readable_rates(_summaries(series, snapshot), series.sweep)
        listing(frame, f"numbers_{_SIDES[side]}", tips)


def _downloads(snapshot: Snapshot) -> None:
    results = list(snapshot.results.values())
    if snapshot.state == "running" or not any(result.trials for result in results):
        return
    files = {
        "rates": lambda: rates_frame(result.summary for result in results).to_csv(index=False),
        "trials": lambda: trials_frame(results).to_csv(index=False),
    }
    with st.container(horizontal=True):
        for name, content in files.items():
            st.download_button(
                f"Download the {name} (CSV)",
                content,
                f"simulation_{name}.csv",
                "text/csv",
                key=f"simulate_download_{name}",
                icon=":material/download:",
                on_click="ignore",
            )

"""The truncation page's tools for checking a region by eye."""

from typing import TypeVar

import pandas as pd
import streamlit as st

from plhsi_engine import InputError
from plhsi_engine.analysis.crosscheck import check_region
from plhsi_engine.analysis.results import SelectiveTest, Test
from plhsi_engine.common.formatting import format_number
from plhsi_engine.report.spreadsheets import csv_bytes
from plhsi_engine.study import Study
from plhsi_engine.views.glossary import GLOSSARY
from plhsi_engine.views.records import as_text
from plhsi_engine.views.region import wording as region_wording
from plhsi_engine.views.region.line import probes, with_signs
from plhsi_engine.views.region.windows import Window

from .. import state, text, widgets
from ..charts import listing, progress_bar, table

T = TypeVar("T")

_MOST_LINES = 2000
_FEW_LINES = 12


def kept_for(owner: object, name: str, default: T) -> tuple[T, widgets.Setter]:
    """Like `kept`, but forgotten once the test or the window that it was made for is gone."""
    (made_for, value), keep = widgets.kept(name, (None, default))
    return value if made_for == owner else default, lambda new: keep((owner, new))


def hold_selection(study: Study) -> None:
    """Select the row on show if none is selected, so that no change of settings swaps it."""
    visit = state.current()
    if visit.settings.selected is None and study.selected is not None:
        # Not by `Visit.change`, which would take a link's notes off the page.
        visit.settings = visit.settings.changed(selected=study.selected)


def tell_if_replaced(study: Study) -> None:
    """Say so if the selected test is gone. It stays selected, and returns with its settings."""
    if not (why := region_wording.why_not_shown(study)):
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        text.inform(why)
        if study.selected is not None:
            select = state.current().setter("selected")
            st.button("Stay on this row", "stay_on_row", on_click=select, args=[study.selected])


def signs_overlay(study: Study, key: str) -> Test | None:
    """The same test given the signs too, if that applies and its switch is on."""
    if not study.result.estimator.banded or study.result.conditioning == "signs":
        return None
    on, keep = widgets.kept("signs", False)
    widgets.toggle("HL-SI", "signs", on, keep, help=GLOSSARY["conditioning on signs"])
    inputs, bench = (study.result, key, study.settings), state.current().bench
    return bench.remember("signs", inputs, lambda: with_signs(study, key)) if on else None


def tails_control(test: Test) -> float | None:
    """The degrees of freedom that the user tries for a row's noise; None to leave the test."""
    if not isinstance(test, SelectiveTest) or test.index is None:
        return None
    tails, keep = widgets.kept("tails", 0.0)
    options, tip = (
        region_wording.tails_to_try(test),
        f"Redraws the density. Firm: {GLOSSARY['firm']}",
    )
    tails = tails if tails in options else 0.0
    widgets.notches("Tails of the noise", "tails", tails, keep, options, help=tip, width=160)
    return tails or None


def checks(study: Study, test: Test, window: Window) -> pd.DataFrame | None:
    """The refits, if they were asked for."""
    text.section("Check it")
    checked, keep = kept_for((test, window), "refits", None)
    pressed = st.button(
        "Refit from scratch",
        key="refit",
        icon=":material/fact_check:",
        help="Solves the fit anew at many z in view, with a separate solver, and marks at the "
        "top of the plot where that agrees with the region.",
    )
    with st.container():
        if pressed:
            try:
                with progress_bar("Refitting") as progress:
                    z = probes(study, test, window)
                    keep(checked := check_region(test, z, progress))
            except InputError as error:
                text.refuse(str(error))
        if checked is not None:
            text.inform(region_wording.refit_summary(checked))
    return checked


def tables(study: Study, test: Test) -> None:
    name, keep = widgets.kept("tables", "ends")
    titles = {"ends": "Ends of the region, and why", "pieces": "Pieces of the path"}
    widgets.switch("Table", "tables", name, keep, titles, label_visibility="collapsed")
    make = region_wording.ends_table if name == "ends" else region_wording.pieces_table
    lines = make(study, test)
    with st.container():
        if lines.empty:
            text.say("The region is the whole line: it has no ends.")
            return
        floats = dict.fromkeys(lines.select_dtypes("float"), lambda z: format_number(z, 8))
        if len(lines) <= _FEW_LINES:
            listing(as_text(lines, floats), name)
        else:
            table(lines.head(_MOST_LINES), name, floats)
        if len(lines) > _MOST_LINES:
            text.caption(f"The first {_MOST_LINES:,} of {len(lines):,}. The download has all.")
        st.download_button(
            "Download as CSV",
            lambda: csv_bytes(lines),
            f"{name}.csv",
            key=f"download_{name}",
            on_click="ignore",
            icon=":material/download:",
        )


def mathematics() -> None:
    with st.expander("The mathematics"):
        st.markdown(
            r"""
The statistic is $z = \eta^\top y$. For a row, that is its response less what least squares on
the unflagged rows predicts for it. With all that is independent of $z$ held fixed, the data lie on
a line:

$$y(z) = a + b\,z, \qquad b = \frac{\Sigma\eta}{\eta^\top\Sigma\eta}.$$

The residuals $r(z)$ of the fit to $y(z)$ are piecewise linear, so they can be traced exactly from
breakpoint to breakpoint. $\mathcal Z$ is the set of $z$ that flag the same rows as the observed
data. If the true value is 0, $z$ follows $N(0, \eta^\top\Sigma\eta)$ truncated to $\mathcal Z$.
With $F$ its distribution function, the equal-tailed p-value is

$$p = 2 \min\{F(z),\ 1 - F(z)\}.$$

For a group of coefficients, a $\chi$ distribution and its upper tail take the normal's place.

The scan also holds fixed the sides of the fit that the flagged rows lie on, and takes the tail away
from the fit. With $\sigma$ unknown, Student's $t$ takes the normal's place.
"""
        )

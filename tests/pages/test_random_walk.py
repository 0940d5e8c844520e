"""Any order of controls and pages gives no exception, and no stale answer."""

import os
import random

import plotly.io
import pytest

from pages.components.frame import PAGES
from plhsi_engine import InputError
from plhsi_engine.study import Workbench
from plhsi_engine.study.every_column import TableStudy
from plhsi_engine.study.links import study_of
from plhsi_engine.views import whole
from plhsi_engine.views.answer import wording
from plhsi_engine.views.every_column import wording as table_wording
from tests.pages.screen import go, run, start, upload, visit
from tests.support.problems import INPUTS

# For a longer search, raise this.
WALKS = int(os.environ.get("PLHSI_WALKS", "4"))
STEPS = 45

FILES = sorted(INPUTS.iterdir())
TYPED = ["", "1, 2", "999", "-1", "x", "6; 0", "<b>"]


def pick(rng, widget):
    """Set the control as a person could, which includes typing nonsense."""
    if widget.type == "slider":
        steps = int((widget.max - widget.min) / widget.step)
        return widget.set_value(
            type(widget.value)(widget.min + rng.randint(0, steps) * widget.step)
        )
    if widget.type == "number_input":
        now = 1.0 if widget.value is None else widget.value
        value = type(now)(rng.choice([0, -1, 1, 3, now * 2, now / 3, now * 1e6]))
        low, high = (-1e15 if widget.min is None else widget.min), widget.max or 1e15
        return widget.set_value(type(now)(min(max(value, low, -1e15), high, 1e15)))
    if widget.type == "toggle":
        return widget.set_value(not widget.value)
    if widget.type == "text_input":
        return widget.set_value(rng.choice(TYPED))
    if widget.type == "multiselect":
        return widget.set_value([option for option in widget.options if rng.random() < 0.6])
    if widget.type == "button":
        return widget.click()
    # AppTest knows a choice by its title, and sends that title back.
    title = rng.choice(widget.options)
    return choose(widget, title)


def choose(widget, title):
    widget.__class__ = type("ByTitle", (type(widget),), {"format_func": staticmethod(str)})
    return widget.set_value(title)


def controls(block):
    kinds = ["slider", "number_input", "toggle", "text_input", "multiselect", "button"]
    kinds += ["selectbox", "segmented_control", "radio"]
    found = [widget for kind in kinds for widget in getattr(block, kind)]
    return [w for w in found if not w.disabled and getattr(w, "options", True)]


def fresh_answer(app, page):
    try:
        found = study_of(Workbench(), visit(app).source, visit(app).settings)
        if isinstance(found, TableStudy):
            return table_wording.answer(found)[0] if page == "Analyze" else whole.headline(found)
        is_open = page == "Analyze" and visit(app).settings.part in found.subsets
        return wording.headline(found) if is_open else whole.headline(found)
    except InputError:
        return "This cannot be analysed yet."


def as_set(app):
    """The settings, whichever column a page about one has opened under "Every column"."""
    settings = visit(app).settings
    if settings.every_column or visit(app).is_lent:
        return settings.for_every_column().changed(plans=(), label=None)
    return settings


@pytest.mark.parametrize("seed", range(WALKS))
def test_a_random_walk(seed):
    rng, app, page = random.Random(seed), start(), "Analyze"
    app.session_state["kept"]["more"] = True
    run(app)
    for _ in range(STEPS):
        draw, own = rng.random(), list(PAGES).index(page) < 7
        before = visit(app).source, as_set(app)
        found = controls(app.main if rng.random() < 0.45 else app) or controls(app)
        if draw < 0.25 or not found:
            page = rng.choice(list(PAGES))
            for chart in go(app, page).get("plotly_chart"):
                plotly.io.from_json(chart.proto.spec)  # It raises on a property that is not valid.
        elif draw < 0.35 and own:
            file = rng.choice(FILES)
            upload(app, file.name, file.read_bytes())
        else:
            run(pick(rng, rng.choice(found)))
        if draw < 0.25 or not own:
            source, settings = before
            if page == "Truncation region" and settings.selected is None:  # It holds its row.
                settings = settings.changed(selected=as_set(app).selected)
            assert (visit(app).source, as_set(app)) == (source, settings)
        if page in ("Analyze", "Report"):
            assert app.main.header[0].value == fresh_answer(app, page)
            assert "picture" in [w.key for w in app.segmented_control]  # More options is open.

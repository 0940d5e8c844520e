"""Every part of the model, to set by hand."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from plhsi_engine import InputError, Model
from plhsi_engine.model.part import Part
from plhsi_engine.model.recipe import (
    PARTS,
    STRUCTURES,
    changed_model,
    limited_to,
    log_as_scale,
    log_by_name,
    renamed,
    taken_over,
)
from plhsi_engine.model.scales import Plain
from plhsi_engine.model.spreads import SPREADS, AsGiven
from plhsi_engine.study import Settings
from plhsi_engine.tables import Roles, Table
from plhsi_engine.tables.typed_numbers import parse_typed
from plhsi_engine.tables.written import spelled_like

from .. import state, widgets
from ..state import Visit

_WIDTH = 400


def draw() -> None:
    visit = state.current()
    with widgets.folded("Change the model by hand", "by_hand") as is_open, suppress(InputError):
        if is_open:
            _controls(
                visit,
                visit.bench.table(visit.source),
                visit.bench.roles(visit.source, visit.settings),
            )


def logs(visit: Visit, table: Table, roles: Roles) -> None:
    """One list for the logs of the response and of the predictors."""
    model = log_by_name(_model(visit, table, roles), roles.response)

    def take(names: list[str]) -> None:
        scale = Plain.key if roles.response in names else model.response
        visit.change_model(model=replace(model, log=names, response=scale), response=roles.response)

    numbers = [
        name for name in (roles.response, *roles.predictors) if table.kinds[name] == "number"
    ]
    option, offered = PARTS["log"].option, list(dict.fromkeys([*numbers, *model.log]))
    more = {"help": option.help, "placeholder": "No column", "width": _WIDTH}
    widgets.several(option.label, option.name, model.log, take, offered, **more)


def _model(visit: Visit, table: Table, roles: Roles) -> Model:
    """The model that is set, with exact names unless one of them is no column."""
    with suppress(InputError):
        return log_as_scale(renamed(visit.settings.model, table.find), roles.response)
    return visit.settings.model


def _controls(visit: Visit, table: Table, roles: Roles) -> None:
    model = _model(visit, table, roles)
    categories = [name for name in roles.predictors if table.kinds[name] in ("text", "boolean")]
    numbers = [name for name in roles.predictors if name not in categories]

    def keep(keyword: str, value: Any) -> None:
        changes = {keyword: value}
        if keyword == "spread" and SPREADS[value].needs_category:
            changes["spread_by"] = categories[0]
        kept = model
        if keyword in STRUCTURES:  # What was built on the predictors that it takes over must go.
            taken = taken_over(Model(**changes))
            kept = limited_to(model, [name for name in roles.predictors if name not in taken])
        visit.change_model(model=changed_model(kept, **changes), response=roles.response)

    left, right = st.columns(2)
    with left:
        logs(visit, table, roles)
    routine = st.expander("Routine precautions", type="compact")
    for keyword, part in PARTS.items():
        value, offered = getattr(model, keyword), part.offered(numbers, categories)
        if keyword == "spread" and visit.settings.noise != "column" and value != AsGiven.key:
            offered.remove(AsGiven.key)
        applies = value is not None and (not part.needs or getattr(model, part.needs))
        if keyword == "log" or not applies:
            continue
        with routine if part.is_routine else left if part.option.many else right:
            if keyword == "piles":
                _piles(visit, table, roles.response, value, partial(keep, keyword))
            else:
                _control(part, value, partial(keep, keyword), offered)
    with right:
        option = Settings.intercept
        widgets.toggle(
            option.label,
            option.name,
            visit.settings.intercept,
            lambda on: visit.change_model(intercept=on),
            help=option.help,
        )


def _piles(
    visit: Visit, table: Table, response: str, piles: Sequence[float], keep: widgets.Setter
) -> None:
    """A box for values of the response, typed as its column writes them."""

    def take(typed: str) -> None:
        try:
            values = filter(None, map(str.strip, typed.split(";")))
            keep([parse_typed(visit.source.content, table, response, value) for value in values])
        except InputError as error:
            visit.refusals.append(str(error))

    option = PARTS["piles"].option
    shown = "; ".join(spelled_like(table, response, value) for value in piles)
    tip = f"{option.help} Separate several by semicolons."
    more = {"help": tip, "placeholder": "No value", "width": _WIDTH}
    widgets.words(option.label, option.name, shown, take, **more)


def _control(part: Part, value: Any, keep: widgets.Setter, offered: list[Any]) -> None:
    """A switch, a list to pick from, or a list to pick several from, as the part's value asks."""
    option = part.option
    if isinstance(option.default, bool):
        widgets.toggle(option.label, option.name, value, keep, help=option.help)
    elif not option.many:
        titles = {entry: part.title(entry) for entry in (*offered, value)}
        widgets.select(option.label, option.name, value, keep, titles, help=option.help)
    elif entries := {part.title(entry): entry for entry in (*value, *offered)}:
        widgets.several(
            option.label,
            option.name,
            [part.title(entry) for entry in value],
            lambda titles: keep([entries[title] for title in titles]),
            list(entries),
            help=option.help,
            placeholder="None",
            width=_WIDTH,
        )

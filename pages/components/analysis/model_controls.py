"""Every part of the model, to set by hand."""

from collections.abc import Callable
from contextlib import suppress
from itertools import combinations
from typing import Any

import streamlit as st

from plhsi_engine import InputError
from plhsi_engine.study import Settings
from plhsi_engine.tables import Roles, Table

from .. import state, widgets
from ..state import Visit

# With more predictors, the pairs are too many to list.
_MOST_PAIRED = 40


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
    def take(names: list[str]) -> None:
        root = visit.settings.square_root and roles.response not in names
        visit.change_model(logged=names, square_root=root, response=roles.response)

    numbers = [
        name for name in (roles.response, *roles.predictors) if table.kinds[name] == "number"
    ]
    option, offered = Settings.logged, list(dict.fromkeys([*numbers, *roles.logged]))
    more = {"help": option.help, "placeholder": "No column", "width": 400}
    widgets.several(option.label, option.name, roles.logged, take, offered, **more)


def _controls(visit: Visit, table: Table, roles: Roles) -> None:
    settings = visit.settings

    def setter(name: str) -> Callable[[Any], None]:
        return lambda value: visit.change_model(**{name: value})

    def root(on: bool) -> None:
        others = [name for name in roles.logged if name != roles.response]
        visit.change_model(square_root=on, logged=others, response=roles.response)

    def pair_up(chosen: list[str]) -> None:
        visit.change_model(interactions=[pairs[title] for title in chosen])

    def spread(kind: str) -> None:
        visit.change_model(spread=kind, spread_by=groups[0] if kind == "category" else None)

    groups = [name for name in roles.predictors if table.kinds[name] in ("text", "boolean")]
    offered = [*settings.interactions, *combinations(roles.predictors[:_MOST_PAIRED], 2)]
    pairs = {" × ".join(pair): pair for pair in offered}
    left, right = st.columns(2)
    with left:
        logs(visit, table, roles)
        for option, now, keep, among in (
            (
                Settings.curves,
                settings.curves,
                setter("curves"),
                [name for name in roles.predictors if name not in groups],
            ),
            (Settings.interactions, [*map(" × ".join, settings.interactions)], pair_up, [*pairs]),
        ):
            if among:
                more = {"help": option.help, "placeholder": "None", "width": 400}
                widgets.several(option.label, option.name, now, keep, among, **more)
    with right:
        lacking = {"category": not groups, "sigma": settings.noise != "column"}
        kind = Settings.spread
        titles = {
            k: v
            for k, v in (kind.choices or {}).items()
            if k == settings.spread or not lacking.get(k)
        }
        widgets.select(kind.label, kind.name, settings.spread, spread, titles, help=kind.help)
        if settings.spread == "category":
            by = Settings.spread_by
            widgets.select(by.label, by.name, settings.spread_by, setter(by.name), groups)
        for switch in Settings.square_root, Settings.resist_leverage, Settings.intercept:
            keep = root if switch is Settings.square_root else setter(switch.name)
            widgets.toggle(
                switch.label, switch.name, vars(settings)[switch.name], keep, help=switch.help
            )

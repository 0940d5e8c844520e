"""The sidebar's controls for analysing a file group by group, column by column, or both."""

from contextlib import suppress
from typing import Any

from plhsi_engine import InputError
from plhsi_engine.model.recipe import limited_to
from plhsi_engine.study import Settings, Study

from .. import widgets
from ..state import Visit


def draw(visit: Visit) -> None:
    settings, by, each, alpha = visit.settings, Settings.by, Settings.each, Settings.alpha_each

    def group(name: str) -> None:
        visit.change(by=name or None, part=None)

    def columns(names: list[str]) -> None:
        fresh: dict[str, Any] = {}
        if not names:
            fresh = {"predictors": None, "model": limited_to(settings.model, ())}
        chosen = {"screening": "pending"} if settings.screening != "off" else {}
        visit.change_model(each=names, part=None, **fresh, **chosen)

    with suppress(InputError):
        kinds = visit.bench.table(visit.source).kinds
        names = {"": "(the whole table at once)", **{name: name for name in kinds}}
        widgets.select(by.label, by.name, settings.by or "", group, names, help=by.help)
        # "Every column" has taken its place, but a saved file or a link may still ask for it.
        if settings.each:
            numbers = [name for name, kind in kinds.items() if kind == "number"]
            widgets.several(each.label, each.name, settings.each, columns, numbers, help=each.help)
    if settings.by or settings.each:
        widgets.toggle(
            alpha.label, alpha.name, settings.alpha_each, visit.setter(alpha.name), help=alpha.help
        )


def open_subset(visit: Visit, study: Study, *, overview: bool) -> None:
    """Says which subset a page shows. With `overview`, the page can show them all."""
    if not (split := study.split):
        return
    names = {"": f"All {split.noun}s"} if overview else {}
    names |= {name: name for name in split.subsets}
    now = study.settings.part if visit.settings.part in split.subsets or not overview else ""
    label = f"Open {split.noun}"
    widgets.select(
        label, "part", now, lambda name: visit.change(part=name or None), names, width=260
    )

"""One visitor's data and settings. Nothing here is shared between visitors."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from plhsi_engine import InputError, Scan
from plhsi_engine.model.recipe import limited_to
from plhsi_engine.study import RULES, Settings, Source, Workbench, open_example, saved
from plhsi_engine.study.decisions import Decision, dated
from plhsi_engine.study.links import follow_link, study_of
from plhsi_engine.study.remedies import Fix
from plhsi_engine.study.suspect_cells import back_to_table, key_of_entry, last_step
from plhsi_engine.tables import ReadOptions, SheetError, Table, suggest_roles
from plhsi_engine.tables.measures import measured

from . import widgets
from .set_aside import MOST_SET_ASIDE, SetAside, layout_of

OWN = "own"


@dataclass
class Visit:
    """`shelf` keeps the visitor's own file and its settings while they look at an example.

    `refusals` are shown once. `unusable` is a refused file that other reading options may save,
    and `choice` one of which another sheet may do, with the sheets.
    `opened` counts the changes of data, for controls that must start afresh with each.
    `set_aside` holds the tables that were left with decisions on them.
    `lent` holds the settings with which a page about one column opened one of "Every column".
    """

    source: Source
    settings: Settings
    bench: Workbench
    refusals: list[str] = field(default_factory=list)
    link_notes: list[str] = field(default_factory=list)
    shelf: tuple[Source, Settings] | None = None
    unusable: Source | None = None
    choice: tuple[Source, tuple[str, ...]] | None = None
    pending: Source | None = None
    opened: int = 0
    undos: list[tuple[str, dict[str, Any]]] = field(default_factory=list)
    before_scan: dict[str, tuple[Any, Any]] = field(default_factory=dict)
    set_aside: list[SetAside] = field(default_factory=list)
    decision_refusal: str = ""
    lent: Settings | None = None

    def duplicate(self) -> "Visit":
        """A visit with the same work, which shares nothing that either could change."""
        other = replace(self, bench=Workbench(), refusals=[])
        for name, value in vars(other).items():
            if isinstance(value, list | dict):
                setattr(other, name, value.copy())
        return other

    def change(self, **changes: Any) -> None:
        try:
            self.settings = self.settings.changed(**changes)
            self.link_notes = []
        except InputError as error:
            self.refusals.append(f"{error} The value before it stands.")

    def setter(self, name: str) -> Callable[[Any], None]:
        return lambda value: self.change(**{name: value})

    def change_model(self, **changes: Any) -> None:
        """Terms and questions name columns, so they go when those do."""
        if (kept := changes.get("predictors")) is not None and self.settings.screening == "off":
            changes["model"] = limited_to(self.settings.model, kept)
        if "response" in changes and self.settings.response not in (None, changes["response"]):
            self.undos = []
        try:
            self.settings, self.link_notes = self.settings.reshaped(**changes), []
        except InputError as error:
            self.refusals.append(f"{error} The value before it stands.")

    def choose_response(self, name: str, predictors: list[str] | None) -> None:
        if self.settings.every_column:
            self.settings = self.settings.for_every_column().changed(every_column=False)
            predictors = None
        self._complete_record()
        self.settings = self.settings.rescaled()
        self.change_model(response=name, predictors=predictors)

    def choose_every_column(self) -> None:
        """Leaves one column for the whole table, with the decisions that were made on it."""
        self._complete_record()
        self._switch(back_to_table(self.settings))

    def open_column(self, settings: Settings, *, lend: bool = False) -> None:
        """Leaves the whole table for one column. One that is lent is given back by `reclaim`."""
        self._switch(settings)
        if lend:
            self.lent = settings
        else:
            self.link_notes = []

    def _switch(self, settings: Settings) -> None:
        self.settings, self.lent, self.undos, self.before_scan = settings, None, [], {}

    @property
    def is_lent(self) -> bool:
        """Whether a page chose the open column, and the user has set nothing on it since."""
        if self.lent is None:
            return False
        return self.settings == self.lent.changed(selected=self.settings.selected)

    def reclaim(self) -> None:
        """Goes back to every column, if one was only lent."""
        if self.is_lent:
            self.choose_every_column()
        self.lent = None

    def settle(self) -> None:
        """Chooses the model if that is due. If it cannot be, the study will say why."""
        with suppress(InputError):
            self.settings = self.bench.settled(self.source, self.settings)

    def apply(self, fix: Fix) -> None:
        before = vars(self.settings)
        if "predictors" in fix.changes:
            self.change_model(**fix.changes)
        else:
            self.settings = fix.applied(self.settings)
        self.settle()
        replaced = {name: was for name, was in before.items() if was != vars(self.settings)[name]}
        self.undos.append((fix.title, replaced))

    def undo(self) -> None:
        """Puts back what the last remedy changed, and leaves what has been set since."""
        if self.undos:
            self.settings = Settings(**vars(self.settings) | self.undos.pop()[1])

    def decide(self, *decisions: Decision) -> None:
        """Adds to the record. What would leave nothing to analyse is refused."""
        try:
            study = self.bench.study(self.source, self.settings)
            flagged = study.flagged_rows | {d.row for d in study.decisions if d.after_flag}
            settings = self.settings.changed(
                decisions=(*study.decisions, *dated(decisions, flagged))
            )
            self.bench.study(self.source, settings)
            self.settings = settings
        except InputError as error:
            self.refuse_decision(decisions[0].row, str(error))

    def decide_cells(self, decisions: Sequence[Decision], then: str | None) -> None:
        """Adds decisions about listed cells to the record, and `then` selects that cell."""
        record = *self.settings.decisions, *(replace(d, after_flag=True) for d in decisions)
        try:
            settings = self.settings.changed(decisions=record, selected=then)
            self.bench.decided(self.source, settings)
            self.settings = settings
        except InputError as error:
            self.refuse_decision(decisions[0].row, str(error))

    def refuse_decision(self, row: int, why: str) -> None:
        self.decision_refusal = f"Row {row} is as it was. {why}"

    def take_decision_refusal(self) -> str:
        """Why the last decision was refused, once, for the page to show where it was made."""
        refusal, self.decision_refusal = self.decision_refusal, ""
        return refusal

    def _complete_record(self) -> None:
        """Old files and links leave open what only the analysis that they were made in can tell."""
        if any(entry.after_flag is None for entry in self.settings.decisions):
            with suppress(InputError):
                self.change(decisions=study_of(self.bench, self.source, self.settings).decisions)

    def undo_decision(self) -> None:
        """Takes back the last decision. Two swapped cells go back together."""
        record = self.settings.decisions
        if step := last_step(record, self.bench.table(self.source)):
            self.change(decisions=record[: -len(step)])
            if self.settings.every_column:
                self.change(selected=key_of_entry(step[0]))

    def drop_decision(self, place: int) -> None:
        """Takes back the entry at this place in the record."""
        record = list(self.settings.decisions)
        if 0 <= place < len(record):
            del record[place]
            self.change(decisions=record)

    def pool(self) -> None:
        """One model with a level for each group, and so one noise level for all."""
        by, table = self.settings.by or "", self.bench.table(self.source)
        predictors = (*self.bench.roles(self.source, self.settings).predictors, by)
        if table.kinds[by] != "text":
            types: dict[str, Any] = {**dict(self.source.options.column_types), by: "text"}
            self.reread(replace(self.source.options, column_types=tuple(types.items())))
        self.apply(Fix("Pool the noise", {"by": None, "part": None, "predictors": predictors}))

    def afresh(self, source: Source) -> Settings:
        """For a table of the user's own: everything is chosen, and every measure is checked."""
        several = len(measured(self.bench.table(source))) > 1
        settings = self.settings.for_other_data()
        return settings.changed(rule=Scan.key, screening="pending", every_column=several)

    def choose_fit(self, estimator: str) -> None:
        example, before = self.source.example, self.settings
        self.change(estimator=estimator)
        self.settings = self.bench.insisting(self.source, self.settings)
        if example and example.lad_top_k:  # The paper's K, unless the user has moved it.
            paper = {"lad": example.lad_top_k, "huber": example.preset["top_k"]}
            if estimator in paper and vars(before)["top_k"] == paper.get(before.estimator):
                self.change(top_k=paper[estimator], **self.settings.choices)

    def choose_rule(self, rule: str) -> None:
        """A rule that forces a fit gives back what it overrode, unless that has been set since."""
        overridden, self.before_scan, current = self.before_scan, {}, vars(self.settings)
        back = {name: was for name, (was, now) in overridden.items() if current[name] == now}
        forced = RULES[self.settings.rule].loss
        if forced and not forced.common and not overridden:
            back["estimator"] = Settings.estimator.default  # A link or a file began with the rule.
        if "estimator" not in back:
            back.pop("conditioning", None)  # It went with the fit of that time.
        self.change(**back)
        if RULES[rule].loss is None:
            self.change(rule=rule)
            return
        before = vars(self.settings)
        self.change(rule=rule, conditioning=Settings.conditioning.default)
        self.before_scan = {
            name: (before[name], now)
            for name, now in vars(self.settings).items()
            if name == "estimator" or (name != "rule" and now != before[name])
        }

    def choose_sigma_column(self, name: str) -> None:
        self.change(sigma_column=name)
        if name in (predictors := self.settings.predictors or ()):
            self.change_model(predictors=[other for other in predictors if other != name])

    def give_covariance(self, content: bytes) -> None:
        self.source = replace(self.source, covariance=content)

    def open(self, source: Source, settings: Settings) -> None:
        self.reclaim()
        if self.source.example is None:
            self.shelf = self.source, self.settings
        self._move_to(source, settings)
        self.unusable, self.choice, self.before_scan = None, None, {}
        self.opened += 1

    def _move_to(self, source: Source, settings: Settings) -> None:
        """Changes the table. Decisions that would be lost are set aside, and that is said."""
        self.set_aside = [
            left for left in self.set_aside if (left.source, left.settings) != (source, settings)
        ]
        self.link_notes, self.undos, self.lent = [], [], None
        layout = self._layout(self.source) if self.settings.decisions else None
        if layout and (layout, self.settings.decisions) != (
            self._layout(source),
            settings.decisions,
        ):
            left = SetAside(self.source, self.settings, layout)
            self.set_aside = [*self.set_aside, left][-MOST_SET_ASIDE:]
            self.link_notes = [left.notice]
        self.source, self.settings = source, settings

    def _layout(self, source: Source) -> object:
        return layout_of(source, self.bench.table(source))

    def _with_its_decisions(self, source: Source, settings: Settings) -> Settings:
        """With the decisions that were last made on this table, which then no longer wait."""
        layout = self._layout(source)
        if self.settings.decisions and self._layout(self.source) == layout:
            return settings.changed(decisions=self.settings.decisions)
        if waiting := [left for left in self.set_aside if left.layout == layout]:
            self.set_aside.remove(waiting[-1])
            return settings.changed(decisions=waiting[-1].settings.decisions)
        return settings.changed(decisions=())

    def choose(self, key: str | int) -> None:
        """Opens an example, the visitor's last file, or the table at this place in `set_aside`."""
        if isinstance(key, int):
            self.open(self.set_aside[key].source, self.set_aside[key].settings)
        elif key != OWN:
            source, settings = open_example(key)
            self.open(source, self._with_its_decisions(source, settings))
        elif self.shelf:
            self.open(*self.shelf)

    def load_pending(self) -> None:
        """Open an uploaded table or analysis. If it cannot be read, what was open stays open."""
        if self.pending is None:
            return
        given, self.pending, self.unusable, self.choice = self.pending, None, None, None
        try:
            if saved.is_saved(given.content):
                source, settings = saved.reopen(given.content, self.bench)
                self.bench.roles(source, settings)
            else:
                source, settings = given, self.afresh(given)
                table = self.bench.table(source)
                self.unusable, self.choice = source, (source, table.sheets)
                suggest_roles(table)
                settings = self._with_its_decisions(source, settings)
        except InputError as error:
            self.refusals.append(f"{given.name} was not opened. {error}")
            if isinstance(error, SheetError):
                self.choice = given, error.sheets
        else:
            self.open(source, settings)
            self.link_notes += filter(None, [source.remark])

    def reread(self, options: ReadOptions) -> None:
        """Read the file another way, and keep the settings that still apply."""
        source = replace(self.source, options=options)
        try:
            before, after = self.bench.table(self.source), self.bench.table(source)
        except InputError as error:
            self.refusals.append(f"{error} The file is still read as before.")
            return
        apt = self._still_apt(before, after)
        settings = apt.changed(plans=()) if apt else self.afresh(source)
        self._move_to(source, self._with_its_decisions(source, settings))
        if self.settings.screening == "done":
            self.settings = self.settings.changed(screening="pending")

    def _still_apt(self, before: Table, after: Table) -> Settings | None:
        """The settings, less those that do not suit the file as now read. None if none does."""
        settings = self.settings
        if list(before.kinds) != list(after.kinds) or before.used.sheet != after.used.sheet:
            return None
        if before.kinds != after.kinds:
            numbers = [name for name, kind in after.kinds.items() if kind == "number"]
            if any(name and name not in numbers for name in (settings.response, *settings.columns)):
                return None
            logs = [name for name in settings.model.log if name in numbers]
            return settings.changed(model=replace(settings.model, log=logs), mean_at=())
        return settings.rescaled() if before.used.decimal != after.used.decimal else settings


def address() -> Mapping[str, Sequence[str]]:
    """The parameters of the browser's address."""
    return {name: st.query_params.get_all(name) for name in st.query_params}


def follow_address(bench: Workbench) -> tuple[Source, Settings, list[str]]:
    """What `follow_link` makes of the address. The zoom that it asks for is kept too."""
    query = address()
    if "zoom" in query:
        widgets.kept("zoom", "")[1](query["zoom"][-1])
    if "z" in query:
        widgets.kept("linked z", "")[1](query["z"][-1])
    return follow_link(query, bench)


def current() -> Visit:
    """The visit. Its first page seeds it from the link that led there."""
    if "visit" not in st.session_state:
        bench = Workbench()
        source, settings, notes = follow_address(bench)
        st.session_state["visit"] = Visit(source, settings, bench, link_notes=notes)
    return st.session_state["visit"]

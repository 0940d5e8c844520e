"""Links that restore an example with its settings. Their parameters are the settings' names."""

from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from typing import Any
from urllib.parse import urlencode

from ..common.errors import InputError
from ..datasets import EXAMPLES
from .decision_lists import LISTS
from .every_column import AnyStudy, TableStudy, table_study
from .flat import flat_options, from_flat, to_flat, with_flat
from .settings import WHOLE_TABLE, Settings
from .source import Source, open_example
from .suspect_cells import cell_key, current_cell
from .workbench import Workbench

FIRST_EXAMPLE = "stackloss"

# Version 1 had no mark. The Report page always wrote these, and also values that were not in use.
_VERSION = "v", "2"
_IN_EVERY_VERSION_1 = {"response", "predictors", "label", "delta", "threshold"}


def study_of(bench: Workbench, source: Source, settings: Settings) -> AnyStudy:
    """The study that these settings ask for: of every column, or of the response."""
    if settings.every_column:
        return table_study(bench, source, settings)
    return bench.study(source, settings)


def link_query(study: AnyStudy) -> str:
    """Every setting in force that a preset or a default could decide otherwise."""
    if study.source.example is None:
        raise InputError("A link can only carry an example. Save the analysis as a file instead.")
    if study.settings.noise == "covariance" or study.source.options != Source("", b"").options:
        raise InputError(
            "A link cannot carry a covariance matrix or changes to how the file is read. "
            "Save the analysis as a file instead."
        )
    preset, settings = to_flat(from_flat(study.source.example.preset)), study.as_left
    tuned = [name for name in settings.from_data if not settings.idle(name)]
    settings = settings.changed(selected=_selected(study), from_data=tuned)
    pairs = [("example", study.source.example.key), _VERSION]
    values = to_flat(settings)
    for name, option in flat_options().items():
        value = values[name]
        usual = value == preset[name] == option.default
        if value is not None and not usual and _belongs_in_link(name, settings):
            pairs += [(name, text) for text in option.written(value)]
    return urlencode(pairs)


def _belongs_in_link(name: str, settings: Settings) -> bool:
    """The record of decisions says all that its lists do, and plans are chosen again."""
    if name in LISTS or name == Settings.plans.name:
        return False
    return name in WHOLE_TABLE if settings.every_column else not settings.idle(name)


def _selected(study: AnyStudy) -> str | None:
    """The key of the test or the cell that is on show."""
    if isinstance(study, TableStudy):
        return cell_key(cell) if (cell := current_cell(study)) else None
    return study.selected


def is_link(query: Mapping[str, Sequence[str]]) -> bool:
    """Whether an address asks for an example or a setting."""
    return any(name in query for name in ("example", *flat_options()))


def follow_link(
    query: Mapping[str, Sequence[str]], bench: Workbench
) -> tuple[Source, Settings, list[str]]:
    """The example and settings that a link asks for, and a note on each part that is not used."""
    key = query.get("example", [FIRST_EXAMPLE])[-1]
    if key not in EXAMPLES:
        note = f'The link names an example "{key[:40]}", which does not exist. This is the default.'
        return *open_example(FIRST_EXAMPLE), [note]
    (source, preset), known = open_example(key), flat_options()
    complete = _VERSION[0] not in query and set(query) >= _IN_EVERY_VERSION_1
    wanted: dict[str, Any] = preset.choices if complete else {}
    faults = {}
    for name in (name for name in known if name in query):
        try:
            wanted[name] = known[name].read(query[name])
        except InputError as error:
            faults[name] = str(error)
    # A setting of one column implies that one is tested, in an example that opens on them all.
    of_table = preset.every_column and set(wanted) <= {*WHOLE_TABLE, *LISTS}
    preset = preset.changed(every_column=wanted.pop("every_column", of_table))
    if wanted and _fault(bench, source, preset, wanted):
        wanted = _what_works(bench, source, preset, wanted, faults)
    settings = with_flat(preset, wanted)
    notes = [f"The link's {name} was set aside for the default. {faults[name]}" for name in faults]
    for name in query:
        if not complete and name not in faults and (owner := settings.idle(name)):
            notes.append(f"The link's {name} is not in use: it belongs to {owner}.")
        if name not in known and (meant := get_close_matches(name.lower(), known, 1, 0.75)):
            notes.append(f'The link\'s "{name}" is no setting. Was {meant[0]} meant?')
    return source, settings, notes


def _what_works(
    bench: Workbench,
    source: Source,
    preset: Settings,
    wanted: dict[str, Any],
    faults: dict[str, str],
) -> dict[str, Any]:
    """Take the values one by one. A second pass admits those that need a later one."""
    taken: dict[str, Any] = {"predictors": None} if "response" in wanted else {}
    refused = {}
    for name in [*wanted, *wanted]:
        if fault := _fault(bench, source, preset, taken | {name: wanted[name]}):
            refused[name] = fault
        else:
            taken[name] = wanted[name]
            refused.pop(name, None)
    faults |= refused
    return taken


def _fault(
    bench: Workbench, source: Source, preset: Settings, changes: dict[str, Any]
) -> str | None:
    """Why the preset cannot take these changes, if it cannot."""
    try:
        settings = with_flat(preset, changes)
        study = study_of(bench, source, settings)
        if not isinstance(study, TableStudy):
            study.cleaned.questions  # noqa: B018
    except InputError as error:
        return str(error)
    if settings.selected not in (None, _selected(study)):
        return f"{settings.selected[:60]} is not tested with these settings."
    return None

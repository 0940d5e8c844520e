"""Links that restore an example with its settings. Their parameters are the settings' names."""

from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from typing import Any
from urllib.parse import urlencode

from ..common.errors import InputError
from ..datasets import EXAMPLES
from .settings import Settings
from .source import Source, open_example
from .study import Study
from .workbench import Workbench

FIRST_EXAMPLE = "stackloss"

_FLOATS = ("delta", "tau", "threshold", "cutoff", "sigma", "alpha", "new_sigma")
_LISTS = ("predictors", "logged", "without_rows", "mean_at", "contrast")


def link_query(study: Study) -> str:
    """Every setting in force that a preset or a default could decide otherwise."""
    if study.source.example is None:
        raise InputError("A link can only carry an example. Save the analysis as a file instead.")
    if study.settings.noise == "covariance" or study.source.options != Source("", b"").options:
        raise InputError(
            "A link cannot carry a covariance matrix or changes to how the file is read. "
            "Save the analysis as a file instead."
        )
    preset, default = Settings(**study.source.example.preset), Settings()
    settings = replace(study.settings, selected=study.selected)
    pairs = [("example", study.source.example.key)]
    for field in fields(settings):
        value = getattr(settings, field.name)
        if value is not None and not value == getattr(preset, field.name) == getattr(
            default, field.name
        ):
            values = (value or [""]) if field.name in _LISTS else [value]
            pairs += [(field.name, _written(entry)) for entry in values]
    return urlencode(pairs)


def _written(value: object) -> str:
    return "=".join(map(str, value)) if isinstance(value, tuple) else str(value)


def follow_link(
    query: Mapping[str, Sequence[str]], bench: Workbench
) -> tuple[Source, Settings, list[str]]:
    """The example and settings that a link asks for, and a note on each part that cannot be."""
    key = query.get("example", [FIRST_EXAMPLE])[-1]
    if key not in EXAMPLES:
        note = f'The link names an example "{key[:40]}", which does not exist. This is the default.'
        return *open_example(FIRST_EXAMPLE), [note]
    source, settings = open_example(key)
    wanted, faults = {}, {}
    for name in (field.name for field in fields(settings) if field.name in query):
        try:
            wanted[name] = _read(name, query[name])
            replace(settings, **wanted)
        except ValueError as error:
            wanted.pop(name, None)
            faults[name] = str(error) if isinstance(error, InputError) else "It is not a number."
    if wanted and _fault(bench, source, replace(settings, **wanted)):
        settings = _what_works(bench, source, settings, wanted, faults)
    else:
        settings = replace(settings, **wanted)
    notes = [f"The link's {name} was set aside for the default. {faults[name]}" for name in faults]
    return source, settings, notes


def _what_works(
    bench: Workbench,
    source: Source,
    settings: Settings,
    wanted: dict[str, Any],
    faults: dict[str, str],
) -> Settings:
    """Take the values one by one. A second pass admits those that need a later one."""
    if "response" in wanted:
        settings = replace(settings, predictors=None)
    for name in [*wanted, *wanted]:
        trial = replace(settings, **{name: wanted[name]})
        if fault := _fault(bench, source, trial):
            faults[name] = fault
        else:
            settings = trial
            faults.pop(name, None)
    return settings


def _fault(bench: Workbench, source: Source, settings: Settings) -> str | None:
    try:
        study = bench.study(source, settings)
        study.cleaned.questions  # noqa: B018
        if settings.selected not in (None, study.selected):
            return f"{settings.selected[:60]} is not tested with these settings."
        if settings.top_k:
            bench.problem(source, settings).detect(
                study.result.estimator, replace(settings, rule="top-k").make_rule()
            )
    except InputError as error:
        return str(error)
    return None


def _read(name: str, texts: Sequence[str]) -> Any:
    if name in _LISTS:
        return tuple(_entry(name, text) for text in texts if text)
    return float(texts[-1]) if name in _FLOATS else int(texts[-1]) if name == "top_k" else texts[-1]


def _entry(name: str, text: str) -> object:
    if name == "without_rows":
        return int(text)
    key, _, value = text.rpartition("=")
    return (
        (key, float(value)) if name == "contrast" else (key, value) if name == "mean_at" else text
    )

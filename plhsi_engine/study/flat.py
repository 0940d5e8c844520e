"""Settings under the flat names that flags, links, saved files and the examples' presets use.

There a model is spread over several names, such as `logged` and `curves`, and the decisions in
force are also listed by action, as in `leave_out`. Nothing else sees those names.
"""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from ..common.errors import InputError
from ..common.options import Option
from ..model.recipe import PARTS, Model, changed_model
from .decision_lists import LISTS, to_lists, with_lists
from .settings import Settings, options


def flat_options() -> dict[str, Option[Any]]:
    """Every setting by its flat name, with those of the model in its place."""
    found: dict[str, Option[Any]] = {}
    for name, option in options().items():
        found |= _model_options() if option is Settings.model else {name: option}
        if option is Settings.decisions:
            found |= LISTS
    return found


def to_flat(settings: Settings) -> dict[str, Any]:
    """Every value by its flat name."""
    values = vars(settings) | model_to_flat(settings.model) | to_lists(settings.decisions)
    values["decisions"] = tuple(map(asdict, settings.decisions))
    return {name: values[name] for name in flat_options()}


def from_flat(values: Mapping[str, Any]) -> Settings:
    """The reverse of `to_flat`. It takes the values as they are, and a default for any other."""
    return Settings(**_gathered(values, Settings()))


def with_flat(settings: Settings, changes: Mapping[str, Any]) -> Settings:
    """`Settings.changed`, for changes under flat names."""
    return settings.changed(**_gathered(changes, settings))


def model_to_flat(model: Model) -> dict[str, Any]:
    """A model's values by their flat names."""
    values: dict[str, Any] = {}
    for keyword, part in PARTS.items():
        values |= part.to_flat(getattr(model, keyword))
    return values


def _model_options() -> dict[str, Option[Any]]:
    return {option.name: option for part in PARTS.values() for option in part.options()}


def _gathered(values: Mapping[str, Any], before: Settings) -> dict[str, Any]:
    """The values under the names that `Settings` has, with flat ones laid over `before`."""
    if unknown := sorted(set(values) - set(flat_options())):
        raise InputError(f"There is no setting {unknown[0]!r}. Remove it.")
    others = {name: value for name, value in values.items() if name not in LISTS}
    if lists := {name: value for name, value in values.items() if name in LISTS}:
        record = Settings.decisions.checked(values.get("decisions", before.decisions))
        others["decisions"] = with_lists(record, lists)
    return _with_model(others, before.model)


def _with_model(values: Mapping[str, Any], before: Model) -> dict[str, Any]:
    """The values, with those of the model laid over `before` and gathered under "model"."""
    declared = _model_options()
    given = {name: declared[name].checked(values[name]) for name in values if name in declared}
    others = {name: value for name, value in values.items() if name not in declared}
    if not given:
        return others
    flat = model_to_flat(before) | given
    changes = {
        keyword: part.from_flat(flat)
        for keyword, part in PARTS.items()
        if any(option.name in given for option in part.options())
    }
    return others | {"model": changed_model(before, **changes)}

"""Settings under the flat names that flags, links, saved files and the examples' presets use.

There a model is spread over several names, such as `logged` and `curves`. Nothing else sees those.
"""

from collections.abc import Mapping
from typing import Any

from ..common.errors import InputError
from ..common.options import Option
from ..model.recipe import PARTS, PLAIN, Model, changed_model
from .settings import Settings, options


def flat_options() -> dict[str, Option[Any]]:
    """Every setting by its flat name, with those of the model in its place."""
    found: dict[str, Option[Any]] = {}
    for name, option in options().items():
        found |= _model_options() if option is Settings.model else {name: option}
    return found


def to_flat(settings: Settings) -> dict[str, Any]:
    """Every value by its flat name."""
    values = vars(settings) | _model_to_flat(settings.model)
    return {name: values[name] for name in flat_options()}


def from_flat(values: Mapping[str, Any]) -> Settings:
    """The reverse of `to_flat`. It takes the values as they are, and a default for any other."""
    return Settings(**_gathered(values, PLAIN))


def with_flat(settings: Settings, changes: Mapping[str, Any]) -> Settings:
    """`Settings.changed`, for changes under flat names."""
    return settings.changed(**_gathered(changes, settings.model))


def _model_to_flat(model: Model) -> dict[str, Any]:
    """A model's values by their flat names."""
    values: dict[str, Any] = {}
    for keyword, part in PARTS.items():
        values |= part.to_flat(getattr(model, keyword))
    return values


def _model_options() -> dict[str, Option[Any]]:
    return {option.name: option for part in PARTS.values() for option in part.options()}


def _gathered(values: Mapping[str, Any], before: Model) -> dict[str, Any]:
    """The values, with those of the model laid over `before` and gathered under "model"."""
    if unknown := sorted(set(values) - set(flat_options())):
        raise InputError(f"There is no setting {unknown[0]!r}. Remove it.")
    declared = _model_options()
    given = {name: declared[name].checked(values[name]) for name in values if name in declared}
    others = {name: value for name, value in values.items() if name not in declared}
    if not given:
        return others
    flat = _model_to_flat(before) | given
    changes = {
        keyword: part.from_flat(flat)
        for keyword, part in PARTS.items()
        if any(option.name in given for option in part.options())
    }
    return others | {"model": changed_model(before, **changes)}

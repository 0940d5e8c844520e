"""What every part of a model declares about itself, so that nothing else has to know it."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any, ClassVar

import numpy as np

from ..common.errors import InputError
from ..common.options import Option

# What one change of the model costs in the search, in deviance. With the charges for its columns
# and its rivals, about 1 straight table in 30 gets a change that it does not need.
USUAL_PRICE = 4.0

# A category's levels are wanted together or not at all, so each costs only this.
PRICE_PER_LEVEL = 2.0


class Part:
    """One keyword of `Model`.

    `option` declares its default, its flag, its name in links and saved files, and its control.
    A part that `is_routine` guards the tests without changing the model's shape. Only the methods
    paragraph mentions it. One that `needs` another keyword has a meaning only beside that.
    """

    option: ClassVar[Option[Any]]
    is_routine: ClassVar[bool] = False
    needs: ClassVar[str] = ""

    def tidy(self, value: Any) -> Any:
        """A program's value, checked and in its one standard form."""
        return self.option.checked(value)

    def words(self, value: Any, response: str) -> list[str]:
        """Phrases that complete "The model has …". It is not asked about its default."""
        return []

    def remark(self, value: Any, response: str) -> str:
        """A sentence on what it did, for a part that has no `words`."""
        return ""

    def options(self) -> list[Option[Any]]:
        """The settings under which flags, links and saved files hold it."""
        return [self.option]

    def to_flat(self, value: Any) -> dict[str, Any]:
        """The value of each of those settings."""
        return {self.option.name: value}

    def from_flat(self, flat: Mapping[str, Any]) -> Any:
        """The reverse of `to_flat`."""
        return flat[self.option.name]

    def renamed(self, value: Any, rename: Callable[[str], str]) -> Any:
        """The value, with each predictor's name in it passed through `rename`."""
        return value

    def among(self, value: Any, predictors: Collection[str]) -> Any:
        """What can stay of the value if only these predictors do."""
        return value

    def offered(self, numbers: Sequence[str], categories: Sequence[str]) -> list[Any]:
        """The values or entries that its control offers, with these predictors."""
        return []

    def title(self, entry: Any) -> str:
        """What its control calls a value or an entry."""
        return str(entry)


class Switch(Part):
    """A part that is either on or off. Its `phrase` or its `sentence` describes it."""

    phrase: ClassVar[str] = ""
    sentence: ClassVar[str] = ""

    def tidy(self, value: Any) -> bool:
        if not isinstance(value, bool | np.bool_):
            raise InputError(f"{self.option.name} is {value!r}. Pass True or False.")
        return bool(value)

    def words(self, value: Any, response: str) -> list[str]:
        return [self.phrase] if self.phrase else []

    def remark(self, value: Any, response: str) -> str:
        return self.sentence


class NameList(Part):
    """A part whose value is a list of predictors' names."""

    def tidy(self, value: Any) -> Any:
        return distinct_names(self.option.noun, value)

    def renamed(self, value: Any, rename: Callable[[str], str]) -> Any:
        return tuple(map(rename, value))

    def among(self, value: Any, predictors: Collection[str]) -> Any:
        return tuple(name for name in value if name in predictors)

    def offered(self, numbers: Sequence[str], categories: Sequence[str]) -> list[Any]:
        return list(numbers)


def as_list(noun: str, values: object) -> list[Any]:
    """A program's list. A lone name stands for a list of one."""
    if isinstance(values, str):
        return [values]
    if not isinstance(values, Iterable):
        raise InputError(f"{noun} is {values!r}. Pass a list.")
    return list(values)


def distinct_names(noun: str, values: object) -> tuple[str, ...]:
    """A program's list of names, as text and without repeats."""
    return tuple(dict.fromkeys(map(str, as_list(noun, values))))

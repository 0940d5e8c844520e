"""What a loss or a rule declares about itself, so that nothing else has to know it."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar, Self

from ..common.options import Option


class Choice(ABC):
    """A loss or a rule: a frozen dataclass with a field for each of its `parameters`, in order.

    `key` names it in links, flags and saved files, and `about` explains it in plain words. A
    `common` one has a button in the sidebar.
    """

    key: ClassVar[str]
    title: ClassVar[str]
    about: ClassVar[str]
    parameters: ClassVar[tuple[Option[Any], ...]] = ()
    common: ClassVar[bool] = False

    def __post_init__(self) -> None:
        for name, option in zip(list(vars(self)), self.parameters, strict=True):
            object.__setattr__(self, name, option.check(option.noun, getattr(self, name)))

    @classmethod
    def of(cls, settings: Mapping[str, Any]) -> Self:
        """The loss or rule with its parameters taken from these settings, by name."""
        return cls(*(settings[option.name] for option in cls.parameters))

    @property
    def settings(self) -> dict[str, Any]:
        """Each parameter's value by its name, as `of` takes them."""
        names = [option.name for option in self.parameters]
        return dict(zip(names, vars(self).values(), strict=True))

    @property
    @abstractmethod
    def phrase(self) -> str:
        """The words after "We modelled y by" for a loss, and after "We flagged" for a rule."""

    def __str__(self) -> str:
        values = ", ".join(
            f"{option.symbol or option.name} = {self.settings[option.name]:.6g}"
            for option in self.parameters
        )
        return f"{self.title} ({values})" if values else self.title

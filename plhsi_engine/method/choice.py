"""What a loss or a rule declares about itself, so that nothing else has to know it."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar, Self

from ..common.options import Option


class Choice(ABC):
    """A frozen dataclass, with a field for each of its `parameters`, in their order.

    `key` names it in links, flags and saved files, and `about` explains it in plain words. A
    `common` one has a button of its own in the sidebar.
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
        return cls(*(settings[option.name] for option in cls.parameters))

    @property
    def settings(self) -> dict[str, Any]:
        """What `of` takes."""
        return dict(zip([o.name for o in self.parameters], vars(self).values(), strict=True))

    @property
    @abstractmethod
    def phrase(self) -> str:
        """Completes "We modelled y by …" for a loss, and "We flagged …" for a rule."""

    def __str__(self) -> str:
        values = ", ".join(
            f"{o.symbol or o.name} = {self.settings[o.name]:.6g}" for o in self.parameters
        )
        return f"{self.title} ({values})" if values else self.title

"""The declaration of a setting. Sidebar, flags, links, saved files and snippet all read it."""

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, Any, Generic, Self, TypeVar, overload

from .errors import InputError
from .validation import finite, one_of, text

Check = Callable[[str, Any], Any]
T = TypeVar("T")


@dataclass(frozen=True)
class Range:
    low: float
    high: float
    step: float

    @staticmethod
    def up_to(high: float) -> "Range":
        """About a hundred round steps."""
        exponent = math.floor(math.log10(high / 60))
        digit = max(k for k in (1, 2, 5) if k == 1 or k * 10.0**exponent <= high / 60)
        steps = math.ceil(high / (digit * 10.0**exponent))
        step = float(f"{digit}e{exponent}")
        return Range(step, float(f"{digit * steps}e{exponent}"), step)

    def holding(self, value: float) -> "Range":
        """Widened for a value that was typed."""
        return Range(min(self.low, value), max(self.high, value), self.step)


@dataclass(eq=False)
class Option(Generic[T]):
    """`noun` starts a refusal, `label` stands on a control, and `name` is in links and files.

    `span` and `start` may ask the data, through the method's `Scales`.
    """

    noun: str
    label: str = ""
    check: Check = text
    _: KW_ONLY
    name: str = ""
    default: Any = None
    unset: str = ""  # What a default of None leads to.
    help: str = ""
    symbol: str = ""
    choices: Mapping[str, Any] | None = None
    many: bool = False  # A list, each entry of which is checked.
    paired: str = ""  # An entry is a name and a value, written with this between them.
    flag: str | None = ""  # None for no flag; by default the name.
    flag_help: str = ""  # Where the label is no sentence, or says too little without its page.
    commands: tuple[str, ...] = ()  # Those that have its flag too, beside `analyze`.
    metavar: str | None = None
    span: Range | Callable[[Any], Range] | None = None
    start: Callable[[Any], float] | None = None
    counted: bool = False  # `start` looks at the residuals, even when σ is known.
    in_units: bool = False  # Of the response.
    lasting: bool = False  # It still makes sense for another table.
    shapes: bool = False  # It is part of the model that `screen` chooses.
    argument: bool = False  # `analyze` takes it as it is, under this name.

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = self.name or name

    if TYPE_CHECKING:  # A class holds the declaration, and its instances the value.

        @overload
        def __get__(self, instance: None, owner: type) -> Self: ...
        @overload
        def __get__(self, instance: object, owner: type) -> T: ...
        def __get__(self, instance: object, owner: type) -> Any: ...

    def checked(self, value: Any) -> Any:
        if value is None and self.default is None:
            return None
        if not self.many:
            return self._entry(value)
        if not isinstance(value, list | tuple):
            raise InputError(f"{self.noun} is {value!r}, but must be one of a list.")
        return tuple(map(self._entry, value))

    def _entry(self, value: Any) -> Any:
        if self.choices is not None:
            return one_of(self.noun, value, self.choices)
        if not self.paired:
            return self.check(self.noun, value)
        if not isinstance(value, list | tuple) or len(value) != 2 or not value[0]:
            raise InputError(f"{self.noun} must be a name, then {self.paired}, then a value.")
        return text(self.noun, value[0]), self.check(f"{self.noun} for {value[0]}", value[1])

    def read(self, texts: Sequence[str]) -> Any:
        """The value that a link or the command line spells out."""

        def entry(written: str) -> Any:
            name, _, value = written.rpartition(self.paired) if self.paired else ("", "", written)
            typed = value if self.check in (text, text_or_number) else _as_number(value)
            return (name, typed) if self.paired else typed

        return self.checked([*map(entry, filter(None, texts))] if self.many else entry(texts[-1]))

    def written(self, value: Any) -> list[str]:
        """What `read` takes. An empty list needs a text too, or a link could not hold it."""
        entries = value if self.many else [value]
        return [self.paired.join(map(str, e)) if self.paired else str(e) for e in entries] or [""]

    def range(self, scales: Any) -> Range | None:
        """None while it depends on data that cannot be modelled, and `scales` is None."""
        return (scales and self.span(scales)) if callable(self.span) else self.span


def text_or_number(name: str, value: object) -> str | float:
    return value if isinstance(value, str) else finite(name, value)


def yes_or_no(name: str, value: object) -> bool:
    if (word := str(value).lower()) not in ("true", "false", "1", "0"):
        raise InputError(f"{name} is {value!r}, but must be true or false.")
    return word in ("true", "1")


def _as_number(written: str) -> float | str:
    """What is no number stays text, for the check to refuse."""
    for kind in int, float:
        with suppress(ValueError):
            return kind(written)
    return written

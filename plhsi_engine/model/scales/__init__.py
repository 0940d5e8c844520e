"""The scales on which a response can be tested. Each file holds one."""

from collections.abc import Mapping, Sequence
from typing import Any

from ...common.errors import InputError
from ...common.options import Option
from ..part import Part
from .base import Scale
from .compass import Compass
from .logarithm import Logarithm
from .plain import Plain
from .skew import Unskewed
from .square_root import SquareRoot

__all__ = [
    "SCALES",
    "Compass",
    "Logarithm",
    "Plain",
    "ResponseScale",
    "Scale",
    "SquareRoot",
    "Unskewed",
]

SCALES: dict[str, Scale] = {
    Plain.key: Plain(),
    Logarithm.key: Logarithm(),
    SquareRoot.key: SquareRoot(),
    Unskewed.key: Unskewed(),
    Compass.key: Compass(),
}


class ResponseScale(Part):
    """The key of one of `SCALES`. Flags, links and saved files have a switch for each."""

    option = Option[str](
        "The response's scale",
        "Test the response on",
        name="scale",
        default=Plain.key,
        choices=SCALES,
        help="Another scale helps where the values are skewed, or scatter more as they grow.",
    )

    def words(self, value: Any, response: str) -> list[str]:
        return [f"{SCALES[value].phrase} for {response}"]

    def options(self) -> list[Option[Any]]:
        return list(_switches().values())

    def to_flat(self, value: Any) -> dict[str, Any]:
        return {switch.name: key == value for key, switch in _switches().items()}

    def from_flat(self, flat: Mapping[str, Any]) -> Any:
        keys = [key for key, switch in _switches().items() if flat[switch.name]]
        if len(keys) > 1:
            raise two_scales("The response", keys[0], keys[1])
        return keys[0] if keys else Plain.key

    def offered(self, numbers: Sequence[str], categories: Sequence[str]) -> list[Any]:
        return list(SCALES)

    def title(self, entry: Any) -> str:
        return SCALES[entry].phrase


def two_scales(response: str, first: str, second: str) -> InputError:
    """The refusal of two scales at once, given by their keys."""
    both = f"a {SCALES[first].noun} and a {SCALES[second].noun}"
    return InputError(f"{response} cannot have both {both}. Choose one.")


def _switches() -> dict[str, Option[bool]]:
    declared = {key: type(scale).switch for key, scale in SCALES.items()}
    return {key: switch for key, switch in declared.items() if switch is not None}

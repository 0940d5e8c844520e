"""The part that makes a table an assay: a curve against the dose, or one for each run."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ..common.errors import InputError
from ..common.options import Option
from ..common.row_names import join_words
from ..common.validation import one_of
from .assay_curves import FittedAssay, fit_assay
from .equations import EQUATIONS
from .part import as_list
from .structure import Ingredients, Structure

if TYPE_CHECKING:
    from .recipe import Model

_ASSAY = Option[tuple[str, ...]](
    "The assay",
    "The curve of an assay",
    name="assay",
    help="Each well is judged against this curve. The Cleaned model page then gives its "
    "parameters, such as the EC50, with and without the outliers.",
    default=(),
    many=True,
    flag="--assay",
    metavar="WORD",
    flag_help=f"Fit an assay's curve. Give its equation ({', '.join(EQUATIONS)}), the column of "
    "doses, and any columns whose values each get a curve, as in: --assay logistic dose run.",
)


class Assay(Structure):
    """The key of one of `EQUATIONS`, the column of doses, and any that tell curves apart."""

    # A flag or a link lists the words, whereas the control picks them all at once.
    option = replace(_ASSAY, many=False)

    def options(self) -> list[Option[Any]]:
        return [_ASSAY]

    def tidy(self, value: Any) -> tuple[str, ...]:
        words = tuple(map(str, as_list("assay", value)))
        if not words:
            return ()
        one_of("The assay's equation", words[0], EQUATIONS)
        if len(words) == 1:
            raise InputError(f"The assay has no doses. Name their column after {words[0]}.")
        if len(set(words[1:])) < len(words[1:]):
            raise InputError("The assay names a column twice. Name each of them once.")
        return words

    def words(self, value: Any, response: str) -> list[str]:
        key, dose, *by = value
        each = f" for each {join_words(by)}" if by else ""
        return [f"{EQUATIONS[key].phrase} against {dose}{each}"]

    def renamed(self, value: Any, rename: Callable[[str], str]) -> Any:
        return value[0], *map(rename, value[1:])

    def among(self, value: Any, predictors: Collection[str]) -> Any:
        key, dose, *by = value
        if dose not in predictors:
            return ()
        return key, dose, *(name for name in by if name in predictors)

    def offered(self, numbers: Sequence[str], categories: Sequence[str]) -> list[Any]:
        entries: list[tuple[str, ...]] = [()]
        for dose in numbers:
            others = [name for name in (*categories, *numbers) if name != dose]
            entries += [(key, dose) for key in EQUATIONS]
            entries += [(key, dose, by) for by in others for key in EQUATIONS]
        return entries

    def title(self, entry: Any) -> str:
        return self.words(entry, "")[0] if entry else "none"

    def takes(self, model: "Model") -> Sequence[str]:
        return model.assay[1:]

    def fit(self, value: Any, given: Ingredients) -> FittedAssay:
        key, dose, *by = value
        return fit_assay(EQUATIONS[key], dose, by, given)

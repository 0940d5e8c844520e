"""Facts from which a sentence is made last."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from .row_names import RowNames


@dataclass(frozen=True, eq=False)
class Remark:
    """`wording` has a place for each of `facts`, and `{rows}` for the rows at these positions."""

    wording: str
    rows: tuple[int, ...] = ()
    facts: Mapping[str, object] = field(default_factory=dict)

    def sentence(self, names: RowNames) -> str:
        return self.wording.format(rows=names.listed(self.rows), **self.facts)

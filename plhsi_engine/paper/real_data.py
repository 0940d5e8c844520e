"""The paper's four tables: its two data sets, each under both losses, beside what it prints."""

import math
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Literal

import pandas as pd

from ..analysis.analyze import analyze
from ..datasets import example
from ..method.estimators import LAD, Huber
from ..method.noise import SigmaWithout
from ..method.rules import Threshold, TopK

PValueKind = Literal["naive", "bonferroni", "threshold", "top-k"]
SELECTIVE: tuple[PValueKind, ...] = "threshold", "top-k"

ALPHA = 0.05

# A printed p-value within this share of ours counts as the same.
AGREEMENT = 0.10

_PUBLISHED = Path(__file__).with_name("paper_tables.csv")


@dataclass(frozen=True)
class Setup:
    """A table's settings. Rows count from 1; σ is estimated without the `accepted` outliers."""

    number: int
    data: str
    name: str
    accepted: tuple[int, ...]
    estimator: LAD | Huber
    xi: float
    k: int

    @property
    def title(self) -> str:
        return f"{self.name}, {self.estimator.title}"


# The paper leaves δ unstated; 1 reproduces its flagged rows.
SETUPS = (
    Setup(1, "stackloss", "Stack loss", (1, 3, 4, 21), LAD(), 1.5, 8),
    Setup(2, "stackloss", "Stack loss", (1, 3, 4, 21), Huber(1.0), 1.5, 8),
    Setup(3, "hills", "Hill races", (7, 18, 33), LAD(), 6.0, 9),
    Setup(4, "hills", "Hill races", (7, 18, 33), Huber(1.0), 6.0, 10),
)


@dataclass(frozen=True)
class Entry:
    """One p-value, ours and the paper's. Either is NaN where only the other flags the row."""

    row: int
    column: PValueKind
    ours: float
    published: float

    @property
    def ratio(self) -> float:
        return self.ours / self.published

    @property
    def agrees(self) -> bool:
        return abs(self.published / self.ours - 1) <= AGREEMENT

    @property
    def same_verdict(self) -> bool:
        return not math.isnan(self.ratio) and (self.ours < ALPHA) == (self.published < ALPHA)


@dataclass(frozen=True)
class PaperTable:
    """`rows` are in the paper's order: the accepted outliers, then the others."""

    setup: Setup
    sigma: float
    rows: tuple[int, ...]
    entries: dict[tuple[int, PValueKind], Entry]

    def column(self, *columns: PValueKind) -> list[Entry]:
        return [self.entries[row, column] for row in self.rows for column in columns]

    def significant(self, column: PValueKind) -> set[int]:
        return {entry.row for entry in self.column(column) if entry.ours < ALPHA}


@cache
def paper_tables() -> tuple[PaperTable, ...]:
    """Computed by the engine on first use."""
    published = pd.read_csv(_PUBLISHED)
    return tuple(_table(setup, published) for setup in SETUPS)


def _table(setup: Setup, published: pd.DataFrame) -> PaperTable:
    numbers = pd.read_csv(example(setup.data)).select_dtypes("number")
    loss = setup.estimator.key
    published = published[(published["data"] == setup.data) & (published["estimator"] == loss)]
    ours: dict[tuple[int, PValueKind], float] = {}
    theirs: dict[tuple[int, PValueKind], float] = {}
    for column, rule in zip(SELECTIVE, [Threshold(setup.xi), TopK(setup.k)], strict=True):
        result = analyze(
            numbers.iloc[:, :-1],
            numbers.iloc[:, -1],
            estimator=setup.estimator,
            rule=rule,
            sigma=SigmaWithout([row - 1 for row in setup.accepted]),
        )
        # K is chosen so that both rules flag the same rows, which fixes the other two columns.
        for row, test in zip((result.flagged + 1).tolist(), result.tests, strict=True):
            ours[row, column] = test.pvalue
            ours[row, "naive"], ours[row, "bonferroni"] = test.naive_pvalue, test.bonferroni_pvalue
        for line in published[published["rule"] == column].itertuples():
            theirs[line.row, column] = line.selective
            theirs[line.row, "naive"], theirs[line.row, "bonferroni"] = line.naive, line.bonferroni

    rows = sorted({row for row, _ in ours | theirs}, key=lambda r: (r not in setup.accepted, r))
    columns: tuple[PValueKind, ...] = "naive", "bonferroni", *SELECTIVE
    keys = [(row, column) for row in rows for column in columns]
    entries = {key: Entry(*key, ours.get(key, math.nan), theirs.get(key, math.nan)) for key in keys}
    return PaperTable(setup, float(result.sigma), tuple(rows), entries)

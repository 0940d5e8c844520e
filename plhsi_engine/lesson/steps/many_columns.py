"""Step 8: the scan on every column of clean tables, with α for each column or shared among them."""

import math
from dataclasses import dataclass

import numpy as np

from ...analysis.analyze import analyze
from ...common.arrays import Floats
from ...common.formatting import counted
from ...method.estimators import LAD
from ...method.ladder import climb
from ...method.problem import Problem
from ...method.rules import Scan
from ...simulation import Rate
from ...views import theme
from ...views.theme import LINES, MARKERS, Spec, curve, points
from ..controls import Film, Slider
from ..panels import FALSE_ALARM, LEVEL, UNLISTED, axis, filmed, panel
from ..samples import ALPHA, FEW_SETS, MODEL, clean_table, once
from ..step import Answer, Panels, Question, Step, Text, share

MOST_COLUMNS = 40
COLUMNS = Slider("Columns in each table (m)", 1, MOST_COLUMNS, 1, 10)

_EACH, _SHARED = "Each column gets α", "The columns share α"


@dataclass(frozen=True)
class Searched:
    """The tables with a false verdict, when `each` column gets α and when α is `shared`."""

    columns: int
    each: Rate
    shared: Rate


def searched(columns: int) -> Film[Searched]:
    return Film(_every_width(), COLUMNS.index(columns))


@once
def _every_width() -> tuple[Searched, ...]:
    """A table of m columns is the first m of a table of the greatest width."""
    found = []
    for columns in range(1, MOST_COLUMNS + 1):
        smallest = small_pvalues()[:, :columns].min(axis=1)
        each, shared = (int((smallest <= level).sum()) for level in (ALPHA, ALPHA / columns))
        found.append(Searched(columns, Rate(each, FEW_SETS), Rate(shared, FEW_SETS)))
    return tuple(found)


@once
def small_pvalues() -> Floats:
    """(tables, columns) each column's p-value, which may stand as 1 where it is above α."""
    tables = (clean_table(number, MOST_COLUMNS) for number in range(FEW_SETS))
    return np.array([[_pvalue_if_small(column) for column in table] for table in tables])


@once
def first_table() -> Floats:
    """(columns,) the p-value of each column of the table that is drawn."""
    return np.array([_pvalue(column) for column in clean_table(0, MOST_COLUMNS)])


def _pvalue(column: Floats) -> float:
    """The least adjusted p-value. The scan confirms a row at any level from this one up to α."""
    return min(test.adjusted_pvalue for test in analyze(None, column, rule=Scan(ALPHA)).tests)


def _pvalue_if_small(column: Floats) -> float:
    """The same, or 1 where no gap passes. The ladder shows that in half the time of a scan."""
    problem = Problem(None, column)
    gaps = climb(problem.fit(LAD()), problem.noise()).log_pvalues
    return _pvalue(column) if (gaps <= math.log(ALPHA)).any() else 1.0


def _reading(view: Film[Searched]) -> str:
    now = view.now
    each = (
        f"With {counted(now.columns, 'column')} at α = {ALPHA:g}, **{share(now.each)}** clean "
        "tables get a false verdict."
    )
    if now.columns == 1:
        return f"{each} There is nothing to share yet."
    return f"{each} When the columns share α, **{share(now.shared)}** do."


def _panels(view: Film[Searched]) -> Panels:
    numbers, pvalues = np.array(COLUMNS.positions), first_table()
    ends = [0, MOST_COLUMNS + 1]

    def looked_at(now: Searched) -> list[Spec]:
        seen = np.where(numbers <= now.columns, pvalues, np.nan)
        small = pvalues <= ALPHA
        return [
            curve(ends, [ALPHA / now.columns] * 2, "α ÷ m", LINES["selective"]),
            points(numbers, np.where(small, np.nan, seen), "Column", MARKERS["not flagged"]),
            points(numbers, np.where(small, seen, np.nan), "False verdict at α", FALSE_ALARM),
        ]

    def marks(now: Searched) -> list[Spec]:
        each = {"color": theme.NAIVE, "symbol": "square", "size": 12}
        shared = {"color": theme.SELECTIVE, "size": 13}
        return [
            points([now.columns], [now.each.value], _EACH, each, **UNLISTED),
            points([now.columns], [now.shared.value], _SHARED, shared, **UNLISTED),
        ]

    hurdle = curve(ends, [ALPHA] * 2, "α", LINES["naive"])
    table, table_film = filmed([hurdle], view, looked_at, _reading)
    curves = [
        curve(numbers, [at.each.value for at in view.moments], _EACH, LINES["naive"]),
        curve(numbers, [at.shared.value for at in view.moments], _SHARED, LINES["selective"]),
        curve(ends, [ALPHA] * 2, "Promised: 5%", LEVEL),
    ]
    rates, rate_film = filmed(curves, view, marks)
    # A log axis takes its range in powers of ten. Upside down, stronger evidence lies higher.
    column = axis("Column, by number", *ends)
    pvalue = axis("The scan's p-value", 0.15, -3.2, type="log", dtick=1, exponentformat="none")
    width = axis(COLUMNS.label, *ends)
    rate = axis("Tables with a false verdict", 0, 1, tickformat=".0%")
    return (
        panel("One clean table, column by column", table, column, pvalue, **table_film),
        panel(f"{FEW_SETS} clean tables", rates, width, rate, **rate_film),
    )


TEXT = Text(
    "Columns",
    "Looking through many columns is selection too.",
    "To **proofread** a table is to scan every column. On a clean column the scan gives a false "
    f"verdict about one time in twenty: that is its level, α = {ALPHA:g}. But we report whichever "
    "column stands out, so a wide table will seldom pass. Proofreading therefore **shares** α "
    "among the columns. The price is that an outlier must lie farther out to be found.",
    "Go down to one column, then up to all of them.",
    rf"""
Each of {FEW_SETS} tables has {MODEL.n} rows of independent normal values, and each column is
scanned alone, with no $\sigma$. If each of $m$ independent columns errs with a chance of $\alpha$,
some column does with a chance of

$$
1 - (1 - \alpha)^m,
$$

which is {1 - (1 - ALPHA) ** MOST_COLUMNS:.0%} for $m = {MOST_COLUMNS}$. At $\alpha / m$ each, the
chances add up to $\alpha$, so the whole table errs at most that often, however its columns depend
on each other. This is Bonferroni's remedy again. It is far milder than in step 3, because it counts
only the columns: the scan has already allowed for the choice of rows.

On your own table, choose the response "Every column" on the Analyze page, or run
`plhsi proofread FILE`. Both give each column $\alpha$ divided by the number of columns.
""",
)

QUESTION = Question(
    f"You scan {MOST_COLUMNS} columns. One has a value with p = 0.01. Is that an outlier?",
    Answer(
        "Yes: the scan allows for selection.",
        "It allows for picking rows within one column. You then picked the column.",
    ),
    Answer(
        "No: this shows that the value is sound.",
        "Too little evidence is no proof of the opposite. The value may still be wrong.",
    ),
    Answer(
        "It is not confirmed: clean tables often have one.",
        f"About one in three does. Among {MOST_COLUMNS} columns, p must be below "
        f"{ALPHA:g} ÷ {MOST_COLUMNS} = {ALPHA / MOST_COLUMNS:g}.",
        right=True,
    ),
)

STEP = Step("8", COLUMNS, searched, _reading, _panels, TEXT, QUESTION)

"""An analysis as a table of numbers and as plain text."""

from collections.abc import Collection, Sequence
from itertools import starmap

import numpy as np
import pandas as pd

from ..common.arrays import Ints
from ..common.formatting import counted, format_interval, format_number, format_p
from ..common.validation import significance
from ..method.multiplicity import Adjust
from ..model.recipe import PLAIN
from .methods import Method
from .results import SelectiveTest

_FIELDS = (
    "statistic",
    "std_error",
    "naive_pvalue",
    "bonferroni_pvalue",
    "pvalue",
    "log_pvalue",
    "holm_pvalue",
)


def results_frame(tests: Sequence[SelectiveTest], alpha: float, adjust: Adjust) -> pd.DataFrame:
    level = 1 - significance("The significance level alpha", alpha)
    numbers = [[*(getattr(t, f) for f in _FIELDS), *t.confidence_interval(level)] for t in tests]
    columns = [*_FIELDS, "ci_low", "ci_high"]
    frame = pd.DataFrame(np.reshape(numbers, (-1, len(columns))), columns=columns)
    frame["verdict"] = pd.Series([test.verdict(alpha, adjust) for test in tests], dtype=str)
    frame["status"] = pd.Series([test.status for test in tests], dtype=str)
    adjusted = np.exp([test.log_adjusted_by(adjust) for test in tests])
    frame["adjusted_pvalue"] = (
        np.maximum(adjusted, np.finfo(float).tiny) if adjust == "fdr" else frame["holm_pvalue"]
    )
    for name in "observed", "expected":
        frame[name] = np.array([getattr(test, name) for test in tests], dtype=float)
    frame["firm"] = pd.Series([test.firm(alpha, adjust) for test in tests], dtype=bool)
    return frame


def of_column(column: str) -> str:
    """The words that name a column after "value", as in "no value of time"."""
    return f"in the {column} column" if column.casefold() in ("value", "values") else f"of {column}"


def values_of(count: int, column: str) -> str:
    """Such as "3 values of time"."""
    return f"{counted(count, 'value')} {of_column(column)}"


def about_adjustment(method: Method, adjust: Adjust) -> str:
    """What the adjusted p-value allows for, with the columns that share α. It can follow α."""
    rule = method.procedure.rule
    among = rule.settings.get("among", 1)
    how = method.describe_adjustment(adjust)
    return f"{how}, allowing for its {among:,} columns" if among > 1 else how


def grouped_statuses(tests: Sequence[SelectiveTest], most: int = 4) -> list[str]:
    """One sentence for each reason that some tests have no p-value."""
    names: dict[str, list[str]] = {}
    for test in tests:
        if test.obstacle:
            names.setdefault(test.advice, []).append(test.name)
    return [
        f"No p-value for {', '.join(who) if len(who) <= most else f'{len(who):,} tests'}: {advice}"
        for advice, who in names.items()
    ]


def text_table(
    method: Method,
    tests: Sequence[SelectiveTest],
    alpha: float,
    adjust: Adjust,
    file_lines: Ints | None = None,
) -> str:
    """The rows' tests as aligned text. `file_lines` say where the rows stand in a file."""
    head = ["row", "estimate", "std. error", "naive p", "Bonferroni p", "selective p"]
    lines = [
        [
            *head,
            method.adjusted_name(adjust),
            f"{100 * (1 - alpha):g}% interval",
            "note",
            "verdict",
        ]
    ]
    for test in tests:
        logs = test.log_naive_pvalue, test.log_bonferroni_pvalue, test.log_pvalue
        lines.append(
            [
                " ".join(test.name.split()),
                format_number(test.statistic),
                format_number(test.std_error),
                *(format_p(log_p, plain=True) for log_p in (*logs, test.log_adjusted_by(adjust))),
                format_interval(*test.confidence_interval(1 - alpha)),
                method.qualifier(test, alpha, adjust),
                test.verdict(alpha, adjust),
            ]
        )
    if method.event.problem.model.response != "plain":
        pairs = [(format_number(t.observed), format_number(t.expected)) for t in tests]
        for line, values in zip(lines, [("recorded", "expected"), *pairs], strict=True):
            line[1:1] = values
    if file_lines is not None:
        for line, number in zip(lines, ["line", *file_lines.tolist()], strict=True):
            line.insert(1, str(number))
    return aligned(lines)


def aligned(lines: Sequence[Sequence[str]], words: Collection[int] | None = None) -> str:
    """Columns of text. Numbers are flush right, and the columns at the places `words` flush left.

    By default those are the first and the last.
    """
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    words = (0, len(widths) - 1) if words is None else words

    def padded(place: int, text: str) -> str:
        return text.ljust(widths[place]) if place in words else text.rjust(widths[place])

    return "\n".join("  ".join(starmap(padded, enumerate(line))).rstrip() for line in lines)


def summary(method: Method, tests: Sequence[SelectiveTest], warnings: Sequence[str]) -> str:
    """What printing an analysis shows: its settings, its tests and its warnings."""
    problem, procedure = method.event.problem, method.procedure
    (n, d), model = problem.design.shape, problem.model
    about_model = f"Model: {model}\n" if model.why or model != PLAIN else ""
    alpha, how = procedure.rule.risk, about_adjustment(method, "holm")
    paragraphs = [
        f"{procedure.estimator}, {procedure.rule}; {counted(n, 'row')}, "
        f"{counted(d, 'model column')}.\n"
        f"{about_model}Noise: {method.describe_noise()}.\n"
        f"{counted(len(tests), 'row')} flagged; verdicts at α = {alpha:g}, {how}."
    ]
    if problem.response_name is not None:
        paragraphs[0] = f"Only {problem.response_name} was checked.\n{paragraphs[0]}"
    if tests:
        paragraphs.append(text_table(method, tests, alpha, "holm"))
    if notes := [*grouped_statuses(tests), *warnings]:
        paragraphs.append("\n".join(f"- {note}" for note in notes))
    return "\n\n".join(paragraphs)

"""An analysis as a table of numbers and as plain text."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..common.formatting import counted, format_interval, format_number, format_p
from ..common.row_names import join_words
from ..common.validation import significance
from ..method.event import SelectionEvent
from ..method.multiplicity import ADJUSTMENTS, Adjust
from ..method.procedure import Procedure
from ..method.rules.base import Rule
from ..model.recipe import PLAIN
from .results import SelectiveTest
from .verdicts import Verdict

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


def describe_noise(procedure: Procedure) -> str:
    """The noise level, and whether results that rest on it are exact."""
    noise = procedure.noise
    if noise.covariance is not None:
        level = "a full covariance matrix Σ"
    elif isinstance(noise.sigma, float) and not noise.weighted:
        level = f"σ = {format_number(noise.sigma, 5)}"
    else:
        level = "each row's standard error"
    if procedure.rule.stepwise:
        return _scan_noise(procedure, level)
    how = {
        "given": "given" + f", but {about_tuning(procedure)}" * bool(procedure.tuned),
        "without rows": "estimated without the named rows",
        "estimated": "estimated from the data",
    }[noise.source]
    return f"{level} is {how}, so the p-values are {'exact' if procedure.exact else 'approximate'}"


def _scan_noise(procedure: Procedure, level: str) -> str:
    noise = procedure.noise
    if noise.source == "without rows":
        return f"{level} is estimated without the named rows, so the p-values are approximate"
    how = f"{level} is given" if noise.source == "given" else "the tests allow for σ being unknown"
    if procedure.tuned:
        return f"{how}, but {about_tuning(procedure)}, so the p-values are approximate"
    first = "each step" if noise.source == "given" else "the first step"
    return f"{how}. The test at {first} is exact, and the allowance for several steps approximate"


def describe_adjustment(rule: Rule, adjust: Adjust) -> str:
    return "for the whole table" if rule.stepwise else ADJUSTMENTS[adjust]


def adjusted_name(rule: Rule, adjust: Adjust) -> str:
    return "Adjusted p" if rule.stepwise else "FDR p" if adjust == "fdr" else "Holm p"


def is_barely_flagged(test: SelectiveTest, alpha: float, adjust: Adjust) -> bool:
    """Unconfirmed, and so near losing its flag that the test has little left to go on."""
    if test.event.procedure.rule.stepwise or test.judged(alpha, adjust) != Verdict.NOT_CONFIRMED:
        return False
    return test.barely or (test.pvalue <= alpha and not test.outward)


def qualifier(test: SelectiveTest, alpha: float, adjust: Adjust) -> str:
    """What there is to add to a verdict, if anything."""
    if test.judged(alpha, adjust) == Verdict.CONFIRMED:
        return "firm" if test.firm(alpha, adjust) else "not firm"
    return "barely flagged" * is_barely_flagged(test, alpha, adjust)


def about_tuning(procedure: Procedure) -> str:
    tuned = procedure.tuned
    how = "chosen from the data" if "model" in procedure.from_data else "set from the residuals"
    return f"{join_words(tuned)} {'was' if len(tuned) == 1 else 'were'} {how}"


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


def text_table(tests: Sequence[SelectiveTest], alpha: float, adjust: Adjust) -> str:
    head = ["row", "estimate", "std. error", "naive p", "Bonferroni p", "selective p"]
    lines = [
        [
            *head,
            adjusted_name(tests[0].event.procedure.rule, adjust),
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
                qualifier(test, alpha, adjust),
                test.verdict(alpha, adjust),
            ]
        )
    if tests[0].event.problem.model.response != "plain":
        own = [(format_number(t.observed), format_number(t.expected)) for t in tests]
        for line, values in zip(lines, [("recorded", "expected"), *own], strict=True):
            line[1:1] = values
    return aligned(lines)


def aligned(lines: Sequence[Sequence[str]]) -> str:
    """Columns of text: the first and the last flush left, the numbers between flush right."""
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join(
        "  ".join([line[0].ljust(widths[0]), *map(str.rjust, line[1:-1], widths[1:]), line[-1]])
        for line in lines
    )


def summary(event: SelectionEvent, tests: Sequence[SelectiveTest], warnings: Sequence[str]) -> str:
    (n, d), procedure = event.fit.design.shape, event.procedure
    model = event.problem.model
    about_model = f"Model: {model}\n" * bool(model.why or model != PLAIN)
    alpha, how = procedure.rule.risk, describe_adjustment(procedure.rule, "holm")
    parts = [
        f"{procedure.estimator}, {procedure.rule}; {counted(n, 'row')}, "
        f"{counted(d, 'model column')}.\n"
        f"{about_model}Noise: {describe_noise(procedure)}.\n"
        f"{counted(len(tests), 'row')} flagged; verdicts at α = {alpha:g}, {how}."
    ]
    if tests:
        parts.append(text_table(tests, alpha, "holm"))
    if notes := [*grouped_statuses(tests), *warnings]:
        parts.append("\n".join(f"- {note}" for note in notes))
    return "\n\n".join(parts)

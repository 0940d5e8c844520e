"""Results as tables: of raw numbers for programs, and of text for people."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..analysis.ordinary import Estimate
from ..analysis.results import SelectiveTest
from ..common.formatting import (
    MISSING,
    digits_to_tell,
    format_interval,
    format_number,
    format_p,
    format_value,
)
from ..model.sample import Sample
from ..study import Study
from ..study.cleaned import WAYS
from ..study.every_column import TableStudy
from .answer.places import lines_of
from .answer.wording import interval_name, interval_text, log_decisive, verdict_text
from .cleaned.curve_wording import parameter_table
from .glossary import GLOSSARY

Formats = dict[str, Callable[[Any], str]]

# Enough to show most values as they were typed.
_RECORDED_DIGITS = 7

TIPS = {
    "Line": "Where the row stands in your file or sheet.",
    "Verdict": " ".join(
        f"{term.capitalize()}: {GLOSSARY[term]}" for term in ("confirmed", "firm", "not confirmed")
    ),
    "Expected": "What the rows that are not flagged predict for it.",
    "p-value": "The one that the verdict rests on. It allows for the picking of the row, "
    "and for the adjustment that is named under the table.",
    "Adjusted p": GLOSSARY["adjusted p-value"],
    "Selective p": GLOSSARY["selective p-value"],
    "Holm p": GLOSSARY["Holm's adjustment"],
    "FDR p": GLOSSARY["false discovery rate"],
    "Naive p": GLOSSARY["naive p-value"],
    "Bonferroni p": GLOSSARY["Bonferroni p-value"],
    "Shift": f"{GLOSSARY['estimated shift']} It is on the model's scale.",
}


def results(study: Study) -> pd.DataFrame:
    """One line per flagged row, of all groups or columns. `line` is its place in the file."""
    if not (split := study.split):
        return _results(study)
    frames = [
        _results(subset).assign(**split.places[name].fields)
        for name, subset in split.subsets.items()
    ]
    frame = pd.concat([frame for frame in frames if len(frame)] or frames[:1], ignore_index=True)
    frame["adjusted_pvalue"] = (frame["adjusted_pvalue"] * split.shares).clip(upper=1.0)
    return frame


def _results(study: Study) -> pd.DataFrame:
    flagged, table = study.result.flagged, study.table
    frame = study.result.to_frame(study.settings.alpha, study.settings.adjust)
    frame.insert(0, "row", study.rows[flagged])
    frame.insert(1, "line", table.lines[table.frame.index.get_indexer(frame.index)])
    frame.insert(2, "label", pd.Series([study.label(k) or None for k in flagged], frame.index))
    return frame.reset_index(drop=True)


def readable_results(study: Study, most: int | None = None) -> tuple[pd.DataFrame, Formats]:
    """The `most` strongest rows. Numbers stay numbers, so that they sort; p-values are logs."""
    ranked = study.ranked[:most]
    tests, positions = [study.result.tests[k] for k in ranked], study.result.flagged[ranked]
    columns: dict[str, Any] = {"Row": study.rows[positions]}
    if (lines := lines_of(study, positions)) is not None:
        columns["Line"] = lines
    if study.settings.label:
        columns["Label"] = [study.label(position) for position in positions]
    adjust = study.settings.adjust
    values = {
        "Recorded": [test.observed for test in tests],
        "Expected": [test.expected for test in tests],
    }
    pvalues = {
        "p-value": [log_decisive(study, test) for test in tests],
        "Naive p": [test.log_naive_pvalue for test in tests],
        "Bonferroni p": [test.log_bonferroni_pvalue for test in tests],
        "Selective p": [test.log_pvalue for test in tests],
        study.result.method.adjusted_name(adjust): [
            study.log_for_file(test.log_adjusted_by(adjust)) for test in tests
        ],
    }
    columns |= {"Verdict": [verdict_text(study, test) for test in tests], **values, **pvalues}
    columns["Shift"] = [test.statistic for test in tests]
    digits = max(map(digits_to_tell, values["Recorded"], values["Expected"]), default=0)
    formats: Formats = {
        "Recorded": partial(format_value, digits=max(digits, _RECORDED_DIGITS)),
        "Expected": partial(format_value, digits=digits),
        "Shift": format_number,
    }
    return pd.DataFrame(columns), formats | dict.fromkeys(pvalues, format_p)


def leading(lines: pd.DataFrame) -> list[str]:
    """The columns of the results that answer the question. The rest are for comparing methods."""
    return list(lines.columns[: lines.columns.get_loc("p-value") + 1])


def comparison(study: Study, most: int | None = None) -> pd.DataFrame:
    """As text: the four p-values of the `most` strongest rows, with their shifts and intervals."""
    lines, formats = readable_results(study, most)
    others = lines.columns.difference(leading(lines), sort=False)
    names = [name for name in ("Row", "Label") if name in lines]
    tests = [study.result.tests[k] for k in study.ranked[:most]]
    intervals = {interval_name(study): [interval_text(study, test) for test in tests]}
    return as_text(lines[[*names, *others]], formats).assign(**intervals)


def readable_coefficients(study: Study) -> tuple[pd.DataFrame, Formats]:
    if study.cleaned.parameters:
        return parameter_table(study), {"Estimate": format_number}
    lines = [
        (name, way, e.value, format_interval(e.low, e.high), e.log_pvalue, _significant(e))
        for name, ways in study.cleaned.comparison.items()
        for way, e in zip(WAYS, ways, strict=True)
    ]
    columns = ["Coefficient", "Way", "Estimate", interval_name(study), "p", "Significant"]
    return pd.DataFrame(lines, columns=columns), {"Estimate": format_number, "p": format_p}


def _significant(estimate: Estimate) -> str:
    return "yes" if estimate.significant else MISSING if np.isnan(estimate.log_pvalue) else "no"


def left_out(used: Sample | TableStudy) -> pd.DataFrame:
    """The rows that are not used, with their reasons, and their labels if the table has any."""
    frame = used.left_out.reset_index().set_axis(["Row", "Label", "Reason"], axis=1)
    labels = used.labels if isinstance(used, Sample) else used.found.sheet.labels
    return frame if labels is not None else frame.drop(columns="Label")


def as_text(frame: pd.DataFrame, formats: Formats) -> pd.DataFrame:
    def plain(cell: object) -> str:
        return MISSING if cell is pd.NA else str(cell)

    columns = {name: map(formats.get(name, plain), cells.tolist()) for name, cells in frame.items()}
    return pd.DataFrame({name: list(texts) for name, texts in columns.items()}, dtype=object)


def contrast_record(study: Study, test: SelectiveTest) -> dict[str, Any]:
    low, high = test.confidence_interval(study.level)
    naive_low, naive_high = test.naive_interval(study.level)
    fields = ("name", "status", "statistic", "std_error", "pvalue", "log_pvalue", "naive_pvalue")
    return {field: getattr(test, field) for field in fields} | {
        "ci_low": low,
        "ci_high": high,
        "naive_ci_low": naive_low,
        "naive_ci_high": naive_high,
    }

"""The user's table, with each row's result beside it."""

from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd

from ..study import Study
from ..study.decisions import corrections_in, in_force
from ..study.every_column import AnyStudy
from ..tables.written import as_written
from .answer.wording import log_decisive
from .records import results
from .row_advice import about_decision
from .rows_used import piled_rows


def annotated(study: Study) -> pd.DataFrame:
    """The table as written, with each row's result."""
    tested, added = results(study), {}
    if study.split and study.stored.each:
        for name in dict.fromkeys(subset.recorded for subset in study.subsets.values()):
            subsets = {key: each for key, each in study.subsets.items() if each.recorded == name}
            columns = _columns(study, subsets, tested[tested["response"] == name], "")
            added[f"plhsi_verdict_{name}"] = columns["verdict"]
    else:
        added |= _columns(study, study.subsets, tested, "not analysed")
    return with_columns(study, added)


def with_columns(study: AnyStudy, columns: Mapping[str, pd.Series]) -> pd.DataFrame:
    """The table as written, then its row numbers, these columns and the decisions.

    An added column never takes a name that the table already has.
    """
    frame = as_written(study.source.content, study.table)
    added = {"row": frame.index.to_series(), **columns}
    if study.decisions:
        added["plhsi_decision"] = _decisions(study)
    for name, column in added.items():
        while name in frame:
            name = f"plhsi_{name}"
        frame[name] = column
    return frame


def _columns(
    study: Study, named: Mapping[str, Study], tested: pd.DataFrame, other: str
) -> dict[str, pd.Series]:
    """The results of these subsets, by column. `other` is the verdict of a row that is in none."""
    rows, subsets = study.table.frame.index, named.values()
    tested, verdict = tested.set_index("row"), pd.Series(other, rows)
    residuals = pd.concat([pd.Series(subset.result.residuals, subset.rows) for subset in subsets])
    left_out = pd.concat([subset.sample.left_out["reason"] for subset in subsets])
    verdict[residuals.index] = "not flagged"
    verdict[tested.index] = tested["verdict"]
    corrected = {
        row
        for (row, name), value in corrections_in(study.decisions).items()
        for subset in subsets
        if value is not None and name in (subset.recorded, *(subset.settings.predictors or ()))
    }
    retested = residuals.index.intersection(list(corrected))
    verdict[retested] = "corrected, then " + verdict[retested]
    verdict[left_out.index] = "left out: " + left_out
    for name in named:
        verdict[piled_rows(study, name)] = "not tested: at a limit"
    return {
        "residual": residuals,
        "flagged": pd.Series(rows.isin(tested.index), rows),
        "selective_pvalue": tested["pvalue"],
        "adjusted_pvalue": _decisive_pvalues(subsets),
        "holm_pvalue": tested["holm_pvalue"],
        "verdict": verdict,
        "firm": pd.Series(rows.isin(tested.index[tested["firm"]]), rows),
    }


def _decisive_pvalues(subsets: Collection[Study]) -> pd.Series:
    """By row, the p-value that its verdict compares with α."""
    logs = {
        subset.rows[test.position]: log_decisive(subset, test)
        for subset in subsets
        for test in subset.result.tests
    }
    return np.exp(pd.Series(logs, dtype=float)).clip(lower=np.finfo(float).tiny)


def _decisions(study: AnyStudy) -> pd.Series:
    """By row, the decisions in force with their old and new values and their reasons."""
    words = pd.Series("", study.table.frame.index)
    for entry in in_force(study.decisions):
        said = about_decision(study.table, entry) + (f" ({entry.reason})" if entry.reason else "")
        words[entry.row] = "; ".join(filter(None, [words[entry.row], said]))
    return words

"""The user's table, with each row's result beside it."""

from collections.abc import Collection

import pandas as pd

from ..study import Study
from ..tables.written import as_written
from .records import results


def annotated(study: Study) -> pd.DataFrame:
    """The table as written, with added columns that never take a name it already has."""
    frame, tested = as_written(study.source.content, study.table), results(study)
    added = {"row": frame.index.to_series()}
    if study.split and study.stored.each:
        for name in dict.fromkeys(subset.recorded for subset in study.subsets.values()):
            subsets = [subset for subset in study.subsets.values() if subset.recorded == name]
            columns = _columns(frame.index, subsets, tested[tested["response"] == name], "")
            added[f"plhsi_verdict_{name}"] = columns["verdict"]
    else:
        added |= _columns(frame.index, study.subsets.values(), tested, "not analysed")
    for name, column in added.items():
        while name in frame:
            name = f"plhsi_{name}"
        frame[name] = column
    return frame


def _columns(
    rows: pd.Index, subsets: Collection[Study], tested: pd.DataFrame, other: str
) -> dict[str, pd.Series]:
    tested, verdict = tested.set_index("row"), pd.Series(other, rows)
    residuals = pd.concat([pd.Series(subset.result.residuals, subset.rows) for subset in subsets])
    left_out = pd.concat([subset.sample.left_out["reason"] for subset in subsets])
    verdict[residuals.index] = "not flagged"
    verdict[tested.index] = tested["verdict"]
    verdict[left_out.index] = "left out: " + left_out
    return {
        "residual": residuals,
        "flagged": pd.Series(rows.isin(tested.index), rows),
        "selective_pvalue": tested["pvalue"],
        "holm_pvalue": tested["holm_pvalue"],
        "verdict": verdict,
        "firm": pd.Series(rows.isin(tested.index[tested["firm"]]), rows),
    }

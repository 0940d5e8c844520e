"""The user's table, with each row's result beside it."""

import pandas as pd

from ..study import Study
from ..tables.written import as_written
from .records import results


def annotated(study: Study) -> pd.DataFrame:
    """The added columns never take a name that the table has."""
    frame, result = as_written(study.source.content, study.table), study.result
    tested = results(study).set_index("row")
    verdict = pd.Series("not flagged", frame.index)
    verdict[tested.index] = tested["verdict"]
    verdict[study.sample.left_out.index] = "left out: " + study.sample.left_out["reason"]
    added = {
        "row": frame.index.to_series(),
        "residual": pd.Series(result.residuals, study.rows),
        "flagged": pd.Series(frame.index.isin(tested.index), frame.index),
        "selective_pvalue": tested["pvalue"],
        "holm_pvalue": tested["holm_pvalue"],
        "verdict": verdict,
        "firm": pd.Series(frame.index.isin(tested.index[tested["firm"]]), frame.index),
    }
    for name, column in added.items():
        while name in frame:
            name = f"plhsi_{name}"
        frame[name] = column
    return frame

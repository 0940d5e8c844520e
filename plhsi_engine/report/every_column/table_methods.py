"""The paragraph on a proofreading for the methods section of a paper."""

from ... import __version__
from ...common.formatting import counted
from ...study.every_column import TableStudy
from ...views.row_advice import methods_sentence


def methods_paragraph(study: TableStudy) -> str:
    """What was tested, how, and with what outcome."""
    found = study.found
    rows = counted(len(study.table.frame) - len(study.left_out), "row")
    firm = sum(cell.firm for cell in found.cells)
    return (
        f"{methods_sentence(study)}We proofread {counted(len(found.checked), 'column')} of a table "
        f"of {rows}. Each was modelled by least absolute deviations, given predictors chosen from "
        "the other columns. A scan over the number K of largest absolute residuals tested the "
        "farthest values by conditional selective inference (Tsukurimichi et al.). The columns "
        f"shared α = {found.rule.alpha:g} equally, so each adjusted p-value is for the whole "
        "table. Where a row stood out in several columns, one cell was blamed, and the other "
        "columns were tested again without it. The models were chosen from the same data, which "
        "the p-values do not allow for. A confirmed cell was called firm if it stayed so under "
        "Student's t noise with tails fitted to its column. We listed "
        f"{counted(len(found.cells), 'cell')}, {firm:,} of them as firm. Computations used plhsi "
        f"{__version__}."
    )

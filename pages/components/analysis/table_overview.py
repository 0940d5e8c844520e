"""The Analyze page under "Every column": the answer, the suspect cells and the map."""

from collections.abc import Sequence

import streamlit as st

from plhsi_engine.common.formatting import counted
from plhsi_engine.proofreading import sentences
from plhsi_engine.proofreading.column_checks import SuspectCell
from plhsi_engine.study.every_column import TableStudy
from plhsi_engine.study.study import about_left_out
from plhsi_engine.study.suspect_cells import cell_key, current_cell
from plhsi_engine.views.every_column import wording
from plhsi_engine.views.every_column.table_map import map_picture

from .. import state, text, widgets
from ..charts import chart, table
from . import cell_card
from .reading_notes import reading_warnings

# More cells than this scroll inside their list, so that the card below stays in view.
_VISIBLE_CELLS = 5
_VISIBLE_COLUMNS = 8


def draw(study: TableStudy) -> None:
    """Draw the whole page."""
    found, cell = study.found, current_cell(study)
    with st.container():
        finding, scope = wording.answer(study)
        text.answer(finding)
        text.say(scope)
        reading_warnings(study.table, None)
        text.warn([*sentences.warnings(found), *wording.still_suspect(study)])
        text.warn(filter(None, [about_left_out(study.left_out)]))
    has_cells = bool(found.cells or study.decisions)
    left, right = st.container(key="cells_and_map").columns([5, 3])
    with left:
        if has_cells:
            _lists(study, cell)
            cell_card.draw(study, cell)
        else:
            table(wording.columns_checked(study), "checked", visible=_VISIBLE_COLUMNS)
    with right:
        picture = map_picture(found, cell)
        chart(picture.figure, picture.key, picture.title, state.current().setter("selected"))
        text.caption(picture.caption)
    with right if has_cells else left:
        _notes(study)
    text.caption(sentences.basis(found))
    if example := study.source.example:
        text.caption(f"{example.title}. {example.story} Data: {example.credit}.")


def _lists(study: TableStudy, current: SuspectCell | None) -> None:
    """The firm cells, and the others in a fold."""
    firm = [cell for cell in study.found.cells if cell.firm]
    others = [cell for cell in study.found.cells if not cell.firm]
    with st.container():
        if firm:
            _list(study, firm, "firm_cells", current)
        if others:
            label = f"Not firm, but worth a look: {counted(len(others), 'cell')}"
            with widgets.folded(label, "worth_a_look") as is_open:
                if is_open:
                    _list(study, others, "other_cells", current)


def _list(
    study: TableStudy, cells: Sequence[SuspectCell], key: str, current: SuspectCell | None
) -> None:
    shown, select = cells[: wording.MOST_LISTED], state.current().setter("selected")
    marked = shown.index(current) if current in shown else None
    lines = wording.cell_list(study, shown)

    def pick(line: int) -> None:
        select(cell_key(shown[line]))

    table(lines, key, None, pick, wording.TIPS, marked, visible=_VISIBLE_CELLS)
    if len(cells) > len(shown):
        text.caption(f"The strongest {len(shown):,} of {len(cells):,}. The Report page has all.")


def _notes(study: TableStudy) -> None:
    for note in sentences.notes(study.found):
        text.caption(note)
    if study.notes:
        text.caption("The Data page tells how the file was read.")

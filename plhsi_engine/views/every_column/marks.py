"""How suspect cells are marked, and how their rows are counted, in either picture."""

from collections.abc import Callable, Sequence

import numpy as np

from ...common.arrays import Ints
from ...common.formatting import recorded_and_expected
from ...proofreading import sentences
from ...proofreading.column_checks import SuspectCell
from ...proofreading.outcome import Proofreading
from ...study.suspect_cells import cell_key
from ..theme import FLAGGED, INK, MARKERS, UNFADED, Spec, faded, plain, points

# A picture marks so many cells, the strongest.
MOST_MARKS = 1500

_WORTH_A_LOOK: Spec = {
    "color": faded(FLAGGED, 0.25),
    "symbol": "diamond",
    "size": 10,
    "line": {"color": INK, "width": 1.2},
}

# Past so many marks they are drawn smaller, by this factor.
_CROWDED, _SMALLER = 25, 0.6


def row_axis(found: Proofreading) -> tuple[str, Ints]:
    """What the rows are counted by, and each row's number: its line, where there is a file."""
    table = found.sheet.table
    if found.from_file and not table.typed:
        return "Line in the file", np.asarray(table.lines)
    return "Row", np.arange(1, len(table.frame) + 1)


def cell_marks(
    found: Proofreading,
    cells: Sequence[SuspectCell],
    place: Callable[[SuspectCell], tuple[object, object]],
    selected: SuspectCell | None,
) -> list[Spec]:
    """A trace for each kind of cell, and a ring. `place` gives x and y; customdata are the keys."""
    cells, traces = cells[:MOST_MARKS], []
    if selected and selected not in cells:
        cells = [*cells, selected]
    for name, firm, marker in (
        ("Worth a look", False, _WORTH_A_LOOK),
        ("Firm", True, MARKERS["firm"]),
    ):
        if not (some := [cell for cell in cells if cell.firm == firm]):
            continue
        if len(cells) > _CROWDED:
            marker = marker | {"size": round(marker["size"] * _SMALLER)}
        x, y = zip(*map(place, some), strict=True)
        hover, keys = [_about(found, cell) for cell in some], [cell_key(cell) for cell in some]
        more = {"hovertext": hover, "customdata": keys, "legendrank": 1 if firm else 2}
        traces.append(points(list(x), list(y), name, marker, **more))
    if selected:
        across, up = place(selected)
        traces.append(points([across], [up], "Selected", MARKERS["tested"], showlegend=False))
    return [trace | UNFADED | {"cliponaxis": False} for trace in traces]


def _about(found: Proofreading, cell: SuspectCell) -> str:
    recorded, expected = recorded_and_expected(cell.observed, cell.expected)
    where = plain(sentences.place(found, cell.position), 70)
    return f"<b>{plain(cell.column, 40)}</b> of {where}<br>{recorded}, expected about {expected}"

"""The map of a table: its columns side by side, with only the listed cells marked."""

from html import unescape
from typing import TYPE_CHECKING

import numpy as np

from ...common.arrays import Ints
from ...proofreading.column_checks import SuspectCell
from ...proofreading.outcome import Proofreading
from ..answer.selection import Picture
from ..theme import CLICKABLE, INK, UNFADED, Spec, axis, faded, figure, plain
from .marks import MOST_MARKS, cell_marks, row_axis

if TYPE_CHECKING:
    import plotly.graph_objects as go

# So many names fit above the map on a phone, when they stand upright.
_MOST_NAMES = 14
_NAME_LENGTH = 16

# Names lie flat if that many of the longest have under so many letters.
_FLAT_LETTERS = 40

# Up to so many rows each has its ruled line, and up to so many columns a gap parts them.
_RULED_ROWS = 40
_PARTED_COLUMNS = 60

# Without the names above it.
_HEIGHT = 350


def map_picture(found: Proofreading, selected: SuspectCell | None = None) -> Picture:
    """The map with its caption. A click on a mark gives that cell's key."""
    caption = "The table as a map, with a mark on each listed cell."
    if not found.cells:
        caption = "The table as a map. No cell is listed, so none is marked."
    elif len(found.cells) > MOST_MARKS:
        caption = f"The table as a map, with a mark on the {MOST_MARKS:,} strongest cells."
    if found.skipped:
        caption += " Grey columns were not checked."
    return Picture(_figure(found, selected), "map", "The map of the table", caption)


def _figure(found: Proofreading, selected: SuspectCell | None) -> "go.Figure":
    places = {name: place for place, name in enumerate(found.sheet.table.kinds)}
    title, rows = row_axis(found)
    top, bottom = float(rows.min()) - 0.5, float(rows.max()) + 0.5

    def place(cell: SuspectCell) -> tuple[int, int]:
        return places[cell.column], int(rows[cell.position])

    traces = [
        *_columns(found, places, top, bottom),
        *cell_marks(found, found.cells, place, selected),
    ]
    x, room = _column_axis(found, places)
    y = axis(title, range=[bottom, top], showgrid=False, tickformat=",d", **_row_ticks(rows))
    margin = {"t": room, "b": 44, "r": 16}
    legend = {"y": 0, "yanchor": "bottom"}
    layout = {"margin": margin, "legend": legend, "showlegend": True, "barmode": "overlay"}
    return figure(traces, x, y, _HEIGHT + room, **layout, **CLICKABLE)


def _columns(found: Proofreading, places: dict[str, int], top: float, bottom: float) -> list[Spec]:
    """A bar for each column: nearly clear if it was checked, and grey with the reason if not."""
    parted = len(places) <= _PARTED_COLUMNS
    bar = {"type": "bar", "base": top, "width": 0.9 if parted else 1.0, **UNFADED}
    checked = bar | {
        "name": "Checked",
        "x": [places[name] for name in found.checked],
        "y": [bottom - top] * len(found.checked),
        "marker": {
            "color": faded(INK, 0.08),
            "line": {"width": 0},
        },
        "hoverinfo": "skip",
        "showlegend": False,
    }
    if not found.skipped:
        return [checked]
    skipped = bar | {
        "name": "Not checked",
        "x": [places[name] for name in found.skipped],
        "y": [bottom - top] * len(found.skipped),
        "marker": {"color": faded(INK, 0.42), "line": {"width": 0}},
        "hoverinfo": "text",
        "hovertext": [
            f"<b>{plain(name, 40)}</b> was not checked:<br>{plain(why, 70)}"
            for name, why in found.skipped.items()
        ],
    }
    return [checked, skipped]


def _column_axis(found: Proofreading, places: dict[str, int]) -> tuple[Spec, int]:
    """The axis of names above the map, and the pixels that they need."""
    named = _named(found, places)
    texts = [plain(name, _NAME_LENGTH) for name in named]
    longest = max(len(unescape(text)) for text in texts)
    flat = (longest + 1) * len(places) <= _FLAT_LETTERS
    spec = axis(
        "",
        side="top",
        range=[-0.5, len(places) - 0.5],
        tickvals=[places[name] for name in named],
        ticktext=texts,
        tickangle=0 if flat else -90,
        automargin=False,
        ticks="" if len(named) == len(places) else "outside",
    )
    return spec, 34 if flat else 24 + 8 * longest


def _named(found: Proofreading, places: dict[str, int]) -> list[str]:
    """The columns whose names have room: first those with the strongest cells."""
    apart, named = len(places) / _MOST_NAMES, list[str]()
    for name in dict.fromkeys([*(cell.column for cell in found.cells), *places]):
        if all(abs(places[name] - places[other]) >= apart for other in named):
            named.append(name)
    return sorted(named, key=places.__getitem__)


def _row_ticks(rows: Ints) -> Spec:
    """A short table is ruled between its rows, and numbered in whole steps."""
    if np.ptp(rows) >= _RULED_ROWS:
        return {}
    between = np.arange(rows.min(), rows.max()) + 0.5
    ruled = {"tickvals": between.tolist(), "showgrid": True, "gridcolor": faded(INK, 0.16)}
    return {"minor": ruled, "dtick": 1 if np.ptp(rows) < 12 else 5}

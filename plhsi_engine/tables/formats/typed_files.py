"""What the files that declare their columns' types have in common."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from ...common.errors import InputError
from .. import file_limits as limits
from ..grid import TEXT, Cells, Grid
from ..notes import Note, listing, quote
from ..read_options import ReadOptions
from .base import Contents, Declared
from .isolation import run_parser
from .signatures import SAVE_AGAIN
from .value_labels import Labelled, find_scales


def read_isolated(
    parser: str, what: str, content: bytes, suffix: str, options: ReadOptions
) -> Contents:
    """The parser sends the table's shape and, if that is within the limits, its columns."""
    most = limits.MAX_ROWS, limits.MAX_COLUMNS, limits.MAX_CELLS, limits.MAX_UNPACKED_BYTES
    parsed = run_parser(parser, what, content, suffix, *most)
    if parsed.last_words is not None:
        too_large = (
            f"The {what} unpacks to more than {limits.MAX_UNPACKED_BYTES // limits.MB:,} MB, which "
            "is the limit. Keep only the rows and columns that you need."
        )
        damaged = f"The {what} is damaged, cut short or encrypted. {SAVE_AGAIN}"
        raise InputError(parsed.refusal(what, {b"Size limit exceeded": too_large}, damaged))
    messages = parsed.messages()
    height, width = next(messages)
    return typed_contents(height, width, messages, options)


def typed_contents(
    height: int, width: int, columns: Iterable[dict[str, Any]], options: ReadOptions
) -> Contents:
    """Each column has a `name`, a `kind` and `cells`, which are None where they are missing.

    It may have the positions of cells that are `declared_missing`, `labels` by cell, a `level`
    of measurement, `is_weight`, and `readings`: its cells if the user chooses another kind.
    """
    limits.check_shape(height, width)
    if not height or not width:
        raise InputError("The file has no rows of data. Choose one that holds a table.")
    shape = height + 1, width
    lines = np.arange(1, height + 2)
    grid = Grid(np.zeros(shape, TEXT), np.zeros(shape, bool), lines, np.full(height + 1, width))
    declared, labelled, notes = [], {}, []
    for j, column in enumerate(columns):
        name, kind, labels = column["name"], column["kind"], column.get("labels", {})
        missing = np.array([cell is None or not cell.strip() for cell in column["cells"]])
        missing[column.get("declared_missing", [])] = True
        cells = _packed(column["cells"])
        present = set(cells[~missing].tolist()) if labels else set()
        if present and present <= set(labels):
            labelled[j] = Labelled(name, kind == "number", column.get("level"), labels, present)
        elif kind == "number" and (some := sorted(present & set(labels))):
            shown = listing(f"{code} is {quote(labels[code])}" for code in some)
            notes.append(Note(f"{name} was read as numbers, as only some have a label: {shown}."))
        grid.cells[0, j], grid.cells[1:, j] = name, cells
        readings = {other: _packed(texts) for other, texts in column.get("readings", {}).items()}
        is_nominal, is_weight = column.get("level") == "nominal", column.get("is_weight", False)
        declared.append(Declared(kind, missing, readings, is_nominal, is_weight))
    scales = find_scales(labelled)
    for j, found in labelled.items():
        codes = grid.cells[1:, j].copy()
        words = found.in_words(codes)
        if j in scales:
            declared[j] = replace(declared[j], readings={"text": words})
        else:
            grid.cells[1:, j] = words
            declared[j] = replace(declared[j], kind="text", readings={"number": codes})
    for j, said in enumerate(declared):
        grid.stored[1:, j] = (said.kind == "number") & ~said.missing
    if names := [found.name for j, found in labelled.items() if j not in scales]:
        text = f"Read as categories, by their value labels: {listing(names)}."
        notes.append(Note(f"{text} As numbers, they give their codes."))
    if names := [labelled[j].name for j in scales]:
        text = f"Read as numbers, being scales with labelled points: {listing(names)}."
        notes.append(Note(f"{text} As text, they give their labels."))
    used = replace(options, sheet=None, encoding=None, separator=None)
    return Contents(grid, used, notes, declared=tuple(declared))


def _packed(cells: list[str | None]) -> Cells:
    return np.array([cell or "" for cell in cells], TEXT)

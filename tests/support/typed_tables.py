"""Small tables typed into a test."""

import csv
import io

import numpy as np

from plhsi_engine.tables import ReadOptions, read_table

_RNG = np.random.default_rng(5)
DOSE = _RNG.uniform(10, 60, 30).round(1)
# A line with noise of 2, and an outlier in row 12.
RESPONSE = (20 + 1.5 * DOSE + _RNG.normal(0, 2, 30) + 18 * (np.arange(30) == 11)).round(2)
NAMES = [f"S{k:02}" for k in range(1, 31)]


def text_of(columns, above=(), below=()):
    text = io.StringIO()
    rows = zip(*columns.values(), strict=True)
    csv.writer(text, lineterminator="\n").writerows([*above, columns, *rows, *below])
    return text.getvalue()


def read_text(text, options=None):
    return read_table(text.encode(), options or ReadOptions())


def read_columns(columns, **options):
    return read_text(text_of(columns), ReadOptions(**options))


def warned(holder):
    return [note for note in holder.notes if note.warning]

"""Times the reader against pandas.read_csv: python -m benchmarks.reading

Times are process CPU time, the best of several interleaved runs.
"""

import io
from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.engine import seconds
from benchmarks.sections import Row, main
from plhsi_engine.tables import read_table

ROWS = 200_000


def files() -> Iterator[tuple[str, bytes]]:
    rng = np.random.default_rng(0)
    full = pd.DataFrame(rng.normal(50, 10, (ROWS, 10))).add_prefix("x")
    short = full.round(3)
    five = short.iloc[:, :5]
    groups = rng.choice(["north", "south", "east"], ROWS)
    days = np.datetime64("2020-01-01") + rng.integers(0, 1500, ROWS)
    names = [f"S{i:06}" for i in range(ROWS)]
    for title, frame in {
        "5 numbers, 3 decimals": five,
        "10 numbers, 3 decimals": short,
        "10 numbers, 17 digits": full,
        "a name, a group, 5 numbers": five.assign(name=names, group=groups),
        "the same, a count, a date": five.assign(
            name=names, group=groups, count=rng.integers(0, 500, ROWS), day=days.astype(str)
        ),
    }.items():
        yield title, frame.to_csv(index=False).encode()


def with_pandas(content: bytes, dtype: type | None = None) -> pd.DataFrame:
    return pd.read_csv(io.BytesIO(content), dtype=dtype)


def clean_csv() -> Iterator[Row]:
    """A clean CSV of 200,000 rows"""
    for title, content in files():
        expected, frame = with_pandas(content, str), read_table(content).frame
        for name, column in frame.items():
            if not np.array_equal(column, expected[name].astype(column.dtype)):
                raise RuntimeError(f"{name} differs in the file with {title}")
        theirs, ours = seconds([partial(with_pandas, content), partial(read_table, content)], 7)
        yield {
            "Columns": title,
            "`read_csv`": f"{theirs * 1000:.0f} ms",
            "plhsi": f"{ours * 1000:.0f} ms",
            "Ratio": f"{ours / theirs:.1f}",
        }


if __name__ == "__main__":
    main(__doc__, [clean_csv])

"""A table as HTML whose words wrap, for the report and for pages. Every cell stays text."""

from collections.abc import Mapping
from html import escape

import pandas as pd

# A longer cell than this makes its column one of words. Numbers are never broken.
_LONGEST_NUMBER = 14


def html_table(frame: pd.DataFrame, tips: Mapping[str, str] | None = None) -> str:
    """`tips` explains columns, by name."""
    columns = [[str(cell) for cell in cells] for _, cells in frame.items()]
    kinds = [
        "text" if any(len(cell) > _LONGEST_NUMBER for cell in cells) else "number"
        for cells in columns
    ]
    head = "".join(_heading(str(name), (tips or {}).get(name)) for name in frame)
    lines = ("".join(map(_cell, line, kinds)) for line in zip(*columns, strict=True))
    body = "".join(f"<tr>{line}</tr>" for line in lines)
    return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"


def _heading(name: str, tip: str | None) -> str:
    title = f' title="{escape(tip)}"' if tip else ""
    return f"<th{title}>{escape(name, quote=False)}</th>"


def _cell(text: str, kind: str) -> str:
    return f'<td class="{kind}">{escape(text, quote=False)}</td>'

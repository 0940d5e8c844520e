"""The report on a proofread table."""

from collections.abc import Iterator

from ...proofreading import sentences
from ...study.every_column import TableStudy
from ...views import records, whole
from ...views.every_column.table_map import map_picture
from ...views.every_column.why import why_picture
from ..html_page import closing, decisions, long_table, page, plot, tag
from .table_methods import methods_paragraph
from .table_records import LISTS, columns_table, readable_cells

# So many cells get a picture, each among so many other values.
_MOST_PICTURES = 10
_MOST_POINTS = 800

_TERMS = ("confirmed", "firm", "worth a look", "adjusted p-value", "significance level")


def html_report(study: TableStudy) -> str:
    """The whole report, as the text of an HTML file."""
    record = closing(study, records.left_out(study), methods_paragraph(study), _TERMS)
    sections = [_answer(study), _cells(study), _pictures(study), _columns(study)]
    return page(study, [*sections, decisions(study), record])


def _answer(study: TableStudy) -> Iterator[str]:
    """The opening: the answer and its warnings."""
    yield tag("p", f"Outlier report: every column of {study.source.name}", "quiet")
    yield tag("h1", whole.headline(study))
    yield tag("p", sentences.basis(study.found), "quiet")
    yield from (tag("p", text, "warning") for text in whole.warnings(study))


def _cells(study: TableStudy) -> Iterator[str]:
    """The firm cells, and then those worth a look."""
    for title, firm in LISTS.items():
        if cells := [cell for cell in study.found.cells if cell.firm == firm]:
            yield tag("h2", title)
            yield from long_table(readable_cells(study, cells))


def _pictures(study: TableStudy) -> Iterator[str]:
    """The map of the table, and for each of the strongest cells the picture of why."""
    found = study.found
    yield tag("h2", "Where the cells are" if found.cells else "The table")
    picture = map_picture(found)
    yield plot(picture.figure, picture.caption)
    if found.cells:
        yield tag("h2", "Why they stand out")
    for cell in found.cells[:_MOST_PICTURES]:
        picture = why_picture(found, cell, _MOST_POINTS)
        yield plot(picture.figure, f"{sentences.about_cell(found, cell)} {picture.caption}")
    if len(found.cells) > _MOST_PICTURES:
        yield tag("p", f"Only the {_MOST_PICTURES} strongest cells are drawn.", "quiet")


def _columns(study: TableStudy) -> Iterator[str]:
    """How each column was tested, the exact rules, and what was not tested."""
    yield tag("h2", "What was checked")
    yield from long_table(columns_table(study))
    yield from (tag("p", note) for note in sentences.notes(study.found))

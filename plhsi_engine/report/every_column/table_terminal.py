"""A proofreading as plain text, for a terminal."""

from ...proofreading import sentences
from ...study.every_column import TableStudy
from ...views import row_advice, whole
from ..terminal import bullets, cells_text, printable
from .table_records import LISTS, readable_cells

# Each list shows so many cells, and counts the rest.
_MOST_PRINTED = 50

_WORDS = "Column", "Name", "Decision", "Likely slip"


def results_text(study: TableStudy) -> str:
    """The answer, the firm cells, those worth a look, and then the warnings and notes."""
    paragraphs = [whole.headline(study)]
    paragraphs += [_listed(study, title, firm) for title, firm in LISTS.items()]
    if not study.looked:  # Otherwise it is a warning.
        paragraphs.append(row_advice.summary(study))
    paragraphs.append(bullets([*whole.warnings(study), *whole.notes(study)]))
    paragraphs.append(sentences.basis(study.found))
    return printable("\n\n".join(filter(None, paragraphs)))


def _listed(study: TableStudy, title: str, firm: bool) -> str:
    """One of the two lists under its title; empty if it has no cell."""
    cells = [cell for cell in study.found.cells if cell.firm == firm]
    if not cells:
        return ""
    text = cells_text(readable_cells(study, cells[:_MOST_PRINTED], plain=True), _WORDS)
    if len(cells) > _MOST_PRINTED:
        text += f"\nAnd {len(cells) - _MOST_PRINTED:,} more, which --format csv lists."
    return f"{title}:\n{text}"

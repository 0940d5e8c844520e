"""The line that a page draws when it uses fewer rows than the table has."""

from plhsi_engine.study import Study
from plhsi_engine.views.rows_used import rows_used_sentence

from .. import text


def rows_note(study: Study, *, whole_file: bool = False, reasons: bool = True) -> None:
    """Draw it, if there is anything to say. `whole_file` is for a page about all subsets.

    A page that has named the rows left out needs no `reasons`.
    """
    if sentence := rows_used_sentence(study, whole_file=whole_file, reasons=reasons):
        text.caption(sentence)

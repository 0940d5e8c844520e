"""A few lines of Python that reproduce a proofreading."""

from ...study.every_column import TableStudy
from ..snippet import reading_lines


def python_snippet(study: TableStudy) -> str:
    """The code as text. Users' text enters only through `repr`, so it cannot become code."""
    settings = study.settings
    lines = [
        *reading_lines(study, {}),
        f"found = plhsi.proofread(data, alpha={settings.alpha!r})",
        "print(found)",
    ]
    if settings.columns:
        lines.insert(
            -2, "# This checks every measured column, so the p-values will differ a little."
        )
    return "\n".join(lines) + "\n"

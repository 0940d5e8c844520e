"""The end of every headline: the measured columns that the analysis did not check."""

from collections.abc import Collection

from ...study import Study
from ...tables.measures import measured


def not_checked(study: Study, checked: Collection[str]) -> str:
    """A sentence on the measured columns other than these. Empty if there are none."""
    others = [name for name in measured(study.table) if name not in checked]
    if not others:
        return ""
    subject = f"{others[0]} was" if len(others) == 1 else f"The other {len(others):,} columns were"
    settings = study.settings
    if settings.plans and settings.among > 1 and not settings.columns:  # Opened from all of them.
        return f"{subject} proofread separately."
    return f"{subject} not checked."

"""The sidebar's controls for the charts. They are no settings, and change no result."""

from contextlib import suppress

from plhsi_engine import InputError
from plhsi_engine.views.answer.scatter import is_against_fit

from .. import widgets
from ..state import Visit


def download_format() -> None:
    """Draw the choice between PNG and SVG."""
    formats = {"png": "PNG", "svg": "SVG"}
    picture = widgets.kept("picture", "png")
    widgets.switch("Charts download as", "picture", *picture, formats, width="stretch")


def marks_other_fits() -> bool:
    """Whether the user has asked for the small marks of the other fits."""
    return widgets.kept("other fits", False)[0]


def other_fits(visit: Visit) -> None:
    """Draw their switch, where the main picture can have them."""
    with suppress(InputError):
        problem = visit.bench.problem(visit.source, visit.settings)
        if is_against_fit(problem) and not problem.design.structure:
            tip = (
                "Small marks in the main picture show what least squares and the clean fit expect."
            )
            kept = widgets.kept("other fits", False)
            widgets.toggle("Mark the other fits", "other_fits", *kept, help=tip)

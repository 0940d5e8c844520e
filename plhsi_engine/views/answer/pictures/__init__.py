"""The main picture of each structure, one to a file."""

from ....model.recipe import structure_keyword
from ....study import Study
from .base import MainPicture
from .dose_response import DoseResponse
from .funnel import Funnel
from .series_picture import SeriesPicture

# By the structure's keyword in `Model`.
PICTURES: dict[str, MainPicture] = {
    "assay": DoseResponse(),
    "precision": Funnel(),
    "series": SeriesPicture(),
}


def picture_of(study: Study) -> MainPicture | None:
    """The picture that the model's structure asks for, if it has one."""
    return PICTURES.get(structure_keyword(study.model) or "")

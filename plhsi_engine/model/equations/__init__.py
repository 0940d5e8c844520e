"""The equations that an assay's curve can follow. Each file holds one family."""

from .base import Equation, Parameter
from .exponential import Exponential
from .logistic import Logistic, Sigmoid
from .michaelis_menten import MichaelisMenten

__all__ = [
    "EQUATIONS",
    "Equation",
    "Exponential",
    "Logistic",
    "MichaelisMenten",
    "Parameter",
    "Sigmoid",
]

EQUATIONS: dict[str, Equation] = {
    Logistic.key: Logistic(),
    Sigmoid.key: Sigmoid(),
    MichaelisMenten.key: MichaelisMenten(),
    Exponential.key: Exponential(),
}

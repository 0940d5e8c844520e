"""The rules. Each file holds one: whom it flags, and where on linear pieces that stays so."""

from .base import Rule
from .influence import DFFITS, CooksDistance
from .scan import Scan
from .threshold import Threshold
from .top_k import TopK

__all__ = ["DFFITS", "CooksDistance", "Rule", "Scan", "Threshold", "TopK"]

RULES: dict[str, type[Rule]] = {
    Scan.key: Scan,
    Threshold.key: Threshold,
    TopK.key: TopK,
    CooksDistance.key: CooksDistance,
    DFFITS.key: DFFITS,
}

"""The paper, reproduced: its four tables, its three figures, and which of its claims hold."""

from collections.abc import Callable
from functools import partial

from pages.components import text
from pages.components.frame import frame
from pages.components.paper import parts
from pages.components.paper.rerun import rerun
from pages.components.widgets import kept, switch
from plhsi_engine.paper.experiments import FALSE_POSITIVES, LASSO, TRUE_POSITIVES
from plhsi_engine.paper.wording import CITATION

PARTS: dict[str, tuple[str, Callable[[], None]]] = {
    "tables": ("Real data", parts.real_data),
    "false": ("False positives", partial(parts.simulated, FALSE_POSITIVES)),
    "true": ("True positives", partial(parts.simulated, TRUE_POSITIVES)),
    "lasso": ("Against HL-SI", partial(parts.simulated, LASSO)),
    "claims": ("What holds", parts.claims),
    "rerun": ("Rerun a panel", rerun),
}

frame("Paper", sidebar=False)
part, keep = kept("paper_part", "tables")
titles = {key: title for key, (title, _) in PARTS.items()}
switch("Part of the paper", "paper_part", part, keep, titles, label_visibility="collapsed")
PARTS[part][1]()
text.caption(f"The paper: {CITATION}")

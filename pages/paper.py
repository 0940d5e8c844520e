"""The paper, reproduced: its four tables, its three figures, and which of its claims hold."""

from collections.abc import Callable
from functools import partial

from pages.components import text
from pages.components.frame import frame
from pages.components.paper import sections
from pages.components.paper.rerun import rerun
from pages.components.widgets import kept, switch
from plhsi_engine.paper.experiments import FALSE_POSITIVES, LASSO, TRUE_POSITIVES
from plhsi_engine.paper.wording import CITATION

SECTIONS: dict[str, tuple[str, Callable[[], None]]] = {
    "tables": ("Real data", sections.real_data),
    "false": ("False positives", partial(sections.simulated, FALSE_POSITIVES)),
    "true": ("True positives", partial(sections.simulated, TRUE_POSITIVES)),
    "lasso": ("Against HL-SI", partial(sections.simulated, LASSO)),
    "claims": ("What holds", sections.claims),
    "rerun": ("Rerun a panel", rerun),
}

frame("Paper", sidebar=False)
section, keep = kept("paper_section", "tables")
titles = {key: title for key, (title, _) in SECTIONS.items()}
# Wrapped, so that a phone hides none of the parts.
look = {"label_visibility": "collapsed", "wrap": True}
switch("Part of the paper", "paper_section", section, keep, titles, **look)
SECTIONS[section][1]()
text.caption(f"The paper: {CITATION}")

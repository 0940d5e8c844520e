"""The simulation lab: error rates and power of the tests, on data whose truth is known."""

from functools import partial

from pages.components import text
from pages.components.frame import frame
from pages.components.simulation import live as simulation_runs
from pages.components.simulation import sections
from pages.components.simulation.controls import controls
from plhsi_engine import InputError

frame("Simulate")
try:
    plan = controls()
    cells = [cell for series in plan for cell in series.cells]
except InputError as error:
    simulation_runs.stop("simulate")
    text.answer("These settings cannot be simulated.")
    text.refuse(str(error))
else:
    above, below = partial(sections.conclusion, plan), partial(sections.views, plan)
    simulation_runs.live("simulate", cells, above, below)

"""The simulation lab: error rates and power of the tests, on data whose truth is known."""

from functools import partial

from pages.components.frame import frame
from pages.components.simulation import live as simulation_runs
from pages.components.simulation import parts as simulation_views
from pages.components.simulation.controls import controls
from pages.components.text import answer, refuse
from plhsi_engine import InputError

frame("Simulate")
try:
    plan = controls()
    cells = [cell for series in plan for cell in series.cells]
except InputError as error:
    simulation_runs.stop("simulate")
    answer("These settings cannot be simulated.")
    refuse(str(error))
else:
    above, below = partial(simulation_views.conclusion, plan), partial(simulation_views.views, plan)
    simulation_runs.live("simulate", cells, above, below)
    simulation_views.method(plan)

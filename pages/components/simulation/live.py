"""Starts, shows and stops a visitor's simulations.

The trials run in worker processes that all visitors share, so that no run holds this server's GIL.
A visitor has one run under way at most.
"""

from collections.abc import Callable, Sequence

import streamlit as st

from plhsi_engine.simulation import LocalProcesses
from plhsi_engine.simulation.background import BackgroundRun, Snapshot, runs_under_way
from plhsi_engine.simulation.executors import available_cores
from plhsi_engine.simulation.run import Run
from plhsi_engine.simulation.scenario import Cell

from ..text import caption, inform, refuse, warn

# A core is left to the pages, and each worker holds about 100 MB.
WORKERS = min(max(available_cores() - 1, 1), 8)

BUDGET_SECONDS = 120

# Longer than the minute to which browsers slow the timers of a hidden tab.
PATIENCE_SECONDS = 90

SLOWEST_REFRESH_SECONDS = 16

_KEPT = "What was finished is shown."
_ENDINGS = {
    "out of time": f"The run has used its {BUDGET_SECONDS} seconds of computing. {_KEPT} "
    "Choose fewer trials, or use the command line, which has no limit.",
    "unwatched": f"The run was stopped while this page was out of sight. {_KEPT}",
}


@st.cache_resource(show_spinner=False)
def _workers() -> LocalProcesses:
    return LocalProcesses(WORKERS)


def _runs() -> dict[str, BackgroundRun]:
    return st.session_state.setdefault("simulation_runs", {})


def stop(name: str) -> None:
    """Stop this tab's run. A duplicated tab only stops watching the run of its original.

    A reloaded tab gets back the very dictionary that started its runs, and a duplicate a copy.
    """
    runs = _runs()
    if name not in runs:
        return
    if runs[name].starter is runs:
        runs[name].stop()
    else:
        runs[name] = runs[name].stopped_copy()


def _start(name: str, cells: Sequence[Cell]) -> None:
    for other in _runs():
        stop(other)
    _runs()[name] = BackgroundRun(
        cells,
        _workers(),
        at_once=WORKERS,
        budget=BUDGET_SECONDS,
        timeout=PATIENCE_SECONDS,
        starter=_runs(),
    )


def _refresh_seconds(snapshot: Snapshot) -> int | None:
    """Redrawing does hold the GIL, so the more runs there are, the less often each is redrawn."""
    if snapshot.state != "running":
        return None
    return min(2 ** max(runs_under_way().bit_length() - 1, 0), SLOWEST_REFRESH_SECONDS)


def live(
    name: str,
    cells: Sequence[Cell],
    above: Callable[[Snapshot], None],
    below: Callable[[Snapshot], None],
) -> None:
    """Run and Stop between two views of the results, which are redrawn while they fill in.

    The views get the visitor's last run under `name` only if it was of these very cells.
    """
    run = _runs().get(name)
    outdated = run is not None and list(run.look().results) != list(cells)
    if outdated:
        stop(name)
        run = None
    pace = _refresh_seconds(run.look()) if run else None

    @st.fragment(run_every=pace)
    def refresh() -> None:
        snapshot = run.look() if run else Snapshot("stopped", 0.0, Run(cells).results())
        running = snapshot.state == "running"
        if _refresh_seconds(snapshot) != pace:
            st.rerun()  # Only a whole rerun can set the timer.
        with st.container():
            above(snapshot)
        with st.container(horizontal=True, vertical_alignment="center"):
            if st.button(
                "Stop" if running else "Run",
                key=f"{name}_stop" if running else f"{name}_run",
                icon=":material/stop:" if running else ":material/play_arrow:",
                type="secondary" if running else "primary",
                width=100,
            ):
                stop(name) if running else _start(name, cells)
                st.rerun()
            _status(snapshot if run else None, outdated)
        with st.container():
            _messages(snapshot)
        below(snapshot)

    refresh()


def _status(snapshot: Snapshot | None, outdated: bool) -> None:
    if snapshot is None:
        caption("The settings have changed. Press Run." if outdated else "Press Run to begin.")
        return
    done = sum(len(result.trials) for result in snapshot.results.values())
    count = f"{done:,} of {sum(cell.trials for cell in snapshot.results):,} trials"
    if snapshot.state == "running":
        st.progress(snapshot.progress, f"Running: {count}")
    else:
        caption(f"{'Finished' if snapshot.state == 'finished' else 'Stopped'}: {count}.")


def _messages(snapshot: Snapshot) -> None:
    """Draw why a run failed or ended early, if it did."""
    if snapshot.error:
        refuse(snapshot.error)
    if snapshot.state in _ENDINGS:
        inform(_ENDINGS[snapshot.state])
    hopeless = [result.gave_up for result in snapshot.results.values() if result.gave_up]
    if hopeless:
        share = f"{len(hopeless)} of the {len(snapshot.results)} settings ended early. "
        warn([share + hopeless[0] if len(snapshot.results) > 1 else hopeless[0]])

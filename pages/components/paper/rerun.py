"""One panel of the paper, run live beside its shipped numbers."""

import streamlit as st

from plhsi_engine.paper import experiments
from plhsi_engine.paper.experiments import FIGURES, Figure, Panel
from plhsi_engine.paper.shipped import shipped_run
from plhsi_engine.paper.wording import panel_name, rerun_headline
from plhsi_engine.simulation.background import Snapshot
from plhsi_engine.simulation.display.figures import rates_figure
from plhsi_engine.simulation.display.wording import accounting, describe

from ..charts import chart
from ..simulation.live import live
from ..text import answer, caption
from ..widgets import kept, number, select

_TRIALS = 100, 200, 500, 1000


def key_of(figure: Figure, panel: Panel) -> str:
    return f"{FIGURES.index(figure) + 1}_{figure.panels.index(panel) + 1}"


def open_panel(key: str) -> None:
    for name, value in ("paper_panel", key), ("paper_section", "rerun"):
        _, keep = kept(name, value)
        keep(value)


def rerun() -> None:
    shipped = shipped_run()
    panels = {key_of(f, panel): (f, panel) for f in FIGURES for panel in f.panels}
    names = {key: f"{f.title}: {panel_name(panel)}" for key, (f, panel) in panels.items()}
    key, keep_key = kept("paper_panel", next(iter(panels)))
    trials, keep_trials = kept("paper_trials", shipped.trials)
    seed, keep_seed = kept("paper_seed", shipped.seed)
    with st.container(horizontal=True):
        select("Panel", "paper_panel", key, keep_key, names, width=520)
        counts = {count: f"{count:,}" for count in _TRIALS}
        select("Trials per point", "paper_trials", trials, keep_trials, counts, width=130)
        tip = f"Seed {shipped.seed} at {shipped.trials:,} trials repeats the shipped run exactly."
        limits = {"min_value": 0, "max_value": 10**6, "step": 1}
        number("Seed", "paper_seed", seed, keep_seed, **limits, help=tip, width=130)

    figure, panel = panels[key]
    every = experiments.cells(trials, seed)
    cells = [every[scenario] for scenario in panel.scenarios()]
    before = [shipped.summaries[scenario] for scenario in panel.scenarios()]

    def conclusion(snapshot: Snapshot) -> None:
        now = [result.summary for result in snapshot.results.values()]
        answer(rerun_headline(now, before, figure.methods))
        caption(f"{describe(panel.base, panel.sweep)}.")

    def pictures(snapshot: Snapshot) -> None:
        now = [result.summary for result in snapshot.results.values()]
        sides = {"Live": now, "Shipped": before}
        for (title, summaries), column in zip(sides.items(), st.columns(2), strict=True):
            picture = rates_figure(summaries, panel.sweep, figure.methods, 290, beside=before + now)
            with column:
                st.markdown(f"**{title}**")
                name = f"{figure.file_stem(panel)}_{title.lower()}"
                chart(picture, name, f"{title}: {names[key]}")
                caption(accounting(summaries))

    live("paper", cells, conclusion, pictures)

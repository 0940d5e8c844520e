"""The long phases of an analysis each have a bar."""

from contextlib import contextmanager

import numpy as np
import pandas as pd

from pages.components import sidebar
from tests.pages.screen import run, start, upload, visit


def test_each_phase_reports_before_it_is_done(monkeypatch):
    reports = {}

    @contextmanager
    def bar(doing):
        yield lambda done, total: reports.setdefault(doing, set()).add(done / total)

    y = np.random.default_rng(0).normal(size=2000) + 12 * (np.arange(2000) < 400)
    app = upload(start(), "many.csv", pd.DataFrame({"y": y}).to_csv(index=False).encode())
    monkeypatch.setattr(sidebar, "progress_bar", bar)
    visit(app).settings = visit(app).settings.changed(rule="top-k", top_k=400)
    run(app)
    assert len(reports) == 3
    assert all(len(shares - {1.0}) >= 3 for shares in reports.values())

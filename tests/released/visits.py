"""Opens a link in the dashboard, and saves the analysis that it leads to."""

import json
from urllib.parse import parse_qs

from streamlit.testing.v1 import AppTest

from plhsi_engine.study import saved
from tests.released.recorded import ROOT


def follow(query, route="/"):
    app = AppTest.from_file(str(ROOT / "streamlit_app.py"), default_timeout=120)
    if route != "/":
        app.switch_page(f"pages{route}.py")
    app.query_params.update(parse_qs(query, keep_blank_values=True))
    app.run()
    assert [fault.value for fault in app.exception] == []
    return app


def saved_file(app):
    """The bytes that the Report page offers as the saved analysis."""
    visit = app.session_state["visit"]
    return saved.save(visit.bench.study(visit.source, visit.settings))


def saved_settings(app):
    return json.loads(saved_file(app))["settings"]

"""Runs the pages without a browser."""

from xml.etree.ElementTree import fromstring

from streamlit.testing.v1 import AppTest

from pages.components.frame import PAGES
from pages.components.state import Visit
from plhsi_engine.study import Workbench
from tests.support.problems import ROOT
from tests.support.studies import inputs


def start(name=None, page="Analyze", **changes):
    app = AppTest.from_file(str(ROOT / "streamlit_app.py"), default_timeout=120)
    if name:
        app.session_state["visit"] = Visit(*inputs(name, **changes), Workbench())
    return go(app, page)


def go(app, page):
    return run(app.switch_page(PAGES[page]))


def run(target):
    app = target.run()
    assert [fault.value for fault in app.exception] == []
    return app


def upload(app, name, content, response=None):
    """A table with several measures opens on every column, until a `response` is chosen."""
    run(app.file_uploader(key="upload").set_value((name, content, "text/plain")))
    return run(app.selectbox(key="response").set_value(response)) if response else app


def words(app):
    kinds = ("header", "markdown", "caption", "warning", "error", "info")
    return " ".join(element.value for kind in kinds for element in getattr(app.main, kind))


def listed(app, key):
    """The columns of a table that is drawn as HTML, or None if there is none."""
    bodies = [html.proto.body for html in app.get("html") if f'id="{key}"' in html.proto.body]
    if not bodies:
        return None
    head, *lines = ([cell.text or "" for cell in line] for line in fromstring(bodies[0]).iter("tr"))
    return dict(zip(head, map(list, zip(*lines, strict=True)), strict=True))


def visit(app):
    return app.session_state["visit"]

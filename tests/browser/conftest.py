"""A dashboard on loopback and a Chromium page that drives it."""

import os

import pytest

from benchmarks.browser import chromium, installed
from tests.browser.driver import Dashboard, serving


def missing(what):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"browser tests need {what}")


@pytest.fixture(scope="session")
def browser():
    if not installed():
        missing("Chromium or Chrome on the PATH, or its path in PLHSI_BROWSER")
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="session")
def server(browser):
    with serving() as (url, _):
        yield url


@pytest.fixture
def app(browser, server):
    """A new visitor. The test fails if a page shows an exception or calls another host."""
    dashboard = Dashboard(browser, server)
    yield dashboard
    dashboard.page.context.close()
    assert dashboard.foreign == []

"""A dashboard on loopback and a Chromium page that drives it."""

import os
import shutil

import pytest

from tests.browser.driver import Dashboard, launch, serving

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")


def missing(what):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"browser tests need {what}")


@pytest.fixture(scope="session")
def browser():
    path = os.environ.get("PLHSI_BROWSER") or next(filter(None, map(shutil.which, BROWSERS)), None)
    if not path:
        missing("Chromium or Chrome on the PATH, or its path in PLHSI_BROWSER")
    with launch(path) as chromium:
        yield chromium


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

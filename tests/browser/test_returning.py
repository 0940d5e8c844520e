"""Downloads match the page, and work outlasts a reload and a sleep, for its own tab alone."""

import socket
import threading
import time
from contextlib import contextmanager, suppress

import pandas as pd

from pages.components.returning import GONE
from tests.browser.driver import Dashboard, expect, serving
from tests.support.problems import INPUTS


class Line:
    """A relay to the dashboard that can be slowed, cut, and led to another server."""

    def __init__(self, url):
        self.lead_to(url)
        self.delay, self.ends = 0, []
        self.door = socket.create_server(("127.0.0.1", 0))
        self.url = f"http://127.0.0.1:{self.door.getsockname()[1]}"
        threading.Thread(target=self.serve, daemon=True).start()

    def lead_to(self, url):
        self.port = url and int(url.rpartition(":")[2])

    def serve(self):
        with suppress(OSError):
            while near := self.door.accept()[0]:
                if not self.port:
                    near.close()
                    continue
                far = socket.create_connection(("127.0.0.1", self.port))
                self.ends += [near, far]
                for pair in (near, far), (far, near):
                    threading.Thread(target=self.pump, args=pair, daemon=True).start()

    def pump(self, source, sink):
        with suppress(OSError):
            while chunk := source.recv(2**20):
                time.sleep(self.delay)
                sink.sendall(chunk)
            sink.shutdown(socket.SHUT_RDWR)

    def cut(self):
        self.lead_to(None)
        while self.ends:
            with suppress(OSError), self.ends.pop() as end:
                end.shutdown(socket.SHUT_RDWR)


@contextmanager
def visiting(browser, url):
    line = Line(url)
    app = Dashboard(browser, line.url)
    try:
        yield app, line
    finally:
        app.page.context.close()
        line.cut()
        line.door.close()


def flagged(app):
    return pd.read_csv(app.download("results_csv"), sep=None, engine="python").iloc[:, 0].tolist()


def test_a_download_holds_a_value_that_was_typed_but_not_entered(browser, server):
    with visiting(browser, server) as (app, line):
        app.open("report?example=hills&rule=threshold&threshold=10")
        for line.delay, threshold, rows in (0, 60, [18]), (0.5, 40, [7, 18]):
            app.control("threshold_exact").locator("input").fill(str(threshold))
            assert flagged(app) == rows


def test_work_outlasts_a_reload_and_a_sleep_and_its_loss_is_told(browser, server, monkeypatch):
    def sleep_until(url):
        # A script that the browser fails to fetch is not tried again.
        app.control("results_csv").get_by_role("button").first.wait_for()
        app.settle()
        line.cut()
        expect(state).not_to_have_attribute("data-test-connection-state", "CONNECTED")
        line.lead_to(url)
        expect(state).to_have_attribute("data-test-connection-state", "CONNECTED")
        app.settle()

    # Streamlit forgets a connection at once, as it otherwise does after two minutes.
    monkeypatch.setenv("STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL", "0")
    with serving() as (url, _), visiting(browser, url) as (app, line):
        state = app.page.get_by_test_id("stApp")
        app.open("report?example=stars")
        app.upload(INPUTS / "hills_german.csv", response="Zeit")
        app.press("Top K")
        app.type("top_k_exact", 2)
        app.page.reload()
        app.shows("hills_german.csv")
        sleep_until(url)
        assert flagged(app) == [7, 18]
        app.type("top_k_exact", 1)
        assert len(flagged(app)) == 1

        other = app.page.context.new_page()
        other.goto(app.page.url)
        expect(other.get_by_test_id("stMain")).to_contain_text("stackloss.csv")
        other.close()

        app.open("report?example=phones")
        app.shows("phones.csv")
        app.choose("data", "hills_german.csv")
        expect(app.main).not_to_contain_text(GONE)

        sleep_until(server)
        app.shows(GONE)
        expect(app.sidebar).not_to_contain_text("hills_german.csv")
        app.upload(INPUTS / "hills_german.csv")
        expect(app.main).not_to_contain_text(GONE)

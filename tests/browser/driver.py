"""Starts the dashboard and works its controls as a person would."""

import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).parents[2]
PATIENCE = 60_000

expect.set_options(timeout=PATIENCE)


@contextmanager
def serving(command=(sys.executable, "-m", "plhsi_engine"), cwd=ROOT):
    """The address of a running server, and its process."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    words = [*command, "--no-browser", "--port", str(port)]
    process = subprocess.Popen(words, cwd=cwd, stdout=subprocess.DEVNULL)
    try:
        for _ in range(1200):
            assert process.poll() is None, "the server stopped"
            with socket.socket() as client:
                if client.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.05)
        yield f"http://127.0.0.1:{port}", process
    finally:
        process.kill()
        process.wait()


@contextmanager
def launch(path):
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=path)
        yield chromium
        chromium.close()


class Dashboard:
    """`foreign` collects requests to other hosts, which are not let through."""

    def __init__(self, browser, url, width=1280, height=720, dark=False):
        context = browser.new_context(
            viewport={"width": width, "height": height}, color_scheme="dark" if dark else "light"
        )
        context.set_default_timeout(PATIENCE)
        self.url, self.page, self.foreign = url, context.new_page(), []
        context.route(lambda to: to.startswith("http") and not to.startswith(url), self._refuse)
        self.main = self.page.get_by_test_id("stMain")
        self.sidebar = self.page.get_by_test_id("stSidebar")

    def _refuse(self, route):
        self.foreign.append(route.request.url)
        route.abort()

    def open(self, path=""):
        self.page.goto(path if path.startswith("http") else f"{self.url}/{path}")
        self.page.locator(".st-key-menu").wait_for()
        self.settle()

    def settle(self):
        """Wait until the page has stood idle for a moment."""
        self.page.wait_for_function(
            """() => {
              const idle = document.querySelector('[data-test-script-state="notRunning"]')
                && !document.querySelector('[data-stale="true"], [data-testid="stSkeleton"]');
              window.idleSince = idle ? window.idleSince || Date.now() : 0;
              if (!idle || Date.now() - window.idleSince < 400) return false;
              window.idleSince = 0;
              return true;
            }""",
            polling=20,
        )
        faults = self.page.get_by_test_id("stException").all_inner_texts()
        assert not faults, faults

    def go(self, name):
        self.page.locator(".st-key-menu").get_by_role("link", name=name).click()
        expect(self.page).to_have_title(f"{name} · plhsi")
        self.settle()

    def control(self, key):
        return self.page.locator(f".st-key-{key}")

    def shows(self, text):
        expect(self.main).to_contain_text(text)

    def press(self, text):
        self.page.get_by_text(text, exact=True).locator("visible=true").first.click()
        self.settle()

    def choose(self, key, option):
        self.control(key).get_by_role("combobox").click()
        self.page.get_by_role("option", name=option).first.click()
        self.settle()

    def type(self, key, value):
        box = self.control(key).locator("input")
        box.fill(str(value))
        box.press("Enter")
        self.settle()

    def upload(self, path, key="upload"):
        with self.page.expect_response(lambda response: "upload_file" in response.url):
            self.page.locator(f'[class*="st-key-{key}"] input[type=file]').set_input_files(path)
        self.settle()

    def download(self, key):
        with self.page.expect_download() as waiting:
            self.control(key).get_by_role("button").first.click()
        return waiting.value.path()

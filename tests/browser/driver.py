"""Works the dashboard's controls as a person would."""

from playwright.sync_api import expect

from benchmarks.serving import ROOT, serving

__all__ = ["ROOT", "Dashboard", "expect", "serving"]

PATIENCE = 60_000

expect.set_options(timeout=PATIENCE)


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
        # A scroll closes an open list, so it has to end before the click.
        self.control(key).scroll_into_view_if_needed()
        self.page.evaluate("new Promise((go) => requestAnimationFrame(() => setTimeout(go, 50)))")
        self.control(key).get_by_role("combobox").click()
        self.page.get_by_role("option", name=option).first.click()
        self.settle()

    def type(self, key, value):
        box = self.control(key).locator("input")
        box.fill(str(value))
        box.press("Enter")
        self.settle()

    def _point_at(self, key, trace, customdata=None):
        """Move the mouse onto a marker: a named trace's first, or the one with this customdata."""
        plot = self.control(key).locator(".js-plotly-plot")
        plot.scroll_into_view_if_needed()
        x, y = plot.evaluate(
            """(plot, [name, key]) => {
              const at = (t) => (key ? (t.customdata || []).indexOf(key) : (t.name === name) - 1);
              const t = plot._fullData.find((t) => at(t) >= 0), box = plot.getBoundingClientRect();
              const { xaxis, yaxis } = plot._fullLayout;
              return [box.x + xaxis._offset + xaxis.d2p(t.x[at(t)]),
                      box.y + yaxis._offset + yaxis.d2p(t.y[at(t)])];
            }""",
            [trace, customdata],
        )
        self.page.mouse.move(x, y, steps=2)
        self.page.wait_for_timeout(200)  # Plotly throttles hover: the first label may be stale.
        label = plot.locator(".hovertext")
        label.wait_for()
        return label

    def hover_text(self, key, trace):
        return self._point_at(key, trace).text_content()

    def click_point(self, key, customdata):
        self._point_at(key, None, customdata)
        self.page.mouse.down()
        self.page.mouse.up()
        self.settle()

    def upload(self, path, key="upload", response=None):
        """A table with several measures opens on every column, until a `response` is chosen."""
        with self.page.expect_response(lambda response: "upload_file" in response.url):
            self.page.locator(f'[class*="st-key-{key}"] input[type=file]').set_input_files(path)
        self.settle()
        if response:
            self.choose("response", response)

    def download(self, key):
        with self.page.expect_download() as waiting:
            self.control(key).get_by_role("button").first.click()
        return waiting.value.path()

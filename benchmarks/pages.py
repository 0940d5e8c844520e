"""Time from slider release to redrawn chart, and to the first chart: `python -m benchmarks.pages`.

Both are set against a bare Streamlit page with three small charts, in the same run.
"""

import shutil
import statistics
import sys
import time

from playwright.sync_api import Browser, Page, sync_playwright

from plhsi_engine.datasets import EXAMPLES

from .serving import ROOT, serving

MOVES = 12

# From the release to the frame after the last chart was redrawn.
_WATCH = """() => {
  if (window.watching) return;
  window.watching = true;
  document.addEventListener("pointerup", () => {
    window.released = performance.now();
    window.painted = 0;
  }, true);
  new MutationObserver((changes) => {
    if (changes.some((change) => change.target.closest?.(".js-plotly-plot")))
      requestAnimationFrame(() => { window.painted = performance.now(); });
  }).observe(document.body, { subtree: true, childList: true, attributes: true });
}"""
_DONE = """() => window.painted && performance.now() - window.painted > 700
  && document.querySelector('[data-test-script-state="notRunning"]')"""


def first_chart(browser: Browser, url: str) -> Page:
    page = browser.new_page(viewport={"width": 1920, "height": 1080})
    page.goto(url)
    page.locator(".js-plotly-plot .cartesianlayer").first.wait_for(state="attached")
    return page


def redraw_time(page: Page) -> float:
    """The median over drags to and fro."""
    page.wait_for_timeout(1500)
    page.evaluate(_WATCH)
    times = []
    for move in range(MOVES + 1):
        box = page.locator(".st-key-threshold [data-rac][style*='left']").first.bounding_box()
        assert box
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        page.mouse.move(x, y)
        page.mouse.down()
        page.mouse.move(x + (9 if move % 2 == 0 else -8), y)
        page.wait_for_timeout(100)
        page.mouse.up()
        page.wait_for_function(_DONE, polling=100)
        times.append(page.evaluate("window.painted - window.released") / 1000)
    page.close()
    return statistics.median(times[1:])


def main() -> None:
    bare = [sys.executable, "-m", "streamlit", "run", str(ROOT / "benchmarks" / "bare_page.py")]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        start = time.perf_counter()
        with serving([*bare, "--server.headless=true", "--server.port"]) as (url, _):
            page = first_chart(browser, url)
            floor_start, floor = time.perf_counter() - start, redraw_time(page)
        print(f"bare page: first chart {floor_start:.1f} s, redraw {floor:.2f} s")
        start = time.perf_counter()
        with serving() as (url, _):
            first_chart(browser, url).close()
            own = time.perf_counter() - start
            print(f"plhsi: first chart {own:.1f} s ({own / floor_start:.1f} times)")
            paths = [f"?example={key}" for key in EXAMPLES]
            for name in "truncation_region", "cleaned_model", "sensitivity":
                paths += [f"{name}?example={key}" for key in ("stackloss", "hills")]
            for path in paths:
                own = redraw_time(first_chart(browser, f"{url}/{path}"))
                print(f"{path:40} {own:.2f} s ({own / floor:.1f} times)", flush=True)


if __name__ == "__main__":
    main()

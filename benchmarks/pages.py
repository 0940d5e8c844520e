"""Time from slider release to redrawn chart, and to the first chart: `python -m benchmarks.pages`.

Both are set against a bare Streamlit page with three small charts. Its slider is moved in turn with
each page's, so that a busy machine slows both alike.
"""

import sys
import time
from collections.abc import Iterator, Sequence
from statistics import median

from playwright.sync_api import Browser, Page

from plhsi_engine.datasets import EXAMPLES
from plhsi_engine.lesson import STEPS
from plhsi_engine.lesson.controls import Slider

from .browser import chromium
from .sections import Row, main
from .serving import DASHBOARD, ROOT, serving

MOVES = 10
STARTS = 5

_SCRIPT = str(ROOT / "benchmarks" / "bare_page.py")
BARE = [
    sys.executable,
    "-m",
    "streamlit",
    "run",
    _SCRIPT,
    "--server.headless=true",
    "--server.port",
]

# From the release to the frame after the last chart was redrawn.
_WATCH = """() => {
  document.addEventListener("pointerup", () => {
    window.released = performance.now();
    window.painted = 0;
  }, true);
  new MutationObserver((changes) => {
    if (changes.some((change) => change.target.closest?.(".js-plotly-plot")))
      requestAnimationFrame(() => { window.painted = performance.now(); });
  }).observe(document.body, { subtree: true, childList: true, attributes: true });
}"""
_DONE = """() => window.painted && performance.now() - window.painted > 500
  && document.querySelector('[data-test-script-state="notRunning"]')"""


def first_chart(browser: Browser, url: str) -> Page:
    page = browser.new_page(viewport={"width": 1920, "height": 1080})
    page.goto(url)
    page.locator(".js-plotly-plot .cartesianlayer").first.wait_for(state="attached")
    return page


def watched(browser: Browser, url: str) -> Page:
    page = first_chart(browser, url)
    page.wait_for_timeout(1500)
    page.evaluate(_WATCH)
    return page


def drag(page: Page, move: int, key: str = "threshold", pixels: int = 9) -> float:
    """Seconds for one of a series of drags to and fro."""
    box = page.locator(f".st-key-{key} [data-rac][style*='left']").first.bounding_box()
    assert box
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + (pixels if move % 2 == 0 else 1 - pixels), y)
    page.wait_for_timeout(100)
    page.mouse.up()
    page.wait_for_function(_DONE, polling=100)
    return page.evaluate("window.painted - window.released") / 1000


def _compared(pairs: list[list[float]]) -> Row:
    own, bare = map(median, zip(*pairs, strict=True))
    return {"plhsi": f"{own:.2f}", "bare page": f"{bare:.2f}", "ratio": f"{own / bare:.1f}"}


def redraw() -> Iterator[Row]:
    """Median seconds from releasing the threshold's slider until the last chart is redrawn"""
    others = "truncation_region", "cleaned_model", "sensitivity"
    views = [("", key) for key in EXAMPLES]
    views += [(name, key) for name in others for key in ("stackloss", "hills")]
    with chromium() as browser, serving(BARE) as (floor, _), serving() as (url, _):
        for name, key in views:
            pages = [watched(browser, to) for to in (f"{url}/{name}?example={key}", floor)]
            times = [[drag(page, move) for page in pages] for move in range(MOVES + 1)]
            for page in pages:
                page.close()
            title = name.replace("_", " ").capitalize() or "Analyze"
            yield {"page": title, "example": key} | _compared(times[1:])


def lesson() -> Iterator[Row]:
    """The same for each step of the lesson that has a slider"""
    keys = [key for key, step in STEPS.items() if isinstance(step.control, Slider)]
    with chromium() as browser, serving(BARE) as (floor, _), serving() as (url, _):
        for key in keys:
            with (
                watched(browser, f"{url}/learn?step={key}") as page,
                watched(browser, floor) as bare,
            ):
                moves, slider = range(MOVES + 1), f"lesson_control_{key}"
                times = [[drag(page, move, slider, 90), drag(bare, move)] for move in moves]
            yield {"step": key} | _compared(times[1:])


def start() -> Iterator[Row]:
    """Median seconds from starting the server to the first chart"""

    def seconds(command: Sequence[str]) -> float:
        begun = time.perf_counter()
        with serving(command) as (url, _), first_chart(browser, url):
            return time.perf_counter() - begun

    with chromium() as browser:
        yield _compared([[seconds(DASHBOARD), seconds(BARE)] for _ in range(STARTS)])


if __name__ == "__main__":
    main(__doc__, [redraw, lesson, start])

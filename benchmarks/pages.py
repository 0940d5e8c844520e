"""Time from slider release to redrawn chart, and to the first chart: `python -m benchmarks.pages`.

Both are set against a bare Streamlit page with three small charts. Its slider is moved in turn with
each page's, so that a busy machine slows both alike.
"""

import os
import sys
import time
from collections.abc import Iterator, Sequence
from itertools import cycle, islice, pairwise
from statistics import median
from tempfile import TemporaryDirectory
from unittest.mock import patch

import numpy as np
from playwright.sync_api import Browser, Page

from plhsi_engine.datasets import EXAMPLES
from plhsi_engine.lesson import STEPS
from plhsi_engine.lesson.controls import Slider
from plhsi_engine.study import Workbench, open_example

from .browser import chromium
from .sections import Row, main
from .serving import DASHBOARD, ROOT, serving

MOVES = 10
STARTS = 7
MOST_FLAGGED = 12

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

# From the release to the frame after the last chart was redrawn and the last table arrived.
_WATCH = """() => {
  document.addEventListener("pointerup", () => {
    window.released = performance.now();
    window.painted = 0;
  }, true);
  new MutationObserver((changes) => {
    const counts = (change) => change.attributeName === "data-test-script-state"
      || change.target.closest?.(".js-plotly-plot");
    if (changes.some(counts))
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


def drag(page: Page, key: str, share: float) -> float:
    """Seconds for a drag of this slider to a share of its length."""
    slider = page.locator(f".st-key-{key}")
    thumb = slider.locator("[data-rac][style*='left']").first
    box, track = thumb.bounding_box(), thumb.locator("..").bounding_box()
    assert box
    assert track
    y = box["y"] + box["height"] / 2
    page.mouse.move(box["x"] + box["width"] / 2, y)
    page.mouse.down()
    page.mouse.move(track["x"] + share * track["width"], y)
    page.wait_for_timeout(100)
    page.mouse.up()
    page.wait_for_function(_DONE, polling=100)
    return page.evaluate("window.painted - window.released") / 1000


def _to_and_fro(move: int) -> float:
    return 0.2 + 0.5 * (move % 2) + 0.02 * move


def _flagging_drags(page: Page, example: str) -> Iterator[float]:
    """Seconds for drags of the threshold, each of which flags other rows than the one before."""
    source, settings = open_example(example)
    result = Workbench().study(source, settings.changed(rule="threshold")).result
    sizes = np.sort(np.abs(result.residuals))[::-1]
    slider = page.locator(".st-key-threshold input[type=range]")
    low, high = (float(slider.get_attribute(end) or "") for end in ("min", "max"))
    # Midway between two residuals, where a pixel more or less changes nothing.
    shares = (np.clip(sizes[: min(MOST_FLAGGED, len(sizes) // 2) + 1], low, high) - low) / (
        high - low
    )
    places = [(a + b) / 2 for a, b in pairwise(shares) if a - b > 0.015]
    before = None
    for share in islice(cycle(places[::-1]), MOVES + 1):
        seconds = drag(page, "threshold", share)
        flagged = np.count_nonzero(sizes >= float(slider.input_value()))
        if flagged in (0, before):
            raise RuntimeError(f"a drag on {example} flagged no other rows")
        before = flagged
        yield seconds


def _compared(pairs: list[list[float]]) -> Row:
    own, bare = map(median, zip(*pairs, strict=True))
    return {"plhsi": f"{own:.2f}", "bare page": f"{bare:.2f}", "ratio": f"{own / bare:.2f}"}


def redraw() -> Iterator[Row]:
    """Median seconds from releasing the threshold's slider until the page is redrawn"""
    others = "truncation_region", "cleaned_model", "sensitivity"
    views = [("", key) for key in EXAMPLES]
    views += [(name, key) for name in others for key in ("stackloss", "hills")]
    with chromium() as browser, serving(BARE) as (floor, _), serving() as (url, _):
        for name, key in views:
            address = f"{url}/{name}?example={key}&rule=threshold"
            with watched(browser, address) as page, watched(browser, floor) as bare:
                times = [
                    [seconds, drag(bare, "threshold", _to_and_fro(move))]
                    for move, seconds in enumerate(_flagging_drags(page, key))
                ]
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
                times = [
                    [drag(page, f"lesson_control_{key}", share), drag(bare, "threshold", share)]
                    for share in map(_to_and_fro, range(MOVES + 1))
                ]
            yield {"step": key} | _compared(times[1:])


def start() -> Iterator[Row]:
    """Median seconds from starting the server to the first chart"""

    def seconds(command: Sequence[str]) -> float:
        begun = time.perf_counter()
        with serving(command) as (url, _), first_chart(browser, url):
            return time.perf_counter() - begun

    # With bytecode cached, as after an install. The first start fills the cache.
    with (
        chromium() as browser,
        TemporaryDirectory() as cache,
        patch.dict(os.environ, PYTHONDONTWRITEBYTECODE="", PYTHONPYCACHEPREFIX=cache),
    ):
        times = [[seconds(DASHBOARD), seconds(BARE)] for _ in range(1 + STARTS)]
    yield _compared(times[1:])


if __name__ == "__main__":
    main(__doc__, [redraw, lesson, start])

// Streamlit hears of a slider only on release. Until then, show the panels' frames and reading for
// its value. One slider then serves mouse and keyboard alike, and is kept like any other.
if (!window.lessonFollower) {
  const atOnce = {
    mode: "immediate",
    frame: { duration: 0, redraw: false },
    transition: { duration: 0 },
  };
  const isFilmed = (plot) => plot.layout?.meta?.filmed;
  const box = () => document.querySelector(".st-key-lesson_reading");
  const handBack = new MutationObserver(() => box()?.removeAttribute("data-live"));

  const follow = (slider) => {
    // By the step's key, since a new step's slider arrives while the old panels still stand.
    const control = slider.closest('[class*="st-key-lesson_control_"]');
    const step = control?.className.match(/lesson_control_(\w+)/)[1];
    const panels = `[class*="st-key-lesson-step-${step}-"] .js-plotly-plot`;
    const plots = [...document.querySelectorAll(panels)].filter(isFilmed);
    const position = Math.round((slider.value - slider.min) / slider.step);
    // Plotly rejects a frame that a later one overtakes.
    for (const plot of plots)
      window.Plotly?.animate(plot, [String(position)], atOnce).catch(() => {});
    const reading = plots[0]?.layout.meta.readings?.[position];
    if (!reading || !box()) return;
    if (box().textContent === reading) box().removeAttribute("data-live");
    else box().setAttribute("data-live", reading);
    handBack.observe(box(), { subtree: true, childList: true, characterData: true });
  };

  window.lessonFollower = new MutationObserver((changes) => follow(changes.at(-1).target));
  window.lessonFollower.observe(document.body, {
    subtree: true,
    attributeFilter: ["aria-valuetext"],
  });
}

// Streamlit hears of a slider only on release. Until then, show the figure's frame for its value.
// The one slider then serves mouse and keyboard alike, and its value is kept like any other.
if (!window.lessonFollower) {
  const atOnce = {
    mode: "immediate",
    frame: { duration: 0, redraw: false },
    transition: { duration: 0 },
  };
  window.lessonFollower = new MutationObserver((changes) => {
    for (const { target: slider } of changes) {
      const plot = slider.closest(".st-key-lesson")?.querySelector(".js-plotly-plot");
      const frame = String(Math.round((slider.value - slider.min) / slider.step));
      // Plotly rejects a frame that the figure lacks, or that a later one overtakes.
      if (plot) window.Plotly?.animate(plot, [frame], atOnce).catch(() => {});
    }
  });
  window.lessonFollower.observe(document.body, {
    subtree: true,
    attributeFilter: ["aria-valuetext"],
  });
}

// Writes the step and its control's position into the current entry of the browser's history, so
// that Back finds them there. A new step starts at its top, since a phone has Next at the bottom.
export default function ({ data }) {
  // The visitor may have left while this run was on its way.
  if (!location.pathname.endsWith("/learn")) return;
  if (location.search !== `?${data.query}`) history.replaceState({}, "", `?${data.query}`);

  const step = new URLSearchParams(data.query).get("step");
  if (step !== window.lessonStep) document.querySelector("[data-testid=stMain]")?.scrollTo(0, 0);
  window.lessonStep = step;
}

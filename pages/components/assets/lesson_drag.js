// Lets the ringed row be dragged, by mouse or finger, in a panel that has a `grip`. The drag works
// the step's slider, so the two cannot disagree, and lesson.js makes the picture follow.
if (!window.lessonDrag) {
  window.lessonDrag = true;
  // Pixels from the row's centre. A fingertip is about 44 across.
  const REACH = 26;
  // The slider must take the press and the release from us, and ignore the real pointer's moves.
  const STAND_IN = { pointerId: -7, pointerType: "mouse", button: 0, bubbles: true };
  // React overlooks a value that is assigned in the usual way.
  const assign = Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value").set;
  let held = null;

  // The slider and the axis that a press at this place would work, or null.
  const gripAt = (target, { clientX, clientY }) => {
    const plot = target.closest?.(".st-key-lesson .js-plotly-plot");
    const grip = plot?.layout?.meta?.grip;
    const step = grip && plot.closest('[class*="lesson-step-"]').className.match(/step-(\w+)/)[1];
    const slider = step && document.querySelector(`.st-key-lesson_control_${step} input`);
    if (!slider) return null;
    const { xaxis, yaxis } = plot._fullLayout;
    const row = { ...grip, [grip.along]: grip[grip.along] + slider.valueAsNumber };
    const box = plot.getBoundingClientRect();
    const across = box.x + xaxis._offset + xaxis.l2p(row.x) - clientX;
    const down = box.y + yaxis._offset + yaxis.l2p(row.y) - clientY;
    if (Math.hypot(across, down) > REACH) return null;
    const [axis, coordinate] = grip.along === "x" ? [xaxis, "clientX"] : [yaxis, "clientY"];
    return { slider, coordinate, perPixel: axis.p2l(1) - axis.p2l(0) };
  };

  const press = (event) => {
    const grip = !held && event.isTrusted && event.button === 0 && gripAt(event.target, event);
    if (!grip) return;
    event.preventDefault();
    const start = { value: grip.slider.valueAsNumber, pixel: event[grip.coordinate] };
    held = { ...grip, start, pointer: event.pointerId };
    document.body.dataset.lessonGrip = "held";
    grip.slider.dispatchEvent(new PointerEvent("pointerdown", STAND_IN));
  };

  const move = (event) => {
    if (!held) {
      if (gripAt(event.target, event)) document.body.dataset.lessonGrip = "near";
      else delete document.body.dataset.lessonGrip;
    } else if (event.pointerId === held.pointer) {
      const { slider, coordinate, perPixel, start } = held;
      // The input itself rounds this to a step, and stops it at its ends.
      assign.call(slider, start.value + (event[coordinate] - start.pixel) * perPixel);
      slider.dispatchEvent(new Event("input", { bubbles: true }));
    }
  };

  const release = (event) => {
    if (event.pointerId !== held?.pointer) return;
    held = null;
    delete document.body.dataset.lessonGrip;
    document.body.dispatchEvent(new PointerEvent("pointerup", STAND_IN));
  };

  document.addEventListener("pointerdown", press, true);
  document.addEventListener("pointermove", move, true);
  document.addEventListener("pointerup", release, true);
  document.addEventListener("pointercancel", release, true);
  // A finger on the row must not scroll the page. Anywhere else it still does.
  const stay = (event) => held && event.cancelable && event.preventDefault();
  document.addEventListener("touchstart", stay, { capture: true, passive: false });
}

// Shows the region figure's frames by drag, by key, by play and by breakpoint, with no rerun.
const AT_ONCE = {
  mode: "immediate",
  frame: { duration: 0, redraw: false },
  transition: { duration: 0 },
};
const PLAY_MS = 9000;
const KEYS = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 };
const LOOK_MS = 500;

// Tells the server how high the figure has come out, so that the next is made to fit.
function reportHeight(root, data, send) {
  clearInterval(root.looking);
  root.looking = setInterval(() => {
    if (!root.isConnected) return clearInterval(root.looking);
    const height = plotOf(data)?.layout?.height;
    const idle = document.querySelector("[data-test-script-state=notRunning]");
    if (idle && height && height !== data.height && height !== root.reported)
      send("height", (root.reported = height));
  }, LOOK_MS);
}

const plotOf = (data) => document.querySelector(`.st-key-${data.chart} .js-plotly-plot`);

export default function ({ data, parentElement, setTriggerValue }) {
  const root = parentElement.querySelector(".scrubber");
  reportHeight(root, data, setTriggerValue);
  // The same figure stays where it was scrubbed to.
  if (root.revision === data.revision) return;
  root.revision = data.revision;
  const [slider, sentence] = ["input", "output"].map((tag) => root.querySelector(tag));
  const { play, back, on } = root.querySelector(".buttons").children;
  const { stops } = data;
  let now = data.start;

  const behind = () => stops.findLastIndex((stop, k) => stop.marked && k < now);
  const ahead = () => stops.findIndex((stop, k) => stop.marked && k > now);
  const nearest = (at) => {
    const gaps = stops.map((stop) => Math.abs(stop.at - at));
    return gaps.indexOf(Math.min(...gaps));
  };

  function describe() {
    slider.value = stops[now].at;
    slider.ariaValueText = sentence.title = sentence.textContent = stops[now].text;
    back.disabled = behind() < 0;
    on.disabled = ahead() < 0;
  }

  function show(k) {
    const plot = plotOf(data);
    if (plot && stops[k] && k !== now) {
      now = k;
      // Plotly rejects a frame that a later one overtakes.
      window.Plotly.animate(plot, [String(k)], AT_ONCE).catch(() => {});
    }
    describe();
  }

  function pause() {
    cancelAnimationFrame(root.playing);
    root.playing = null;
    play.textContent = "Play";
  }

  function run() {
    const begun = performance.now() - (now === stops.length - 1 ? 0 : stops[now].at * PLAY_MS);
    const tick = () => {
      const at = (performance.now() - begun) / PLAY_MS;
      show(at < 1 ? nearest(at) : stops.length - 1);
      if (at < 1 && root.isConnected) root.playing = requestAnimationFrame(tick);
      else pause();
    };
    play.textContent = "Pause";
    tick();
  }

  const jump = (k) => {
    pause();
    show(k);
  };
  play.onclick = () => (root.playing ? pause() : run());
  back.onclick = () => jump(behind());
  on.onclick = () => jump(ahead());
  slider.oninput = () => jump(nearest(slider.valueAsNumber));
  slider.onkeydown = (event) => {
    if (!KEYS[event.key]) return;
    event.preventDefault();
    jump(now + KEYS[event.key]);
  };

  root.style.cssText = `--left: ${data.left}px; --right: ${data.right}px; --share: ${data.share}`;
  pause();
  describe();
}

// Shows the region figure's frames by drag, by key, by play and by breakpoint, with no rerun.
const AT_ONCE = {
  mode: "immediate",
  frame: { duration: 0, redraw: false },
  transition: { duration: 0 },
};
const PLAY_MS = 9000;
const KEYS = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 };
const LOOK_MS = 250;
// In pixels. With less, the plots have no room side by side.
const NARROW = 600;
const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

// Tells the server how much room the figure has, so that the next is made to fit.
function reportRoom(root, data, tell) {
  const look = () => {
    if (!root.isConnected) return clearInterval(root.looking);
    if (!document.querySelector("[data-test-script-state=notRunning]")) return;
    const narrow = root.clientWidth < NARROW;
    const height = plotOf(data)?.layout?.height;
    if (root.clientWidth && narrow !== data.narrow) tell({ narrow });
    else if (!narrow && height && height !== data.height && height !== root.reported)
      tell({ height: (root.reported = height) });
  };
  clearInterval(root.looking);
  root.looking = setInterval(look, LOOK_MS);
}

const plotOf = (data) => document.querySelector(`.st-key-${data.chart} .js-plotly-plot`);

export default function ({ data, parentElement, setTriggerValue }) {
  const root = parentElement.querySelector(".scrubber");
  const tell = (news) => setTriggerValue("told", news);
  reportRoom(root, data, tell);
  const sentToZ = root.moves < data.moves;
  root.moves = data.moves;
  // The button that sent it there lies far below the figure.
  if (sentToZ && !root.matches(":focus-within")) root.scrollIntoView({ block: "end" });
  // Otherwise the same figure stays where it was scrubbed to.
  if (root.revision === data.revision) {
    if (sentToZ) root.restart();
    return;
  }
  root.revision = data.revision;
  const [slider, box] = root.querySelectorAll("input");
  const sentence = root.querySelector("output");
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
    box.value = Number(stops[now].z.toPrecision(7));
    box.setCustomValidity("");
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
  root.restart = () => jump(data.start);
  play.onclick = () => (root.playing ? pause() : run());
  back.onclick = () => jump(behind());
  on.onclick = () => jump(ahead());
  slider.oninput = () => jump(nearest(slider.valueAsNumber));
  slider.onkeydown = (event) => {
    if (!KEYS[event.key]) return;
    event.preventDefault();
    jump(now + KEYS[event.key]);
  };
  box.onfocus = pause;
  box.oninput = () => box.setCustomValidity("");
  box.onchange = () => {
    const typed = box.value.trim().replace("−", "-");
    const z = Number(typed);
    if (!NUMBER.test(typed) || !Number.isFinite(z)) {
      box.setCustomValidity("Type a number with a decimal point, such as -2.5.");
      box.reportValidity();
      return;
    }
    // The server makes a frame for a z that has none, and widens the zoom if it must.
    jump(stops.findIndex((stop) => stop.z === z));
    if (stops[now].z !== z) tell({ z });
  };

  root.classList.toggle("narrow", data.narrow);
  root.style.cssText = `--left: ${data.left}px; --right: ${data.right}px; --share: ${data.share}`;
  pause();
  describe();
}

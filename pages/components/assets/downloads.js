// A click on a download also commits whatever was being typed, and the file would be made from the
// settings before that. So the click waits until the page has caught up, and is then made again.
const BUTTONS = '[data-testid=stDownloadButton] button, .modebar-btn[data-title^="Download"]';
// Longer than a control waits before it sends its value, and than the page takes to draw.
const PAUSE_MS = 250;
const ASK_AGAIN_MS = 3000;

const pause = (ms) => new Promise((go) => setTimeout(go, ms));
const state = () => document.querySelector("[data-testid=stApp]")?.dataset.testScriptState;
const running = () => (state() ?? "notRunning") !== "notRunning" || window.plhsiTab?.claiming;

// The server answers in order, so once it has echoed a number it has seen all that went before.
async function caughtUp(line) {
  await pause(PAUSE_MS);
  const number = Date.now();
  for (let asked = 0; !(line.echo >= number) || running(); await pause(20)) {
    if (!running() && Date.now() - asked > ASK_AGAIN_MS) line.ask((asked = Date.now()));
  }
  await pause(PAUSE_MS);
}

async function hold(event, line) {
  const owner = event.isTrusted && event.target.closest?.(BUTTONS)?.closest('[class*="st-key-"]');
  if (!owner) return;
  event.stopPropagation();
  const key = [...owner.classList].find((name) => name.startsWith("st-key-"));
  if (line.waiting.has(key)) return;
  line.waiting.add(key);
  owner.style.opacity = 0.6;
  await caughtUp(line);
  owner.style.opacity = "";
  line.waiting.delete(key);
  // The button may have been drawn anew, or be gone because the new value was refused.
  document.getElementsByClassName(key)[0]?.querySelector(BUTTONS)?.click();
}

export default function ({ data, setTriggerValue }) {
  if (!window.plhsiLine) {
    window.plhsiLine = { waiting: new Set() };
    document.addEventListener("click", (event) => hold(event, window.plhsiLine), true);
  }
  window.plhsiLine.ask = (number) => setTriggerValue("number", number);
  if (data?.echo) window.plhsiLine.echo = data.echo;
}

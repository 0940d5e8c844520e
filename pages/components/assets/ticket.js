// Keeps this tab's ticket, and hands it in when the server no longer knows the tab.
const NAME = "plhsi ticket";
const CLAIM_AGAIN_MS = 3000;

const idle = () => !document.querySelector("[data-test-script-state=running]");

export default function ({ data, setTriggerValue }) {
  const tab = (window.plhsiTab ??= {
    arrived: performance.getEntriesByType("navigation")[0]?.type === "navigate",
  });
  let held = tab.ticket;
  try {
    held ??= sessionStorage.getItem(NAME);
  } catch {} // Where storage is blocked, a ticket still outlasts a sleep.
  const claim = (ticket) => setTriggerValue("claim", { ticket, arrived: tab.arrived });

  tab.claiming = clearInterval(tab.claiming);
  if (!data.ticket || (held && held !== data.ticket && !data.settled)) {
    claim(held ?? "");
    // The page waits for the answer, so a claim that went astray must not be the last.
    tab.claiming = setInterval(() => idle() && claim(held ?? ""), CLAIM_AGAIN_MS);
    return;
  }
  Object.assign(tab, { ticket: data.ticket, arrived: false });
  try {
    sessionStorage.setItem(NAME, data.ticket);
    document.cookie = `${data.cookie}=1; path=/; SameSite=Strict`;
  } catch {}

  // After a reconnection the page would go on showing what the server may have forgotten.
  const app = document.querySelector("[data-testid=stApp]");
  tab.watcher?.disconnect();
  tab.watcher = new MutationObserver(() => {
    if (app.dataset.testConnectionState === "CONNECTED") claim(tab.ticket);
  });
  if (app) tab.watcher.observe(app, { attributeFilter: ["data-test-connection-state"] });
}

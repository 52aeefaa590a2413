// Keeps each element with a data-job-url up to date until its job ends.
const FIRST_PAUSE_MS = 300;
const LONGEST_PAUSE_MS = 2000;

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

async function ask(url) {
  try {
    return await fetch(url, { signal: AbortSignal.timeout(15000) });
  } catch {
    return null;
  }
}

async function follow(holder) {
  const status = holder.querySelector("[data-job-status]");
  const announcer = holder.querySelector("[data-job-announcer]");
  const offline = holder.querySelector("[data-job-offline]");
  const state = () => status.querySelector(".job-state");
  let shown = null;

  for (let ms = FIRST_PAUSE_MS; holder.isConnected; ms = Math.min(ms * 1.2, LONGEST_PAUSE_MS)) {
    await pause(ms);
    const response = await ask(holder.dataset.jobUrl);
    // Logged out, or no longer allowed: the page itself will say which.
    if (response && (response.redirected || response.status === 404)) return location.reload();
    const html = response?.ok ? await response.text().catch(() => null) : null;
    if (offline) offline.hidden = html !== null;
    if (html === null || html === shown) continue;

    const before = state().dataset.state;
    status.innerHTML = shown = html;
    const now = state().dataset.state;
    // A screen reader hears the changes of state, not every per cent.
    if (announcer && now !== before) announcer.textContent = state().querySelector(".badge").textContent;
    if ("finished" in state().dataset) {
      holder.dispatchEvent(new CustomEvent("job:finished", { bubbles: true, detail: { state: now } }));
      if ("jobReload" in holder.dataset) location.reload();
      return;
    }
  }
}

document.querySelectorAll("[data-job-url]").forEach(follow);

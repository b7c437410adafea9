// Asking the agent for news, for ever.

const PAUSE_MS = 1000;
const HURRIED_MS = 150;
const PATIENCE_MS = 5000;

let pause = null;

/** Calls `onNews(status, picture)`, with a null picture if it is unchanged, or else `onLoss()`. */
export function follow(onNews, onLoss) {
  let tag = "";

  async function poll() {
    pause = null;
    const answer = await ask(tag).catch(() => null);
    // Set first, so that a picture that cannot be drawn does not end the updates.
    pause = { poll, timer: setTimeout(poll, PAUSE_MS) };
    if (!answer) return onLoss();
    tag = answer.status.tag;
    onNews(answer.status, answer.picture);
  }

  poll();
}

/** Cuts the pause short, after a change whose result the planner is waiting to see. */
export function hurry() {
  if (!pause) return;
  clearTimeout(pause.timer);
  pause.timer = setTimeout(pause.poll, HURRIED_MS);
}

async function ask(tag) {
  // A pulled cable gives no error, only silence.
  const abort = new AbortController();
  setTimeout(() => abort.abort(), PATIENCE_MS);
  const response = await fetch(`live.json?have=${tag}`, { signal: abort.signal, cache: "no-store" });
  return response.ok ? response.json() : null;
}

// Asking the agent for news, for ever.

const PAUSE_MS = 1000;
const PATIENCE_MS = 5000;

/** Calls `onNews(status, picture)`, with a null picture if it is unchanged, or else `onLoss()`. */
export function follow(onNews, onLoss) {
  let tag = "";

  async function poll() {
    const answer = await ask(tag).catch(() => null);
    // Set first, so that a picture that cannot be drawn does not end the updates.
    setTimeout(poll, PAUSE_MS);
    if (!answer) return onLoss();
    tag = answer.status.tag;
    onNews(answer.status, answer.picture);
  }

  poll();
}

async function ask(tag) {
  // A pulled cable gives no error, only silence.
  const abort = new AbortController();
  setTimeout(() => abort.abort(), PATIENCE_MS);
  const response = await fetch(`live.json?have=${tag}`, { signal: abort.signal, cache: "no-store" });
  return response.ok ? response.json() : null;
}

// The newest picture of the line, for parts of the page that outlive one drawing, such as dialogs.

export const latest = { picture: null, clock: null };

const watchers = new Set();

export function setLatest(picture, clock) {
  Object.assign(latest, { picture, clock });
}

/** Calls `watcher(picture, clock)` at each `announce`, until the function that it returns is called. */
export function watch(watcher) {
  watchers.add(watcher);
  return () => watchers.delete(watcher);
}

/** For a new picture, and for anything else that changes what is shown, such as signing in. */
export function announce() {
  if (latest.picture) watchers.forEach((watcher) => watcher(latest.picture, latest.clock));
}

export const isWaiting = (row) => row.place === "waiting" || row.place === "unplanned";

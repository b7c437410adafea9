// Looking back: the figures of a period, its built blocks and its changes.

import { fill, html, update } from "../shared/dom.js";
import { blocksPanel } from "./blocks.js";
import { changesPanel } from "./changes.js";
import { sentence } from "../shared/words.js";
import { ask, when } from "./fetching.js";
import { headlines } from "./headlines.js";
import { periodChooser } from "./period.js";
import { pacesPanel, stationsPanel } from "./stations.js";

const REFRESH_MS = 5000;
const RETRY_MS = 1000;
const PANELS = { stations: stationsPanel, paces: pacesPanel, blocks: blocksPanel, changes: changesPanel };

/** What is asked for. `blocks` and `changes` are the pages of those lists. */
let wanted = { period: { last: "7d" }, blocks: 0, late: false, changes: 0, requests: false };
let root, clock, parts, timer;
let askedAt = -Infinity;
let requests = 0;

export const historyView = {
  name: "history",
  title: "Look back",

  build(element) {
    root = element;
    parts = {
      span: html("p", { id: "history-span" }),
      fault: html("p", { id: "history-fault", role: "status" }),
      headlines: html("div", { id: "history-headlines", class: "stack" }),
      download: html("a", { class: "button", download: true }, "Download for Excel"),
    };
    for (const name in PANELS) parts[name] = html("section", { id: `history-${name}`, class: "panel", hidden: true });
    const chooser = periodChooser(wanted.period, (period) => choose({ period, blocks: 0, changes: 0 }), () => clock);
    const heading = html("div", { class: "heading" }, html("h2", {}, "Look back"), parts.span, parts.download);
    const top = html("section", { id: "history-top", class: "panel stack" }, heading, chooser, parts.fault, parts.headlines);
    fill(root, top, Object.keys(PANELS).map((name) => parts[name]));
    addEventListener("hashchange", () => clock && !root.hidden && loadIn(0));
  },

  draw(_, newClock) {
    clock = newClock;
    if (!timer) loadIn(askedAt + REFRESH_MS - performance.now());
  },
};

function choose(changes) {
  wanted = { ...wanted, ...changes };
  root.ariaBusy = "true";
  if (clock) load();
}

function loadIn(milliseconds) {
  clearTimeout(timer);
  timer = setTimeout(load, Math.max(0, milliseconds));
}

async function load() {
  clearTimeout(timer);
  timer = null;
  if (root.hidden) return;
  const { period, blocks, changes, ...filters } = wanted;
  const flags = Object.entries(filters).filter(([, isOn]) => isOn);
  const query = new URLSearchParams({ ...period, blocks, changes, ...Object.fromEntries(flags) });
  const number = ++requests;
  askedAt = performance.now();
  parts.download.href = `history.xlsx?${new URLSearchParams(period)}`;
  const isBackwards = period.to && period.from > period.to;
  const answer = isBackwards ? { error: "the last day is before the first" } : await ask(`history/period.json?${query}`);
  if (number === requests) show(answer);
}

function show(answer) {
  const { review, error, again } = answer;
  // After a passing failure the figures stay, unless they are of another period than is now asked for.
  const isStale = !review && (root.ariaBusy === "true" || !again);
  root.ariaBusy = null;
  parts.fault.className = "reading" in answer ? "note" : "fault";
  update(parts.fault, error && sentence(error));
  if (again) loadIn(RETRY_MS);
  if (review || isStale) for (const name in parts) parts[name].hidden = isStale && name !== "fault";
  if (!review) return;
  update(parts.span, review.start !== review.end && `${when(review.start, clock)} – ${when(review.end, clock)}`);
  update(parts.headlines, headlines(review));
  for (const [name, panel] of Object.entries(PANELS)) update(parts[name], panel(answer, { wanted, choose, clock }));
}

// One block's history, from its order to its completion.

import { fill, html, update, withIds } from "../shared/dom.js";
import { sentence } from "../shared/words.js";
import { ask, when } from "./fetching.js";

const REFRESH_MS = 3000;

/** By element: the block that it shows, and whether an answer is awaited or a new one wanted. */
const showings = new WeakMap();

/** It may be called at each new picture. The agent is asked no more often than every few seconds. */
export function showBlockHistory(element, id, clock) {
  let showing = showings.get(element);
  if (showing?.id !== id) {
    showings.set(element, (showing = { id }));
    fill(element, html("p", { class: "faint" }, "Looking it up…"));
  }
  Object.assign(showing, { clock, isWanted: true });
  if (!showing.isBusy) follow(element, showing);
}

async function follow(element, showing) {
  showing.isBusy = true;
  while (showing.isWanted && showings.get(element) === showing) {
    showing.isWanted = false;
    const answer = await ask(`history/block.json?${new URLSearchParams({ id: showing.id })}`);
    if (showings.get(element) === showing) update(element, timeline(answer, showing.clock));
    await new Promise((resolve) => setTimeout(resolve, REFRESH_MS));
    showing.isWanted ||= answer.again && element.checkVisibility();
  }
  showing.isBusy = false;
}

function timeline({ steps, error }, clock) {
  if (!steps?.length) return html("p", { class: "faint" }, error ? sentence(error) : "Nothing is recorded of this block.");
  const item = ({ time, kind, text, who }) =>
    html(
      "li",
      { class: `step-${kind}` },
      html("time", { datetime: time }, time ? when(time, clock) : "Time not known"),
      html("p", {}, withIds(text), who && html("small", {}, html("bdi", {}, who))),
    );
  return html("ol", { class: "history-steps" }, steps.map(item));
}

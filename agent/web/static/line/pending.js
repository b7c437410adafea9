// Orders and commands that wait for the next reschedule.

import { byId, fill, html } from "../shared/dom.js";
import { chips } from "../shared/marks.js";
import { sentenceCase } from "../shared/words.js";

const MOST_SHOWN = 3;
const NAMES = { plan: "Planned work", drift: "The line has slipped", choose: "Choice of plan", undo: "Change undone" };

export function showPending({ pending, stations }, clock) {
  const first = stations[0].block;
  const trigger = first === null ? "being planned now" : ["until ", html("bdi", {}, first), " leaves station 1"];
  const rest = pending.length - MOST_SHOWN;
  byId("pending").hidden = !pending.length;
  fill(
    byId("pending"),
    html("div", { class: "heading" }, html("h2", {}, "Pending"), html("p", {}, trigger)),
    pending.slice(0, MOST_SHOWN).map((change) => entry(change, clock)),
    rest > 0 && html("small", {}, `and ${rest} more`),
  );
}

function entry({ reason, id, since, blocks }, clock) {
  return html(
    "p",
    { class: "chips" },
    html("b", {}, NAMES[reason] ?? sentenceCase(reason)),
    html("bdi", {}, id),
    chips(blocks, 5, (block) => [block]),
    html("small", {}, `since ${clock.brief(since)}`),
  );
}

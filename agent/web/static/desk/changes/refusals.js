// The agent's refusals in a planner's words. The agent names fields as a program sends them.

import { html, withIds } from "../../shared/dom.js";
import { sentence } from "../../shared/words.js";

const FIELDS = {
  times: "times",
  due: "due date",
  release: "release",
  repair: "repair time",
  after: "after",
  pin: "pin",
  follows: "follows",
  kind: "kind",
  id: "id",
};

export function describeRefusal({ status, faults }, payload, action) {
  const isCertain = status >= 400 && status < 500;
  const title = status === 409 ? "Nothing was changed." : isCertain ? "This cannot be done." : "There was no answer.";
  const lines = faults.map(([field, cause]) =>
    html("p", {}, withIds(sentence([placeOf(field, payload), cause].filter(Boolean).join(": ")))),
  );
  return html("div", { class: "fault", role: "alert" }, html("b", {}, title), lines, action);
}

/** `blocks[2].times[0]` becomes "block H7, time at station 1". */
function placeOf(field, payload) {
  const [, index, name, part] = field.match(/^(?:blocks\[(\d+)\]\.?)?(\w*)(?:\[(\d+)\])?/);
  const block = index && `block ${payload.blocks[index].id}`;
  return [block, name === "times" && part ? `time at station ${+part + 1}` : FIELDS[name]].filter(Boolean).join(", ");
}

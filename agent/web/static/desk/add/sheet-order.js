// What is to be done with a sheet's blocks.

import { html } from "../../shared/dom.js";
import { input, submitting, tickBox } from "../../shared/forms.js";
import { latest } from "../../shared/latest.js";
import { count } from "../../shared/words.js";
import { changePlan } from "../changes/undo.js";

const USES = {
  add: ["Add to the plan", "The blocks join those that wait."],
  replace: ["Replace the planned work", "New blocks are added, changed ones updated, and missing ones dropped."],
  urgent: ["Add as urgent", "The agent fits them in as soon as their dates need."],
};
const HIDDEN_ROWS =
  "The sheet has hidden rows, whose blocks would be dropped. Under “Read it another way”, say whether to read or skip them.";

export function sheetOrderForm(name, reading, onDone) {
  const likeliest = likeliestUse(reading);
  const radios = Object.keys(USES).map((use) =>
    input({ type: "radio", name: "use", value: use, checked: use === likeliest }),
  );
  const keepOrder = input({ type: "checkbox", checked: reading.is_saved_plan });
  const use = () => radios.find((radio) => radio.checked).value;

  async function onSubmit() {
    if (await changePlan(changeFor(use(), name, reading, keepOrder.checked))) onDone();
  }

  return html(
    "form",
    { class: "stack", onsubmit: submitting(onSubmit), onchange: () => (keepOrder.disabled = use() === "urgent") },
    html(
      "fieldset",
      {},
      html("legend", {}, "What to do with them"),
      radios.map((radio) => tickBox(radio, ...USES[radio.value])),
    ),
    tickBox(keepOrder, "Keep the sheet's order", "Otherwise the agent finds a new sequence for all that waits."),
    html("div", { class: "buttons" }, html("button", { class: "primary" }, "Show the effect")),
  );
}

/** A sheet that names blocks which the agent has already can only be a new edition of the plan. */
function likeliestUse({ blocks, is_saved_plan }) {
  const known = new Set(latest.picture.rows.map((row) => row.id));
  return is_saved_plan || blocks.some((block) => known.has(block.id) && !block.rework) ? "replace" : "add";
}

function changeFor(use, name, { blocks, hides_blocks }, keep_order) {
  if (use === "replace") {
    const request = () =>
      hides_blocks ? { hint: HIDDEN_ROWS } : { topic: "orders/plan", payload: { blocks, keep_order, replace: true } };
    return {
      title: `Replace the planned work with ${name}`,
      request,
      confirm: "Replace",
      done: `Replaced the planned work with ${name}.`,
    };
  }
  const what = `${count(blocks.length, use === "urgent" ? "urgent block" : "block")} from ${name}`;
  const request = () =>
    use === "urgent"
      ? { topic: "orders/urgent", payload: { blocks } }
      : { topic: "orders/plan", payload: { blocks, keep_order } };
  return { title: `Add ${what}`, request, confirm: "Add to the plan", done: `Added ${what}.` };
}

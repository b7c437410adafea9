// Doubts, each with the buttons that settle it in one step.

import { html, withIds } from "../../shared/dom.js";
import { button } from "../../shared/forms.js";
import { capitalised, sentence } from "../../shared/words.js";
import { newId, send } from "../api.js";
import { openBlock } from "../block-dialog.js";
import { showToast } from "../changes/toast.js";
import { canChange } from "../session.js";
import { requirePlanner } from "../sign-in.js";

const GATEWAY_FAULTS = ["stale", "not_written"];

export function doubtList({ doubts, positions }, clock) {
  if (!doubts.length) return html("p", { class: "good" }, "✓ There are no doubts about the line.");
  const entry = (doubt) =>
    html(
      "li",
      { "data-key": doubt.text },
      html(
        "p",
        {},
        withIds(doubt.text),
        html("small", {}, `Since ${clock.brief(Date.parse(doubt.since) / 1000)}. Look at the line before you answer.`),
      ),
      canChange() ? remedyButtons(doubt, positions) : html("code", {}, doubt.command),
    );
  return html("ul", { class: "entries doubts" }, doubts.map(entry));
}

/** The agent refuses an answer if a block has moved since the blocks had these `positions`. */
export function remedyButtons({ kind, block, remedies }, positions) {
  // A gateway's fault is not settled by a word on the line, so its remedy wants a closer look.
  if (GATEWAY_FAULTS.includes(kind)) {
    if (block)
      return html(
        "span",
        { class: "buttons" },
        button("Open the block", () => openBlock(block)),
      );
    return html(
      "a",
      { href: "#correct", class: "not-on-wall" },
      "If blocks move meanwhile, state what is on each station.",
    );
  }
  const remedyButton = (remedy) => {
    const words = capitalised(remedy.label.replace(/^If (?=the)/, "").replace(/^If /, "block "));
    return button(words, ({ currentTarget }) => settle(remedy, positions, currentTarget), { "data-key": words });
  };
  return html("span", { class: "buttons" }, remedies.map(remedyButton));
}

async function settle({ topic, fields }, positions, pressed) {
  if (!(await requirePlanner())) return;
  pressed.disabled = true;
  try {
    await send(topic, { id: newId(topic), ...fields }, { positions });
    showToast("The line is corrected.");
  } catch (refusal) {
    pressed.disabled = false;
    showToast(`The doubt still stands. ${sentence(refusal.faults[0][1])}`, null, { isFault: true });
  }
}

// Changes to the plan, which can be taken back.

import { button } from "../../shared/forms.js";
import { count, someOf } from "../../shared/words.js";
import { review } from "./review.js";

const DEEDS = {
  urgent_order: (blocks) => `added ${blocks} as urgent`,
  plan: (blocks) => `sent planned work${blocks && `: ${blocks}`}`,
  cancel: (blocks) => `cancelled ${blocks}`,
  update: (blocks) => `changed ${blocks}`,
  pin: (blocks) => `pinned ${blocks}`,
  unpin: (blocks) => `unpinned ${blocks}`,
  move: (blocks) => `moved ${blocks}`,
  choose: () => "switched to an alternative",
  reschedule: () => "asked for a new plan",
};

/** As `review`, and the word that it is done comes with a button to undo it. */
export function changePlan(change) {
  return review({ ...change, afterwards: (id) => button("Undo", () => undo(id, change.done)) });
}

export function undo(id, words) {
  return review({
    title: "Undo the last change",
    fields: words,
    confirm: "Undo it",
    done: "The change is undone.",
    request: () => ({ topic: "commands/undo", payload: { request: id } }),
  });
}

export function describeChange({ reason, blocks, block_count, by }) {
  const named = block_count > blocks.length ? count(block_count, "block") : someOf(blocks);
  return `${by || "Somebody"} ${DEEDS[reason]?.(named) ?? "changed the plan"}.`;
}

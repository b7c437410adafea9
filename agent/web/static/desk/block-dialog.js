// All that is known of one block, and what can be done to it.

import { showBlockHistory } from "../history/block-history.js";
import { openDialog } from "../shared/dialog.js";
import { html, update } from "../shared/dom.js";
import { button } from "../shared/forms.js";
import { isWaiting, latest, watch } from "../shared/latest.js";
import { takeOff } from "./correct/removal.js";
import { cancel, changeDates, move, togglePin, toggleUrgent } from "./plan/actions.js";
import { describeBlock } from "./plan/block-facts.js";
import { canChange } from "./session.js";

export function openBlock(id) {
  const [facts, buttons] = [html("div", { class: "stack" }), html("div", { class: "buttons block-actions" })];
  const history = html("div", {});

  function draw(picture, clock) {
    const row = picture.rows.findLast((each) => each.id === id);
    const act = ([label, action, kind]) => button(label, () => goOnTo(action, row), { class: kind });
    update(
      facts,
      row
        ? describeBlock(row, picture, clock)
        : html("p", { class: "faint" }, "It is not waiting, on the line or lately built."),
    );
    showBlockHistory(history, id, clock);
    update(buttons, row && canChange() && actionsFor(row).map(act));
  }

  function goOnTo(action, row) {
    dialog.close();
    action(row);
  }

  draw(latest.picture, latest.clock);
  const body = html("div", { class: "stack" }, facts, html("h3", {}, "History"), history);
  const dialog = openDialog({ title: `Block ${id}`, body, buttons, onClose: watch(draw) });
}

function actionsFor(row) {
  if (row.place === "on_line") return [["Take off the line", takeOff]];
  if (!isWaiting(row)) return [];
  return [
    ["Move", move],
    [row.pinned ? "Unpin" : "Pin", togglePin],
    [row.urgent ? "Mark not urgent" : "Mark urgent", toggleUrgent],
    ["Change dates", changeDates],
    ["Cancel block", cancel, "danger"],
  ];
}

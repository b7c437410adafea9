// The plan as a table, in which a planner finds blocks and changes them.

import { html, update, withIds } from "../../shared/dom.js";
import { button, panel } from "../../shared/forms.js";
import { count } from "../../shared/words.js";
import { describeChange, undo } from "../changes/undo.js";
import { canChange } from "../session.js";
import { alternatives } from "./alternatives.js";
import { Finder } from "./finder.js";
import { Reordering } from "./reordering.js";
import { planTable } from "./table.js";

const HOW_TO_MOVE = "To move a block, drag its position, or select it and use the arrow keys and Enter.";

const table = html("table", { id: "plan-table", class: "table", "aria-label": "The blocks in their order" });
const howToMove = html("p", { id: "how-to-move", class: "faint" }, HOW_TO_MOVE);
const news = html("div", { id: "plan-news" });
const choices = html("div", {});
let finder, reordering;

export const planView = {
  name: "plan",
  title: "Plan",

  build(root, redraw) {
    [finder, reordering] = [new Finder(redraw), new Reordering(table, redraw)];
    const takeAway = html(
      "div",
      { class: "buttons" },
      html("a", { class: "button", href: "plan.xlsx", download: true }, "Download for Excel"),
      html("a", { class: "button", href: "#loading-list" }, "Loading list"),
    );
    const list = panel("Plan", null, finder.controls, news, table, finder.pager, howToMove, reordering.announcer);
    list.querySelector(".heading").append(takeAway);
    root.append(list, panel("Alternatives", null, choices));
  },

  draw(picture, clock) {
    howToMove.hidden = !canChange();
    update(choices, alternatives(picture, clock));
    if (reordering.isLifted) return;
    update(news, lastChange(picture), pendingNote(picture));
    update(table, planTable(finder.page(picture.rows), clock));
  },
};

function lastChange({ last_change: change }) {
  if (!change || !canChange()) return null;
  const words = describeChange(change);
  const action = button("Undo", () => undo(change.id, words));
  return html(
    "div",
    { class: "last-change", "data-key": "last" },
    html("p", {}, html("span", { class: "faint" }, "Last change: "), withIds(words)),
    action,
  );
}

function pendingNote({ pending, stations }) {
  if (!pending.length) return null;
  const first = stations[0].block;
  const when =
    first === null
      ? "The new plan is being made."
      : ["The new plan comes when block ", html("bdi", {}, first), " leaves station 1."];
  return html("p", { class: "pending-note" }, html("b", {}, `${count(pending.length, "change")} pending. `), when);
}

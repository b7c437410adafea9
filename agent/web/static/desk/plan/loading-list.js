// The blocks to load, in their order, as a list to print and tick off.

import { dueMoment, moment, tableHead } from "../../shared/cells.js";
import { html, idText, update } from "../../shared/dom.js";
import { button, select } from "../../shared/forms.js";
import { isWaiting } from "../../shared/latest.js";
import { URGENT } from "../../shared/marks.js";
import { count } from "../../shared/words.js";

const COLUMNS = [["No.", "number"], ["Block"], ["Load"], ["Due"], ["Remarks", "remarks"], ["Loaded", "tick-off"]];

const length = select([
  [25, "The next 25 blocks"],
  [100, "The next 100 blocks"],
  [Infinity, "All waiting blocks"],
]);
const sheet = html("section", { id: "loading-list", class: "panel stack" });

export const loadingListView = {
  name: "loading-list",

  build(root, redraw) {
    Object.assign(length, { ariaLabel: "Blocks to list", onchange: redraw });
    const back = html("a", { class: "button", href: "#plan" }, "‹ Plan");
    root.append(
      html(
        "div",
        { class: "buttons not-printed" },
        back,
        length,
        button("Print", () => print(), { class: "primary" }),
      ),
      sheet,
    );
  },

  draw({ line, plan, rows, hold, now }, clock) {
    const waiting = rows.filter(isWaiting);
    const listed = waiting.slice(0, +length.value);
    const facts = [
      plan && `Plan ${plan.version}`,
      `${listed.length} of ${count(waiting.length, "waiting block")}`,
      `as of ${clock.full(now)} ${clock.zone}`,
    ];
    update(
      sheet,
      html(
        "div",
        {},
        html("h2", {}, `Loading list, line ${line}`),
        html("p", { class: "faint" }, facts.filter(Boolean).join(" · ")),
      ),
      hold &&
        html(
          "p",
          { class: "note" },
          html("b", {}, "A change is pending. "),
          "This order may change when station 1 is next empty.",
        ),
      html(
        "table",
        { class: "table" },
        tableHead(COLUMNS),
        html(
          "tbody",
          {},
          listed.map((row) => listRow(row, clock)),
        ),
      ),
    );
  },
};

function listRow(row, clock) {
  return html(
    "tr",
    {},
    html("td", { class: "number" }, `${row.position}`),
    html("th", { scope: "row" }, idText(row.id)),
    html("td", {}, moment(row.load, clock)),
    html("td", {}, dueMoment(row.due?.[2], clock)),
    html("td", { class: "remarks" }, remarks(row, clock)),
    html("td", { class: "tick-off" }, html("i", {})),
  );
}

function remarks({ urgent, place, release, follows, kind, notes }, clock) {
  const parts = [
    urgent && `${URGENT} Urgent`,
    place === "unplanned" && "Not planned yet",
    release > clock.now && `Not before ${clock.full(release)}`,
    follows && `Directly after ${follows}`,
    kind,
    notes,
  ];
  return parts.filter(Boolean).join(" · ");
}

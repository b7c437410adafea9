// The rows of the plan's table.

import { chanceCell, dueMoment, moment, tableHead } from "../../shared/cells.js";
import { html, idText, svg } from "../../shared/dom.js";
import { button } from "../../shared/forms.js";
import { isWaiting } from "../../shared/latest.js";
import { badges, lateness, tags } from "../../shared/marks.js";
import { openBlock } from "../block-dialog.js";
import { canChange } from "../session.js";
import { whereabouts } from "./block-facts.js";

const COLUMNS = [
  ["Position", "place"],
  ["Block"],
  ["Load"],
  ["Finish", "not-on-phone"],
  ["Due"],
  ["Late", "number not-on-phone"],
  ["On time", "number"],
];

export function planTable(rows, clock) {
  return [
    tableHead(COLUMNS),
    html(
      "tbody",
      {},
      rows.map((row) => tableRow(row, clock)),
    ),
  ];
}

function tableRow(row, clock) {
  const name = button(idText(row.id), () => openBlock(row.id), { class: "name" });
  const where = !isWaiting(row) && html("span", { class: "tag" }, whereabouts(row));
  return html(
    "tr",
    {
      "data-key": `${row.place === "built"} ${row.id}`,
      "data-block": row.id,
      "data-position": row.position,
      class: row.place,
    },
    html("td", { class: "place" }, isWaiting(row) && (canChange() ? handle(row) : `${row.position}`)),
    html(
      "th",
      { scope: "row" },
      html("div", { class: "chips" }, name, where, badges({ ...row, at_risk: false }), tags(row)),
    ),
    html("td", {}, moment(row.load, clock)),
    html("td", { class: "not-on-phone" }, moment(row.completion?.[1], clock)),
    html("td", {}, dueMoment(row.due?.[2], clock)),
    html("td", { class: `number not-on-phone ${row.late_by ? "late" : ""}` }, lateness(row.late_by) || "–"),
    chanceCell(row),
  );
}

function handle({ id, position }) {
  const grip = svg(
    "svg",
    { viewBox: "0 0 10 16", "aria-hidden": "true" },
    svg("path", { d: "M2 3h0M8 3h0M2 8h0M8 8h0M2 13h0M8 13h0" }),
  );
  const words = { "aria-label": `Move block ${id} from position ${position}`, "aria-describedby": "how-to-move" };
  return html("button", { type: "button", class: "handle", ...words }, grip, `${position}`);
}

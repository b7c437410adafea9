// Parts of the tables that list blocks.

import { html } from "./dom.js";
import { onTime } from "./marks.js";

/** `columns` are pairs of a title and a class. */
export function tableHead(columns) {
  return html(
    "thead",
    {},
    html(
      "tr",
      {},
      columns.map(([title, kind]) => html("th", { scope: "col", class: kind }, title)),
    ),
  );
}

export const moment = (instant, clock) =>
  instant == null ? "–" : dayAndTime([clock.date(instant), clock.time(instant)]);

export const dueMoment = (instant, clock) =>
  instant == null ? "–" : dayAndTime(clock.deadline(instant, { withYear: true }));

/** In a narrow column the time goes below the day, and neither is broken. */
const dayAndTime = ([day, time]) => [
  html("span", { class: "whole" }, day),
  " ",
  html("span", { class: "whole" }, time),
];

export const chanceCell = (row) => html("td", { class: row.at_risk ? "number at_risk" : "number" }, onTime(row) || "–");

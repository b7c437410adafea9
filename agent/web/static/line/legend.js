// The key to the Gantt chart. It names buffers and pairs only on a line that has them.

import { html } from "../shared/dom.js";
import { GANTT_MARKS } from "../shared/gantt-marks.js";

const MARKS = [
  "done",
  "work",
  "blocked",
  "buffered",
  "down",
  "unreported",
  "spread",
  "probable",
  "due",
  "pause",
  "urgent",
  "late",
  "at_risk",
  "unknown",
];

export function legend({ buffers, rows }) {
  const marks = MARKS.filter((name) => name !== "buffered" || buffers.length);
  return [
    marks.map((name) => entry(name, GANTT_MARKS[name])),
    rows.some((row) => row.follows) && entry("tie", { words: "Pair" }),
  ];
}

function entry(name, { symbol, words }) {
  return html("li", {}, symbol ? html("b", { class: name }, symbol) : html("i", { class: `key ${name}` }), words);
}

// The marks of blocks and bars. The agent serves their definitions, which the report's chart uses too.

import { html } from "./dom.js";
import { GANTT_MARKS } from "./gantt-marks.js";

export const URGENT = GANTT_MARKS.urgent.symbol;
export const LATE = GANTT_MARKS.late.symbol;
export const UNKNOWN = GANTT_MARKS.unknown.symbol;

const LEGEND = ["done", "work", "blocked", "down", "unreported", "spread", "due", "pause", "urgent", "late", "unknown"];

export function legend() {
  return LEGEND.map((name) => {
    const { symbol, words } = GANTT_MARKS[name];
    const key = symbol ? html("b", { class: name }, symbol) : html("i", { class: `key ${name}` });
    return html("li", {}, key, words);
  });
}

export function badges(row) {
  const badge = (name) =>
    html("span", { class: `badge ${name}` }, `${GANTT_MARKS[name].symbol} ${GANTT_MARKS[name].words}`);
  return [row?.urgent && badge("urgent"), row?.late_by && badge("late"), row?.unknown && badge("unknown")];
}

/** As many blocks as a glance can take in. `describe` gives an entry's id and a remark on it. */
export function chips(entries, most, describe) {
  const chip = ([id, remark]) =>
    html("span", { class: "chip", title: id }, html("bdi", {}, id), remark && html("small", {}, remark));
  const rest = entries.length - most;
  return [entries.slice(0, most).map(describe).map(chip), rest > 0 && html("small", {}, `and ${rest} more`)];
}

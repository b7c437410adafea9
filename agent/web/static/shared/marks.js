// The marks of blocks and bars. The agent serves their definitions, which the report's chart uses too.

import { html } from "./dom.js";
import { GANTT_MARKS } from "./gantt-marks.js";

export const URGENT = GANTT_MARKS.urgent.symbol;
export const LATE = GANTT_MARKS.late.symbol;
export const AT_RISK = GANTT_MARKS.at_risk.symbol;
export const UNKNOWN = GANTT_MARKS.unknown.symbol;

const LEGEND = ["done", "work", "blocked", "down", "unreported", "spread", "probable", "due", "pause", "urgent", "late", "at_risk", "unknown"];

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
  const warning = row?.late_by ? badge("late") : row?.at_risk && badge("at_risk");
  return [row?.urgent && badge("urgent"), warning, row?.unknown && badge("unknown")];
}

/** As many blocks as a glance can take in. `describe` gives an entry's id, a remark and any hint. */
export function chips(entries, most, describe) {
  const chip = ([id, remark, hint]) =>
    html(
      "span",
      { class: "chip", title: hint ? `${id}: ${hint}` : id },
      html("bdi", {}, id),
      remark && html("small", {}, remark),
    );
  const rest = entries.length - most;
  return [entries.slice(0, most).map(describe).map(chip), rest > 0 && html("small", {}, `and ${rest} more`)];
}

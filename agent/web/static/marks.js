// Urgent and late blocks are told by a shape and a word as well as by a colour.

import { html } from "./dom.js";

export const URGENT = "◆";
export const LATE = "▲";

export function badges(row) {
  const badge = (kind, text) => html("span", { class: `badge ${kind}` }, text);
  return [
    row?.urgent && badge("urgent", `${URGENT} Urgent`),
    row?.late_by && badge("late", `${LATE} Late`),
    row?.unknown && badge("unknown", "? Unknown"),
  ];
}

/** As many blocks as a glance can take in. `describe` gives an entry's id and a remark on it. */
export function chips(entries, most, describe) {
  const chip = ([id, remark]) =>
    html("span", { class: "chip", title: id }, html("bdi", {}, id), remark && html("small", {}, remark));
  const rest = entries.length - most;
  return [entries.slice(0, most).map(describe).map(chip), rest > 0 && html("small", {}, `and ${rest} more`)];
}

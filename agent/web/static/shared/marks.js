// The marks of blocks and bars. The agent serves their definitions, which the report's chart uses too.

import { html, idText } from "./dom.js";
import { GANTT_MARKS } from "./gantt-marks.js";
import { chance, duration } from "./words.js";

export const URGENT = GANTT_MARKS.urgent.symbol;
export const LATE = GANTT_MARKS.late.symbol;
export const AT_RISK = GANTT_MARKS.at_risk.symbol;
export const UNKNOWN = GANTT_MARKS.unknown.symbol;

export function badges(row) {
  const badge = (name) =>
    html("span", { class: `badge ${name}` }, `${GANTT_MARKS[name].symbol} ${GANTT_MARKS[name].words}`);
  const warning = row?.late_by ? badge("late") : row?.at_risk && badge("at_risk");
  return [row?.urgent && badge("urgent"), warning, row?.unknown && badge("unknown")];
}

/** What a planner needs to know of a block besides its badges. */
export function tags({ pinned, pin, position, follows, kind, place }) {
  const tag = (...words) => html("span", { class: "tag" }, words);
  return [
    pinned && tag(pin === position ? "Pinned" : `Pinned at ${pin}`),
    follows && tag("Follows ", html("bdi", {}, follows)),
    kind && tag(html("bdi", {}, kind)),
    place === "unplanned" && tag("Not planned yet"),
  ];
}

export const lateness = (minutes) => minutes > 0 && `${LATE} ${duration(minutes)}`;

/** A block's chance of being on time, with the mark of one at risk. It is empty for a block with no date. */
export function onTime({ chance: share, at_risk }) {
  if (typeof share !== "number") return "";
  return at_risk ? `${AT_RISK} ${chance(share)}` : chance(share);
}

/** As many blocks as a glance can take in. `describe` gives an entry's id, a remark and any hint. */
export function chips(entries, most, describe) {
  const chip = ([id, remark, hint]) =>
    html(
      "span",
      { class: "chip", title: hint ? `${id}: ${hint}` : id },
      idText(id),
      remark && html("small", {}, remark),
    );
  const rest = entries.length - most;
  return [entries.slice(0, most).map(describe).map(chip), rest > 0 && html("small", {}, `and ${rest} more`)];
}

// What a change would do: to the whole plan, to the blocks that it names, and to the others.

import { chanceCell, dueMoment, moment, tableHead } from "../../shared/cells.js";
import { html, idText } from "../../shared/dom.js";
import { URGENT, lateness } from "../../shared/marks.js";
import { count, duration } from "../../shared/words.js";
import { describeDifferences } from "./differences.js";

const FEW = 4;
const ROWS_IN_SIGHT = 12;
const COLUMNS = [
  ["Block"],
  ["Position"],
  ["Load", "not-on-phone"],
  ["Finish"],
  ["Due", "not-on-phone"],
  ["Late", "number"],
  ["On time", "number"],
];

export function describeEffect({ effect, changes }, clock) {
  const { subjects, newly_late, no_longer_late, newly_at_risk, moved } = effect;
  const named = group(subjects.count === 1 ? "This block" : "These blocks", subjects, clock, { folded: false });
  const late =
    group("Would become late", newly_late, clock, { folded: false }) ??
    html("p", { class: "good" }, `✓ No ${named ? "other " : ""}block would become late.`);
  return [
    totals(effect, clock),
    changes && describeDifferences(changes),
    // A long list must not push the warning out of sight.
    subjects.count > FEW ? [late, named] : [named, late],
    group("Would come to be at risk", newly_at_risk, clock),
    group("Would no longer be late", no_longer_late, clock),
    group("Would also change places", moved, clock, { folded: true }),
    html("p", { class: "faint" }, [...caveats(effect)].join(" ")),
  ];
}

function totals({ before, after }, clock) {
  const tile = (name, value, growth, words) =>
    html(
      "p",
      { class: "tile" },
      html("small", {}, name),
      html("b", {}, value),
      html("span", { class: growth > 0 ? "late" : growth < 0 ? "good" : "faint" }, words),
    );
  const blocks = (name, key) => {
    const more = after[key] - before[key];
    return tile(name, `${after[key]}`, more, more ? `${Math.abs(more)} ${more > 0 ? "more" : "fewer"}` : "as now");
  };
  const later = before.done && after.done ? Math.round((after.done - before.done) / 60) : null;
  const shift = later === null ? "" : later ? `${duration(later)} ${later > 0 ? "later" : "sooner"}` : "as now";
  const end = tile("All done", after.done ? moment(after.done, clock) : "No work", later, shift);
  return html("div", { class: "tiles" }, end, blocks("Late", "late"), blocks("At risk", "at_risk"));
}

function group(title, { count: total, first }, clock, { folded = total > ROWS_IN_SIGHT } = {}) {
  if (!total) return null;
  const rows = first.map((shift) => row(shift, clock));
  const table = html("table", { class: "table", "aria-label": title }, tableHead(COLUMNS), html("tbody", {}, rows));
  const rest = total > first.length && html("small", {}, `and ${count(total - first.length, "more block")}`);
  const words = total > 1 ? `${title} (${total.toLocaleString("en")})` : title;
  if (folded) return html("details", {}, html("summary", {}, words), table, rest);
  return html("div", {}, html("h3", {}, words), table, rest);
}

function row({ id, before, after }, clock) {
  const name = html(
    "th",
    { scope: "row" },
    (after ?? before).urgent && html("span", { class: "urgent" }, `${URGENT} `),
    idText(id),
  );
  if (!after) {
    const words = html("td", { colspan: 4 }, before.position ? "Leaves the plan" : "Leaves the line");
    return html("tr", {}, name, words, html("td", { colspan: 2, class: "not-on-phone" }));
  }
  const was = (words) => html("small", { class: "was" }, words);
  const later = before && Math.round((after.done - before.done) / 60);
  return html(
    "tr",
    {},
    name,
    html(
      "td",
      {},
      place(after),
      after.pinned && ", pinned",
      !before ? was("new") : place(before) !== place(after) && was(`was ${place(before)}`),
    ),
    html("td", { class: "not-on-phone" }, moment(after.load, clock)),
    html("td", {}, moment(after.done, clock), later && was(`${duration(later)} ${later > 0 ? "later" : "sooner"}`)),
    html("td", { class: "not-on-phone" }, dueMoment(after.due, clock)),
    html("td", { class: after.late_by ? "number late" : "number" }, lateness(after.late_by) || "–"),
    chanceCell(after),
  );
}

const place = ({ position, station, in_buffer }) =>
  position ? `${position}` : `${in_buffer ? "before " : ""}station ${station}`;

function* caveats({ searched, others_pending, waits_for }) {
  if (waits_for) yield `The new plan comes when block ${waits_for} leaves station 1.`;
  if (others_pending) yield `These figures include ${count(others_pending, "change")} already pending.`;
  if (searched) yield "The agent searches again for that plan, so its order can differ a little from this one.";
}

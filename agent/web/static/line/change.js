// What the last reschedule changed, and why.

import { byId, fill, html } from "../shared/dom.js";
import { LATE, URGENT, chips } from "../shared/marks.js";
import { chance, duration, someOf } from "../shared/words.js";

const MOST_CHIPS = 4;

export function showChange({ plan, rows }, clock) {
  const made = plan && `plan ${plan.version}, ${clock.full(plan.made)}`;
  const urgent = new Set(rows.filter((row) => row.urgent).map((row) => row.id));
  fill(
    byId("change"),
    html("div", { class: "heading" }, html("h2", {}, "Last reschedule"), html("p", {}, made)),
    plan ? story(plan, urgent) : html("p", { class: "empty" }, "No plan yet."),
  );
}

function story({ explanation, requests }, urgent) {
  const { summary, added, moved, late, late_even_if_first, gain_over_simple_plan, at_risk, choice, notes } =
    explanation;
  const furthest = (entries) => [...entries].sort((a, b) => Math.abs(b.minutes) - Math.abs(a.minutes));
  const lateness = ({ id, minutes }) => [id, `${LATE} ${duration(minutes)}`];
  const alsoAtRisk = at_risk.filter(({ id }) => !late.some((each) => each.id === id));
  return [
    html("p", { class: "summary" }, summary),
    html(
      "dl",
      { class: "facts" },
      fact("Answers", someOf(requests, 3)),
      blocks("Added", added, (id) => [id, urgent.has(id) && URGENT]),
      blocks("Moved", furthest(moved), ({ id, minutes }) => [id, shift(minutes)]),
      blocks("Late", furthest(late), lateness),
      blocks("Late even if first", furthest(late_even_if_first), lateness),
      blocks(late.length ? "Also at risk" : "At risk", alsoAtRisk, ({ id, on_time_chance, why }) => [
        id,
        chance(on_time_chance),
        why,
      ]),
      fact("Against urgent first", gains(gain_over_simple_plan)),
    ),
    choice && html("p", { class: "choice" }, choice.summary),
    notes.map((note) => html("p", { class: "note" }, note)),
  ];
}

function fact(name, content) {
  return content && [html("dt", {}, name), html("dd", { class: "chips" }, content)];
}

function blocks(name, entries, describe) {
  return entries.length && fact(name, chips(entries, MOST_CHIPS, describe));
}

function shift(minutes) {
  return Math.abs(minutes) < 1 ? "same time" : `${minutes > 0 ? "+" : "−"}${duration(minutes)}`;
}

function gains({ makespan, aicd, aiss }) {
  const points = (name, gain) =>
    Math.abs(gain) >= 0.005 && `${name} ${gain > 0 ? "+" : "−"}${Math.round(Math.abs(gain) * 100)} points`;
  const work = Math.abs(makespan) >= 1 && `${duration(makespan)} ${makespan > 0 ? "shorter" : "longer"}`;
  return [work, points("due dates", aicd), points("starts kept", aiss)].filter(Boolean).join(", ");
}

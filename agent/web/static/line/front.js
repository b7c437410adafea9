// The Pareto front, with the chosen plan and the alternatives that a planner can switch to.

import { extent, scale, timeTicks } from "../shared/axis.js";
import { HOUR } from "../shared/clock.js";
import { byId, fill, html, rem, svg } from "../shared/dom.js";
import { count, percent, sentenceCase } from "../shared/words.js";

const SIGNS = { chosen: "★", fastest: "F", most_punctual: "P", least_change: "L" };

export function showFront({ plan }, clock) {
  byId("front").hidden = !plan;
  if (!plan) return;
  const choices = Object.entries({ chosen: plan.chosen, ...plan.alternatives });
  fill(byId("front-size"), `${count(plan.solve.front_size, "plan")} on the Pareto front`);
  fill(byId("choices"), table(choices, clock));
  fill(byId("front-plot"), plot(plan.front, choices, clock, byId("front-plot")));
}

function table(choices, clock) {
  const titles = ["Plan", "All done", "Due dates", "Starts kept"];
  const row = ([name, [end, aicd, aiss]]) =>
    html(
      "tr",
      { class: name },
      html("td", {}, html("span", { class: "sign" }, SIGNS[name]), sentenceCase(name)),
      [clock.full(end), percent(aicd), percent(aiss)].map((text) => html("td", {}, text)),
    );
  return [html("tr", {}, titles.map((title) => html("th", {}, title))), choices.map(row)];
}

function plot(front, choices, clock, { clientWidth: width, clientHeight: height }) {
  const unit = rem();
  const points = [...front, ...choices.map(([, point]) => point)];
  const range = (objective, least, spare) => extent(points.map((point) => point[objective]), least, spare);
  const [ends, shares] = [range(0, HOUR, 0.08), range(1, 0.04, 0.14)];
  const box = { left: 2.6 * unit, right: width, top: 1.3 * unit, bottom: height - 1.3 * unit };
  const x = scale(ends, [box.left, box.right]);
  const y = scale(shares, [box.bottom, box.top]);
  const lightness = scale(range(2, 0.01, 0), [80, 22]);
  const dot = ([end, aicd, aiss]) =>
    svg("circle", { class: "dot", cx: x(end), cy: y(aicd), r: 0.22 * unit, fill: `hsl(212,55%,${lightness(aiss)}%)` });
  return svg(
    "svg",
    { width, height, role: "img", "aria-label": "Plans by their end and their agreement with due dates" },
    svg("text", { y: 0.75 * unit }, "↑ Due dates met"),
    svg("text", { x: width, y: 0.75 * unit, "text-anchor": "end" }, "darker keeps more starts · all done →"),
    shareGrid(shares, y, box, unit),
    timeGrid(timeTicks(ends, width / (6 * unit), clock), x, box, unit),
    front.map(dot),
    markers(choices, x, y, unit),
  );
}

function shareGrid([low, high], y, box, unit) {
  const step = [1, 2, 5, 10, 20].find((each) => ((high - low) * 100) / each <= 5) ?? 25;
  const shares = Array.from({ length: 100 / step + 1 }, (_, index) => (index * step) / 100);
  return shares
    .filter((share) => low <= share && share <= high)
    .map((share) => [
      svg("line", { class: "grid", x1: box.left, x2: box.right, y1: y(share), y2: y(share) }),
      svg("text", { x: box.left - 4, y: y(share) + 0.25 * unit, "text-anchor": "end" }, percent(share)),
    ]);
}

function timeGrid(ticks, x, box, unit) {
  return ticks
    .filter(({ instant }) => x(instant) < box.right - 2 * unit)
    .map(({ instant, label }) => [
      svg("line", { class: "grid", x1: x(instant), x2: x(instant), y1: box.top, y2: box.bottom }),
      svg("text", { x: x(instant), y: box.bottom + unit, "text-anchor": "middle" }, label),
    ]);
}

/** Choices that would hide one another share a marker. */
function markers(choices, x, y, unit) {
  const groups = [];
  for (const [name, [end, aicd]] of choices) {
    const near = groups.find((group) => Math.hypot(group.x - x(end), group.y - y(aicd)) < 0.7 * unit);
    if (near) near.names.push(name);
    else groups.push({ x: x(end), y: y(aicd), names: [name] });
  }
  return groups.reverse().map((group) => marker(group, unit));
}

function marker({ x, y, names }, unit) {
  const [width, height] = [(0.6 + 0.65 * names.length) * unit, 1.25 * unit];
  return svg(
    "g",
    { class: `marker ${names[0]}`, transform: `translate(${x} ${y})` },
    svg("rect", { x: -width / 2, y: -height / 2, width, height, rx: height / 2 }),
    svg("text", { y: 0.27 * unit }, names.map((name) => SIGNS[name]).join("")),
  );
}

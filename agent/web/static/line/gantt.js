// The Gantt chart's frame: its dates, its pauses and now. The axis fits the blocks that are shown.

import { html, rem, svg } from "../shared/dom.js";
import { bars, captions, deadline, dueWindow, probable, spread } from "./gantt-row.js";
import { spacedTicks, timeline } from "./timeline.js";

// In rem.
const [AXIS, LEAST_ROW, MOST_ROW, RIGHT] = [2.4, 1.55, 2.2, 16.8];

export function rowsThatFit({ clientHeight }) {
  return Math.max(1, Math.floor((clientHeight / rem() - AXIS) / LEAST_ROW));
}

export function gantt(rows, picture, clock, { clientWidth: width, clientHeight: height }) {
  if (!rows.length) return html("p", { class: "empty" }, "No blocks yet. Send a plan to begin.");
  const frame = frameFor(rows, picture, width, height);
  const layer = (draw) =>
    rows.map((row, index) =>
      svg("g", { transform: `translate(0 ${frame.top + index * frame.row})` }, draw(row, frame, clock)),
    );
  const clipped = (...children) => svg("g", { "clip-path": "url(#plot)" }, children);
  return svg(
    "svg",
    { width, height, role: "img", "aria-label": "Gantt chart" },
    definitions(frame),
    layer(captions),
    clipped(layer(dueWindow)),
    dates(frame, clock),
    clipped(layer(bars), pauseBands(frame), layer(probable), layer(deadline), layer(spread)),
    nowLine(frame),
  );
}

function frameFor(rows, picture, width, height) {
  const unit = rem();
  const longestId = Math.max(...rows.map((row) => row.id.length));
  const left = Math.min(width / 5, (2.6 + 0.56 * Math.max(4, longestId)) * unit);
  const right = Math.max(left + unit, width - RIGHT * unit);
  const top = AXIS * unit;
  const row = Math.min(MOST_ROW * unit, (height - top) / rows.length);
  const box = { width, left, right, top, bottom: top + row * rows.length };
  return { unit, row, now: picture.now, ...box, ...timeline(rows, picture, [left, right]) };
}

function definitions({ left, right, top, bottom }) {
  const hatch = (id, angle) =>
    svg(
      "pattern",
      { id, width: 5, height: 5, patternUnits: "userSpaceOnUse", patternTransform: `rotate(${angle})` },
      svg("rect", { class: "ground", width: 5, height: 5 }),
      svg("rect", { class: "stripe", width: 2, height: 5 }),
    );
  const plot = svg("rect", { x: left, y: top, width: right - left, height: bottom - top });
  return svg("defs", {}, svg("clipPath", { id: "plot" }, plot), hatch("blocked", 45), hatch("down", -45));
}

function dates(frame, clock) {
  const { x, right, top, bottom, unit } = frame;
  const y = top - 0.4 * unit;
  const tick = ({ instant, label, midnight }) => [
    svg("line", { class: "grid", x1: x(instant), x2: x(instant), y1: top - 0.2 * unit, y2: bottom }),
    x(instant) < right - (midnight ? 3 : 1.5) * unit &&
      svg("text", { class: midnight ? "tick day" : "tick", x: x(instant), y }, label),
  ];
  return [
    spacedTicks(frame, 6.3 * unit, clock).map(tick),
    svg("text", { class: "title", x: right + 0.7 * unit, y }, "Finish"),
    svg("text", { class: "title end", x: frame.width - 4, y }, "On time"),
  ];
}

function pauseBands({ pauses, x, top, bottom }) {
  return pauses.map(([start, end]) =>
    svg("rect", { class: "pause", x: x(start), y: top, width: x(end) - x(start), height: bottom - top }),
  );
}

function nowLine({ span: [first, last], now, x, top, bottom, unit }) {
  if (now < first || now > last) return null;
  return svg(
    "g",
    { class: "now", transform: `translate(${x(now)} 0)` },
    svg("line", { y1: top - 0.25 * unit, y2: bottom }),
    svg("rect", { x: -1.2 * unit, width: 2.4 * unit, height: 1.1 * unit, rx: 3 }),
    svg("text", { y: 0.82 * unit }, "Now"),
  );
}

// The Gantt chart's frame: its dates, its pauses and now. The axis fits the blocks that are shown.

import { rem, svg } from "../shared/dom.js";
import { columnsFor, stackedColumns } from "./gantt-columns.js";
import { band, bars, captions, deadline, dueWindow, probable, spread, tie } from "./gantt-row.js";
import { spacedTicks, timeline } from "./timeline.js";

// In rem.
const [AXIS, LEAST_ROW, MOST_ROW] = [2.4, 1.55, 2.2];
// In a chart that is narrower than this, each block's words go above its bars, which then have the whole width.
const [STACKED_BELOW, CAPTION] = [38, 1.2];

const captionHeight = (width) => (width < STACKED_BELOW * rem() ? CAPTION : 0);

export function rowsThatFit({ clientWidth, clientHeight }) {
  return Math.max(1, Math.floor((clientHeight / rem() - AXIS) / (LEAST_ROW + captionHeight(clientWidth))));
}

export function gantt(rows, picture, clock, { clientWidth: width, clientHeight: height }) {
  const frame = frameFor(rows, picture, width, height);
  const layer = (draw) =>
    rows.map((row, index) =>
      svg(
        "g",
        { transform: `translate(0 ${frame.top + frame.caption + index * (frame.caption + frame.row)})` },
        draw(row, frame, clock, index),
      ),
    );
  const clipped = (...children) => svg("g", { "clip-path": "url(#plot)" }, children);
  return svg(
    "svg",
    { width, height, role: "img", "aria-label": "Gantt chart. The Plan view has the same blocks as a table" },
    definitions(frame),
    layer(band),
    clipped(layer(dueWindow)),
    dates(frame, clock),
    clipped(layer(bars), pauseBands(frame), layer(probable), layer(deadline), layer(spread)),
    nowLine(frame),
    layer(captions),
    layer((row, _, __, index) => tie(row, rows[index - 1], frame)),
  );
}

function frameFor(rows, picture, width, height) {
  const unit = rem();
  const [top, caption] = [AXIS * unit, captionHeight(width) * unit];
  const across = caption
    ? stackedColumns(width, unit)
    : columnsFor(Math.max(...rows.map((row) => row.id.length)), width, unit);
  const row = Math.min(MOST_ROW * unit, (height - top) / rows.length - caption);
  const box = { width, top, bottom: top + (caption + row) * rows.length, ...across };
  return { unit, row, caption, now: picture.now, ...box, ...timeline(rows, picture, [box.left, box.right]) };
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
    x(instant) < right - (midnight ? 2.6 : 1.5) * unit &&
      x(instant) > 2.6 * unit &&
      svg("text", { class: midnight ? "tick day" : "tick", x: x(instant), y }, label),
  ];
  return [
    spacedTicks(frame, (frame.caption ? 5.6 : 6.3) * unit, clock).map(tick),
    !frame.caption &&
      frame.columns.map(({ title, x, isNumber }) =>
        svg("text", { class: isNumber ? "title end" : "title", x, y }, title),
      ),
  ];
}

function pauseBands({ pauses, x, top, bottom }) {
  return pauses.map(([start, end]) =>
    svg("rect", { class: "pause", x: x(start), y: top, width: x(end) - x(start), height: bottom - top }),
  );
}

/** Where words lie across the chart, the line breaks off for them. */
function nowLine({ span: [first, last], now, x, top, bottom, unit, caption, row }) {
  if (now < first || now > last) return null;
  const shift = Math.max(0, 1.2 * unit - x(now));
  return svg(
    "g",
    { class: "now", transform: `translate(${x(now)} 0)` },
    svg("line", {
      y1: caption ? top + caption : top - 0.25 * unit,
      y2: bottom,
      "stroke-dasharray": caption && `${row} ${caption}`,
    }),
    svg("rect", { x: shift - 1.2 * unit, width: 2.4 * unit, height: 1.1 * unit, rx: 3 }),
    svg("text", { x: shift, y: 0.82 * unit }, "Now"),
  );
}

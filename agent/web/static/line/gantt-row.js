// One block in the Gantt chart, in the layers that the frame stacks.

import { html, svg } from "../shared/dom.js";
import { UNKNOWN, URGENT } from "../shared/marks.js";

const DOINGS = {
  work: "Work at",
  blocked: "Blocked at",
  buffered: "In the buffer before",
  down: "Repair of",
  unreported: "No reports up to",
};

export function band({ place, urgent }, { width, caption, row: height }) {
  const rectangle = svg("rect", { class: "band", y: -caption, width, height: caption + height });
  return svg("g", { class: `lane ${place}${urgent ? " is-urgent" : ""}` }, rectangle);
}

export function captions(row, { unit, nameWidth, columns, caption, row: barHeight }, clock) {
  const [top, height] = caption ? [-0.9 * caption, caption] : [0, barHeight];
  const y = top + height / 2 + 0.3 * unit;
  const sign = row.urgent
    ? html("b", { class: "urgent" }, URGENT)
    : html("b", { class: "unknown" }, row.unknown && UNKNOWN);
  const about = [row.id, row.kind, row.follows && `follows ${row.follows}`].filter(Boolean).join(", ");
  const name = html("div", { class: "name", title: about }, sign, html("bdi", {}, row.id));
  return svg(
    "g",
    { class: `row ${row.place}`, "data-block": row.id },
    // HTML, because SVG text cannot end in an ellipsis.
    svg("foreignObject", { y: top, width: nameWidth, height }, name),
    columns.map(({ kind, text, x }) => svg("text", { class: kind(row), x, y }, text(row, clock))),
  );
}

/** A bracket that ties a block to the row above, if it follows that one. */
export function tie(row, above, { left, unit, caption, row: height }) {
  if (!row.follows || row.follows !== above?.id) return null;
  const [x, middle] = caption ? [0.1 * unit, -0.4 * caption] : [left - 0.5 * unit, height / 2];
  return svg("path", { class: "tie", d: `M${x} ${middle}h${0.3 * unit}v${-height - caption}h${-0.3 * unit}` });
}

export function dueWindow({ due }, { x, row: height }, clock) {
  if (!due) return null;
  // A window with no early side is open to the left.
  const [earliest, from, by, latest] = due.map((corner) => x(corner ?? -Infinity));
  const points = [earliest, height - 1, from, 1.5, by, 1.5, latest, height - 1].join(" ");
  return svg("polygon", { class: "due", points }, svg("title", {}, `Wanted by ${clock.full(due[2])}`));
}

/** Drawn over the bars, which hide most of a late block's window. */
export function deadline({ due }, { x, row: height }) {
  return due && svg("line", { class: "deadline", x1: x(due[2]), x2: x(due[2]), y1: 1, y2: height - 1 });
}

export function bars(row, frame, clock) {
  return svg(
    "g",
    { class: `bars ${row.place}` },
    row.bars.map((each) => bar(each, frame, clock)),
  );
}

function bar([kind, station, start, end], { x, unit, now, row: height }, clock) {
  const width = x(end) - x(start);
  const tense = end <= now ? "past" : "forecast";
  const title = `${DOINGS[kind]} station ${station}, ${clock.full(start)} to ${clock.full(end)}`;
  const numbered = kind === "work" && width > 0.62 * unit * `${station}`.length;
  return svg(
    "g",
    { class: `bar ${kind} ${tense}` },
    svg("title", {}, title),
    svg("rect", { x: x(start), y: 0.16 * height, width, height: 0.56 * height }),
    numbered && svg("text", { x: x(start) + width / 2, y: 0.44 * height + 0.24 * unit }, `${station}`),
  );
}

export function probable({ p10_p90: span }, { x, row: height }, clock) {
  if (!span) return null;
  const box = { x: x(span[0]), y: 0.76 * height, width: Math.max(2, x(span[1]) - x(span[0])), height: 0.16 * height };
  const title = svg("title", {}, `8 times in 10 it finishes between ${clock.full(span[0])} and ${clock.full(span[1])}`);
  return svg("rect", { class: "probable", ...box }, title);
}

export function spread({ completion, late_by }, { x, row: height }, clock) {
  if (!completion || completion[0] === completion[2]) return null;
  const [low, , high] = completion;
  const [top, middle, bottom] = [0.72 * height, 0.84 * height, 0.96 * height];
  const d = `M${x(low)} ${top}V${bottom}M${x(high)} ${top}V${bottom}M${x(low)} ${middle}H${x(high)}`;
  const title = svg("title", {}, `Finishes between ${clock.full(low)} and ${clock.full(high)}`);
  return svg("path", { class: late_by ? "spread overdue" : "spread", d }, title);
}

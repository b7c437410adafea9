// Every block in one strip, so that trouble on another page of the chart is still in sight.

import { svg } from "../shared/dom.js";
import { AT_RISK, LATE, URGENT } from "../shared/marks.js";

const SIGN_WIDTH = 9; // pixels

export function overview(rows, first, last, { clientWidth: width, clientHeight: height }) {
  const step = (width - 2) / rows.length;
  const left = (index) => 1 + index * step;
  const gap = step > 4 ? 1 : 0;
  const cell = ({ place, from, to }) =>
    svg("rect", { class: place, x: left(from) + gap / 2, y: 3, width: (to - from) * step - gap, height: height - 6 });
  const sign = (kind, text, index, level) =>
    svg("text", { class: kind, x: left(index + 0.5), y: level * height }, text);
  const signs = ({ urgent, late_by, at_risk, index }) => [
    urgent && sign("urgent", URGENT, index, late_by || at_risk ? 0.45 : 0.65),
    late_by && sign("late", LATE, index, urgent ? 0.85 : 0.65),
    !late_by && at_risk && sign("at_risk", AT_RISK, index, urgent ? 0.85 : 0.65),
  ];
  return svg(
    "svg",
    { width, height, role: "img", "aria-label": "All blocks in order" },
    cells(rows, gap > 0).map(cell),
    troubles(rows, Math.ceil(SIGN_WIDTH / step)).map(signs),
    svg("rect", { class: "window", x: left(first), y: 1, width: (last - first) * step, height: height - 2, rx: 3 }),
  );
}

/** Blocks that are too narrow to tell apart share a cell. */
function cells(rows, oneEach) {
  const found = [];
  rows.forEach(({ place }, index) => {
    if (!oneEach && found.at(-1)?.place === place) found.at(-1).to++;
    else found.push({ place, from: index, to: index + 1 });
  });
  return found;
}

/** Blocks whose signs would cover one another share them, `size` to a group. */
function troubles(rows, size) {
  return Array.from({ length: Math.ceil(rows.length / size) }, (_, number) => {
    const group = rows.slice(number * size, (number + 1) * size);
    const any = (name) => group.some((row) => row[name]);
    return {
      urgent: any("urgent"),
      late_by: any("late_by"),
      at_risk: any("at_risk"),
      index: number * size + (group.length - 1) / 2,
    };
  });
}

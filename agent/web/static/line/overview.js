// Every block in one strip, so that trouble on another page of the chart is still in sight.

import { svg } from "../shared/dom.js";
import { AT_RISK, LATE, URGENT } from "../shared/marks.js";

export function overview(rows, first, last, { clientWidth: width, clientHeight: height }) {
  const step = (width - 2) / rows.length;
  const left = (index) => 1 + index * step;
  const gap = step > 4 ? 1 : 0;
  const cell = (row, index) =>
    svg("rect", { class: row.place, x: left(index) + gap / 2, y: 3, width: step - gap, height: height - 6 });
  const sign = (kind, text, index, level) =>
    svg("text", { class: kind, x: left(index + 0.5), y: level * height }, text);
  const signs = (row, index) => [
    row.urgent && sign("urgent", URGENT, index, row.late_by || row.at_risk ? 0.45 : 0.65),
    row.late_by && sign("late", LATE, index, row.urgent ? 0.85 : 0.65),
    !row.late_by && row.at_risk && sign("at_risk", AT_RISK, index, row.urgent ? 0.85 : 0.65),
  ];
  return svg(
    "svg",
    { width, height, role: "img", "aria-label": "All blocks in order" },
    rows.map(cell),
    rows.map(signs),
    svg("rect", { class: "window", x: left(first), y: 1, width: (last - first) * step, height: height - 2, rx: 3 }),
  );
}

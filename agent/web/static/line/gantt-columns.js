// The columns of figures beside the Gantt chart. A narrow screen has fewer, so that the bars keep their room.

import { lateness, onTime } from "../shared/marks.js";

// Widths are in rem.
const LEAST_PLOT = 30;
const GAP = 0.7;

const date = (title, kind, text) => ({ title, width: 8.1, kind: () => kind, text });
const LOAD = date("Load", "load", (row, clock) => row.load && clock.full(row.load));
const DUE = date("Due", "due-date", (row, clock) => row.due && clock.deadline(row.due[2]).join(" "));
const FINISH = date("Finish", "finish", (row, clock) => {
  if (row.place === "unplanned") return "not planned yet";
  return row.completion ? clock.full(row.completion[1]) : "not reported";
});
const REMARK = {
  title: "",
  width: 4.2,
  isNumber: true,
  kind: (row) => (row.late_by ? "remark late" : "remark"),
  text: (row) => lateness(row.late_by) || (row.pinned && "pinned"),
};
const CHANCE = {
  title: "On time",
  width: 3.9,
  isNumber: true,
  kind: (row) => (row.at_risk ? "chance at_risk" : "chance"),
  text: onTime,
};
const CHOICES = [
  [LOAD, FINISH, DUE, REMARK, CHANCE],
  [FINISH, REMARK, CHANCE],
  [REMARK, CHANCE],
];

/** The names, then the plot from `left` to `right`, then as many columns as leave it room. */
export function columnsFor(longestId, width, unit) {
  const left = Math.min(width / 5, (1.8 + 0.66 * Math.max(2, longestId)) * unit);
  const chosen =
    CHOICES.find((columns) => width - left - widthOf(columns, unit) >= LEAST_PLOT * unit) ?? CHOICES.at(-1);
  return { left, right: width - widthOf(chosen, unit), nameWidth: left - 4, columns: placed(chosen, width, unit) };
}

/** The names and the columns share a line, and the plot has one of its own. Two columns leave an id its room. */
export function stackedColumns(width, unit) {
  const finish = (row, clock) =>
    row.completion && row.place !== "unplanned" ? `finish ${clock.brief(row.completion[1])}` : FINISH.text(row, clock);
  const telling = (row) => (row.late_by || !onTime(row) ? REMARK : CHANCE);
  const outlook = { ...REMARK, kind: (row) => telling(row).kind(row), text: (row) => telling(row).text(row) };
  const chosen = [{ ...FINISH, width: 10.2, text: finish }, outlook];
  return {
    left: 0,
    right: width,
    nameWidth: Math.max(unit, width - widthOf(chosen, unit)),
    columns: placed(chosen, width, unit),
  };
}

const widthOf = (columns, unit) => columns.reduce((sum, column) => sum + column.width, GAP) * unit;

/** Each column with the `x` of its text. */
function placed(columns, width, unit) {
  let edge = width - widthOf(columns, unit) + GAP * unit;
  return columns.map((column) => {
    const start = edge;
    edge += column.width * unit;
    return { ...column, x: column.isNumber ? edge - 4 : start };
  });
}

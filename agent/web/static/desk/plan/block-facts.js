// One block's dates, chance, rules and way down the line.

import { dueMoment, moment, tableHead } from "../../shared/cells.js";
import { html } from "../../shared/dom.js";
import { minutesAsTyped } from "../../shared/forms.js";
import { badges, lateness, onTime, tags } from "../../shared/marks.js";
import { someOf, stationName } from "../../shared/words.js";

export function describeBlock(row, picture, clock) {
  return [
    html("p", { class: "chips" }, html("b", {}, whereabouts(row)), badges(row), tags(row)),
    headlines(row, clock),
    html("dl", { class: "facts block-facts" }, details(row, picture, clock)),
    passage(row, picture.stations, clock),
  ];
}

export function whereabouts({ place, position, station, in_buffer }) {
  if (place === "built") return "Built";
  if (in_buffer) return `In the buffer before station ${station}`;
  return place === "on_line" ? `On station ${station}` : `Waiting at position ${position}`;
}

function headlines(row, clock) {
  const tile = (name, value, remark) =>
    html("p", { class: "tile" }, html("small", {}, name), html("b", {}, value), remark);
  return html(
    "div",
    { class: "tiles" },
    tile(row.position ? "Load" : "Loaded", moment(row.load, clock)),
    tile(
      "Finish",
      moment(row.completion?.[1], clock),
      row.late_by && html("span", { class: "late" }, `${lateness(row.late_by)} late`),
    ),
    tile("Due", dueMoment(row.due?.[2], clock)),
    row.place !== "built" &&
      tile("Chance to be on time", html("span", { class: row.at_risk && "at_risk" }, onTime(row) || "–")),
  );
}

function details({ id, p10_p90, due, release, after, notes }, { rows }, clock) {
  const fact = (name, content) => content && [html("dt", {}, name), html("dd", {}, content)];
  const span = (from, to) => `${clock.full(from)} to ${clock.full(to)}`;
  return [
    fact("Finish 8 times in 10", p10_p90 && span(...p10_p90)),
    fact("Wanted", due?.[1] && span(due[1], due[2])),
    fact("Of no use after", due && due[3] > due[2] && clock.full(due[3])),
    fact("Release", release && clock.full(release)),
    fact("Enters after", after && someOf(after, 20)),
    fact(
      "Paired with",
      someOf(rows.filter((other) => other.follows === id).map((other) => `${other.id}, which follows it`)),
    ),
    fact("Notes", notes),
  ];
}

function passage({ bars, times }, stations, clock) {
  const stationRow = (station, index) => {
    const work = bars.filter(([kind, number]) => kind === "work" && number === station.number);
    return html(
      "tr",
      {},
      html("th", { scope: "row" }, stationName(station)),
      html("td", { class: "number" }, times[index] ? minutesAsTyped(times[index]) : "–"),
      [work[0]?.[2], work.at(-1)?.[3]].map((instant) => html("td", {}, moment(instant, clock))),
    );
  };
  const head = tableHead([["Station"], ["Minutes", "number"], ["Start"], ["Finish"]]);
  return html(
    "table",
    { class: "table passage", "aria-label": "Its way down the line" },
    head,
    html("tbody", {}, stations.map(stationRow)),
  );
}

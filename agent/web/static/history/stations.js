// What each station did with its time, and how its work compares with the estimates.

import { html } from "../shared/dom.js";
import { percent, sentenceCase } from "../shared/words.js";
import { deviation, heading } from "./parts.js";

const STATES = ["working", "down", "blocked", "idle", "unknown"];
const LEAST_REACH = 0.25;

const name = (station) => [html("small", {}, `${station.number} `), html("bdi", { class: "history-station", title: station.name }, sentenceCase(station.name))];

export function stationsPanel({ review }) {
  const decimals = review.working_minutes < 60000 ? 1 : 0;
  const hours = (minutes) => (minutes / 60).toLocaleString("en", { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
  const basis = `in hours, of ${hours(review.working_minutes)} ${review.has_calendar ? "working hours" : "hours on the clock"}`;
  const key = (state) => html("i", { class: `history-key is-${state}` });
  const cell = (state, minutes) => html("td", { class: minutes ? "number" : "number faint none" }, minutes ? [key(state), hours(minutes)] : "–");
  if (!review.working_minutes) return [heading("Stations"), html("p", { class: "empty" }, "No station has reported in this period’s working time.")];
  const states = STATES.filter((state) => state !== "unknown" || review.stations.some((each) => each.unknown_minutes));
  const column = (state) => html("th", { class: "number", scope: "col" }, key(state), sentenceCase(state));
  const row = (station) =>
    html(
      "tr",
      { "data-key": station.number },
      html("th", { scope: "row" }, name(station), station.number === review.bottleneck?.number && [" ", html("span", { class: "badge" }, review.bottleneck.sure ? "bottleneck" : "likely bottleneck")]),
      html("td", { class: "history-chart" }, shares(station, states)),
      states.map((state) => cell(state, station[`${state}_minutes`])),
    );
  return [
    heading("Stations", basis),
    html(
      "table",
      { class: "table" },
      html("thead", {}, html("tr", {}, html("th", { scope: "col" }, "Station"), html("th", { class: "history-chart", scope: "col" }, "Share of the time"), states.map(column))),
      html("tbody", {}, review.stations.map(row)),
    ),
    html("p", { class: "history-remark" }, "A blocked station holds a finished block that cannot move on.", states.includes("unknown") && " Time is unknown where the reports do not tell what the station did."),
  ];
}

function shares(station, states) {
  const part = (state) => {
    const share = station[`${state}_minutes`] / station.counted_minutes;
    const bar = html("i", { class: `is-${state}`, title: `${sentenceCase(state)}: ${percent(share)}`, "data-key": `${state} ${share}` }, share >= 0.14 && percent(share));
    bar.style.width = `${100 * share}%`;
    return share > 0 && bar;
  };
  return html("span", { class: "history-shares" }, states.map(part));
}

export function pacesPanel({ review: { stations } }) {
  const reach = Math.max(LEAST_REACH, ...stations.map((each) => Math.abs((each.time_ratio ?? 1) - 1)));
  const minutes = (value) => html("td", { class: "number" }, value === null ? "–" : Math.round(value).toLocaleString("en"));
  const row = (station) =>
    html(
      "tr",
      { "data-key": station.number },
      html("th", { scope: "row" }, name(station)),
      html("td", { class: "number history-extra" }, station.timed_blocks.toLocaleString("en")),
      minutes(station.estimated_minutes),
      minutes(station.actual_minutes),
      html("td", { class: "history-chart" }, deviation((station.time_ratio ?? 1) - 1, reach)),
      html("td", { class: "number" }, html("b", {}, signed(station.time_ratio))),
      html("td", { class: "number" }, signed(station.learned_time_ratio)),
    );
  const column = (label, kind = "number") => html("th", { class: kind, scope: "col" }, label);
  const columns = [column("Station", null), column("Blocks", "number history-extra"), column("Estimate"), column("Actual"), html("td", { class: "history-chart" }), column("Gap"), column("Learned")];
  return [
    heading("Times against estimates", "mean minutes of work on a block"),
    html("table", { class: "table" }, html("thead", {}, html("tr", {}, columns)), html("tbody", {}, stations.map(row))),
    html("p", { class: "history-remark" }, "Learned is the gap that forecasts allow for now, from each station’s latest blocks."),
  ];
}

function signed(ratio) {
  if (ratio === null) return "–";
  const points = Math.round(100 * ratio - 100);
  return `${points > 0 ? "+" : points < 0 ? "−" : ""}${Math.abs(points)}%`;
}

// The line from left to right: the block that goes next, then each station.

import { byId, fill, html, rem } from "../shared/dom.js";
import { badges } from "../shared/marks.js";
import { sentenceCase } from "../shared/words.js";

const LEAST_CARD = 13.2; // rem, with its gap
const STATES = {
  working: { ahead: "done", overdue: "due to finish" },
  blocked: { ahead: "moves", overdue: "ready to move" },
  down: { ahead: "back", overdue: "repair overdue" },
};

export function showStations(picture, clock) {
  const rows = new Map(picture.rows.map((row) => [row.id, row]));
  byId("stations").style.setProperty("--columns", columnsFor(picture.stations.length + 1));
  fill(
    byId("stations"),
    nextCard(picture, rows.get(picture.next), clock),
    picture.stations.map((station) => stationCard(station, rows.get(station.block), clock)),
  );
}

/** Cards that need several rows are shared evenly among them. */
function columnsFor(cards) {
  const most = Math.max(1, Math.floor(byId("stations").clientWidth / (LEAST_CARD * rem())));
  return Math.ceil(cards / Math.ceil(cards / most));
}

function nextCard({ hold }, row, clock) {
  const name = "Next block";
  if (hold) return card("next hold", name, "Hold", row, "load nothing yet");
  if (!row) return card("next idle", name, "None", row, "nothing waits");
  const [, , entry = clock.now] = row.bars[0] ?? [];
  return card("next", name, "Load", row, entry > clock.now + 1 ? `about ${clock.brief(entry)}` : "now");
}

function stationCard({ number, name, state, until, clock_suspect }, row, clock) {
  const words = STATES[state];
  const outlook = words && (until > clock.now + 1 ? `${words.ahead} ${clock.brief(until)}` : words.overdue);
  const title = `${number} ${sentenceCase(name)}`;
  const warning = clock_suspect && html("span", { class: "badge unknown" }, "Clock?");
  return card(`station ${state}`, title, sentenceCase(state), row, outlook, warning);
}

function card(kind, name, state, row, outlook, warning) {
  const id = row?.id ?? "–";
  const size = id.length > 12 ? "longest" : id.length > 6 ? "long" : "";
  return html(
    "li",
    { class: `card ${kind}` },
    html("h3", { title: name }, name),
    html("p", { class: "state" }, html("b", {}, state), html("span", {}, outlook)),
    html(
      "p",
      { class: "occupant" },
      html("bdi", { class: `block ${size}` }, id),
      html("span", { class: "badges" }, badges(row), warning),
    ),
  );
}

// The line from left to right: the block that goes next, then each station.

import { byId, fill, html, idText, rem } from "../shared/dom.js";
import { URGENT, badges } from "../shared/marks.js";
import { sentenceCase, stationName } from "../shared/words.js";

const LEAST_CARD = 11.6; // rem, with its gap
const BUFFER_CARD = 0.5; // of a station's
const MOST_BUFFERED_SHOWN = 3;
const STATES = {
  working: { ahead: "done", overdue: "due to finish" },
  blocked: { ahead: "moves", overdue: "ready to move" },
  down: { ahead: "back", overdue: "repair overdue" },
};

export function showStations(picture, clock) {
  const rows = new Map(picture.rows.map((row) => [row.id, row]));
  const cards = [nextCard(picture, rows.get(picture.next), clock)];
  for (const station of picture.stations) {
    cards.push(stationCard(station, rows.get(station.block), clock));
    const buffer = picture.buffers.find(({ after }) => after === station.number);
    if (buffer) cards.push(bufferCard(buffer, rows));
  }
  fill(byId("stations"), cards).style.gridTemplateColumns = columnsFor(cards);
}

/** In one row, buffers are narrow. Cards that need several rows are shared evenly among them. */
function columnsFor(cards) {
  const room = byId("stations").clientWidth / (LEAST_CARD * rem());
  const widths = cards.map((each) => (each.classList.contains("buffer") ? BUFFER_CARD : 1));
  if (widths.reduce((a, b) => a + b) <= room) return widths.map((width) => `minmax(0, ${width}fr)`).join(" ");
  const lines = Math.ceil(cards.length / Math.max(2, Math.floor(room)));
  return `repeat(${Math.ceil(cards.length / lines)}, minmax(0, 1fr))`;
}

function bufferCard({ after, places, blocks }, rows) {
  const block = (id) =>
    html("bdi", { title: id }, rows.get(id)?.urgent && html("span", { class: "urgent" }, `${URGENT} `), id);
  const shown = blocks.length > MOST_BUFFERED_SHOWN ? MOST_BUFFERED_SHOWN - 1 : blocks.length;
  return html(
    "li",
    { class: `card buffer ${blocks.length ? "" : "idle"}` },
    html("h3", {}, "Buffer", html("span", { class: "spoken" }, ` after station ${after}`)),
    html("p", { class: "state" }, html("b", {}, `${blocks.length} of ${places}`)),
    html(
      "p",
      { class: "queue" },
      blocks.slice(0, shown).map(block),
      blocks.length > shown && html("small", {}, `${blocks.length - shown} more`),
    ),
  );
}

function nextCard({ hold }, row, clock) {
  const name = "Next block";
  if (hold) return card("next hold", name, "Hold", row, "load nothing yet");
  if (!row) return card("next idle", name, "None", row, "nothing waits");
  const [, , entry = clock.now] = row.bars[0] ?? [];
  return card("next", name, "Load", row, entry > clock.now + 1 ? `about ${clock.brief(entry)}` : "now");
}

function stationCard({ number, name, state, until, clock_suspect, stale }, row, clock) {
  const words = STATES[state];
  const outlook = words && (until > clock.now + 1 ? `${words.ahead} ${clock.brief(until)}` : words.overdue);
  const title = stationName({ number, name });
  const warning = [clock_suspect && "Clock?", stale && "No data"].map(
    (words) => words && html("span", { class: "badge unknown" }, words),
  );
  return card(`station ${state}${stale ? " unheard" : ""}`, title, sentenceCase(state), row, outlook, warning);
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
      idText(id, { class: `block ${size}` }),
      html("span", { class: "badges" }, badges(row), warning),
    ),
  );
}

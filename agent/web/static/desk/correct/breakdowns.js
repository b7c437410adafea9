// Reporting that a station has stopped, or works again.

import { html } from "../../shared/dom.js";
import { button, field, input, minutesIn } from "../../shared/forms.js";
import { stationName } from "../../shared/words.js";
import { review } from "../changes/review.js";

const TOPIC = "commands/breakdown";

export function breakdowns({ stations }, clock) {
  const entry = (station) => {
    const action = (words, act) =>
      button(words, () => act(station), { "aria-label": `${words}: station ${station.number}` });
    const isDown = station.state === "down";
    const back =
      station.until > clock.now ? `Down until about ${clock.brief(station.until)}` : "Down, and the repair is overdue";
    return html(
      "li",
      {},
      html("p", {}, stationName(station), isDown && html("small", { class: "late" }, back)),
      html(
        "span",
        { class: "buttons" },
        isDown
          ? [action("New estimate", reportDown), action("Works again", reportUp)]
          : action("Report breakdown", reportDown),
      ),
    );
  };
  return html("ul", { class: "entries" }, stations.map(entry));
}

function reportDown(station) {
  const repair = input({ autofocus: true });
  return review({
    title: `Station ${stationName(station)} is down`,
    fields: field(
      "Working minutes until it runs again",
      repair,
      "One number, or low/likely/high. Leave it empty if nobody knows.",
    ),
    request: () => ({
      topic: TOPIC,
      payload: { station: station.number, repair: repair.value.trim() ? minutesIn(repair.value) : null },
    }),
    confirm: "Report the breakdown",
    done: `Station ${station.number} is reported down.`,
  });
}

function reportUp(station) {
  return review({
    title: `Station ${stationName(station)} works again`,
    request: () => ({ topic: TOPIC, payload: { station: station.number, over: true } }),
    confirm: "Report it working",
    done: `Station ${station.number} is reported working.`,
  });
}

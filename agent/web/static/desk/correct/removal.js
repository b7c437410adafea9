// Saying what became of a block that the agent has on the line.

import { html } from "../../shared/dom.js";
import { input, tickBox } from "../../shared/forms.js";
import { review } from "../changes/review.js";

const FATES = {
  waiting: ["It waits again", "It is planned again, to be built from the start."],
  built: ["It is built", "It counts as built."],
  scrap: ["It is scrapped", "It is forgotten, and its id can be ordered again."],
};

export function takeOff({ id }) {
  const radios = Object.keys(FATES).map((value) => input({ type: "radio", name: "fate", value }));

  function request() {
    const to = radios.find((radio) => radio.checked)?.value;
    return to ? { topic: "commands/remove", payload: { block: id, to } } : { hint: "Choose one to see the effect." };
  }

  return review({
    title: `Take block ${id} off the line`,
    fields: html(
      "fieldset",
      {},
      html("legend", {}, "What became of it"),
      radios.map((radio) => tickBox(radio, ...FATES[radio.value])),
    ),
    request,
    confirm: "Take it off",
    correctsLine: true,
    done: `Took block ${id} off the line.`,
  });
}

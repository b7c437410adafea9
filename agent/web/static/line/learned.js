// What the agent has learned about the line, and how well its forecasts have held.

import { byId, fill, html } from "../shared/dom.js";
import { sentenceCase } from "../shared/words.js";

export function showLearned({ learned }) {
  const heading = html("h2", {}, learned.enabled ? "Learned from the line" : "Assumed of the line");
  fill(
    byId("learned"),
    html("div", { class: "heading" }, heading),
    html("ul", {}, learned.summary.map((sentence) => html("li", {}, sentenceCase(sentence)))),
  );
}

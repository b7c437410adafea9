// What the panels have in common.

import { html } from "../shared/dom.js";

export const heading = (title, remark, ...controls) => html("div", { class: "heading" }, html("h2", {}, title), html("p", {}, remark), controls);

/** Two buttons, of which the second narrows a list. */
export function filter(labels, isOn, onChoice) {
  const button = (label, index) => html("button", { type: "button", "aria-pressed": `${isOn === !!index}`, onclick: () => onChoice(!!index) }, label);
  return html("div", { class: "history-choice" }, labels.map(button));
}

export function pager(page, rows, total, onChoice) {
  if (total <= rows && !page) return null;
  const [first, last] = [page * rows + 1, Math.min(total, (page + 1) * rows)].map((each) => each.toLocaleString("en"));
  const button = (label, disabled, step) => html("button", { type: "button", disabled, onclick: () => onChoice(page + step) }, label);
  return html(
    "div",
    { class: "buttons history-pager" },
    button("‹ Newer", !page, -1),
    html("small", {}, page * rows < total && `${first}–${last} of ${total.toLocaleString("en")}`),
    button("Older ›", (page + 1) * rows >= total, 1),
  );
}

/** A bar to the right of a middle line for a value above 0, and to the left for one below. */
export function deviation(value, reach) {
  const bar = html("i", { class: value > 0 ? "over" : "under" });
  bar.style.width = `${Math.min(50, (50 * Math.abs(value)) / reach)}%`;
  return html("span", { class: "history-deviation", "data-key": bar.className + bar.style.width }, bar);
}

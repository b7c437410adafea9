// Labelled controls.

import { html } from "./dom.js";

export function field(label, control, hint) {
  return html("label", { class: "field" }, html("span", {}, label), control, hint && html("small", {}, hint));
}

/** A checkbox or a radio button, with its words beside it. */
export function tickBox(control, label, hint) {
  return html("label", { class: "tick-box" }, control, html("span", {}, label, hint && html("small", {}, hint)));
}

export const input = (attributes = {}) => html("input", { autocomplete: "off", ...attributes });

export const button = (label, onclick, attributes = {}) =>
  html("button", { type: "button", onclick, ...attributes }, label);

/** `options` are pairs of a value and its words. */
export function select(options) {
  return html(
    "select",
    {},
    options.map(([value, words]) => html("option", { value }, words)),
  );
}

export function panel(title, remark, ...content) {
  const heading = html("div", { class: "heading" }, html("h2", {}, title), remark && html("p", {}, remark));
  return html("section", { class: "panel stack", "aria-label": title }, heading, content);
}

/** A form's handler that keeps the browser from sending it. */
export const submitting = (action) => (event) => {
  event.preventDefault();
  action();
};

/**
 * One number of minutes, or three as in 170/190/215. The agent says what is wrong with anything else.
 * Its field takes no `inputmode`, since a phone's number pad has no slash.
 */
export function minutesIn(text) {
  const parts = text.split("/").map((part) => part.trim());
  return parts.length === 1 ? parts[0] : parts;
}

export const minutesAsTyped = ([low, likely, high]) =>
  (low === high ? [likely] : [low, likely, high]).map((minutes) => +minutes.toFixed(1)).join("/");

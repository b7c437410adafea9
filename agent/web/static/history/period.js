// Choosing the period: one that ends now, or any run of days.

import { DAY } from "../shared/clock.js";
import { html } from "../shared/dom.js";

const LENGTHS = { "24 hours": "24h", "7 days": "7d", "30 days": "30d", Year: "365d", All: undefined };

export function periodChooser(first, onChoice, currentClock) {
  const [from, to] = ["from", "to"].map((name) => html("input", { type: "date", name, min: "1970-01-02", max: "8999-12-31" }));
  const field = (label, input) => html("label", { class: "field" }, html("span", {}, label), input);
  const dates = html("div", { class: "history-dates", hidden: true, onchange: chooseDates }, field("From", from), field("To", to));
  const buttons = Object.entries(LENGTHS).map(([label, last]) => button(label, last === first.last, () => onChoice(last ? { last } : {})));
  buttons.push(button("Dates", false, openDates));

  function button(label, isPressed, action) {
    const onclick = ({ currentTarget }) => {
      for (const each of buttons) each.ariaPressed = each === currentTarget;
      dates.hidden = true;
      action();
    };
    return html("button", { type: "button", "aria-pressed": `${isPressed}`, onclick }, label);
  }

  function openDates() {
    const clock = currentClock();
    const day = (ago) => new Date((clock.reading(clock.now) - ago * DAY) * 1000).toISOString().slice(0, 10);
    if (clock && !from.value && !to.value) [from.value, to.value] = [day(6), day(0)];
    dates.hidden = false;
    chooseDates();
  }

  /** A year that is still being typed is out of range, and asks nothing. */
  function chooseDates() {
    if (from.validity.valid && to.validity.valid) onChoice({ from: from.value, to: to.value });
  }

  return html("div", { class: "history-period" }, html("div", { class: "history-choice", role: "group", "aria-label": "Period" }, buttons), dates);
}

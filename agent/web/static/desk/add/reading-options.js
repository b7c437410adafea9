// What a sheet cannot say about itself. Each option is a flag of the command line, which the agent's remarks name.

import { html } from "../../shared/dom.js";
import { button, field, input, select, submitting, tickBox } from "../../shared/forms.js";

const SWITCH = "switch";
const OPTIONS = {
  sheet: ["Worksheet"],
  "time-unit": ["Unit of the times", ["minutes", "hours", "seconds"]],
  "date-order": ["Order in dates", ["dmy", "mdy", "ymd"]],
  decimal: ["Decimal mark", ["point", "comma"]],
  "colon-times": ["A time such as 1:30", ["h:mm", "m:ss"]],
  "hidden-rows": ["Hidden rows", ["read", "skip"]],
  rows: ["The rows are", ["blocks", "stations", "operations"]],
  "id-column": ["Column of ids"],
  "order-by": ["Order by"],
  map: ["Read a column as"],
  ignore: ["Leave out"],
  keep: ["Keep"],
  spread: ["Widen single times by"],
  encoding: ["Text encoding"],
  "empty-is-zero": ["An empty time is 0", SWITCH],
  "number-repeats": ["Number repeated ids", SWITCH],
};
const LISTS = ["map", "ignore", "keep"];
// A flag and the word after it, unless it is only an example. That word can also be a placeholder, or plain prose.
const FLAG = /(?<!as in )--([a-z-]+)(?: '([^']*)'| ([^\s)]*[^\s).,;]))?/g;
const NO_VALUE = /^(NAME=.*|COLUMN=.*|or|and|if|names|states)$/;

export class ReadingOptions {
  #controls = new Map(Object.entries(OPTIONS).map(([flag, [, kind]]) => [flag, controlFor(kind)]));
  #form;
  #onApply;

  constructor(onApply) {
    this.#onApply = onApply;
    const fields = [...this.#controls].map(([flag, control]) =>
      control.type === "checkbox"
        ? tickBox(control, OPTIONS[flag][0], `--${flag}`)
        : field(OPTIONS[flag][0], control, `--${flag}`),
    );
    const apply = html("div", { class: "buttons" }, html("button", {}, "Read again"));
    this.#form = html(
      "form",
      { class: "stack", onsubmit: submitting(onApply) },
      html("div", { class: "fields" }, fields),
      apply,
    );
    this.element = html(
      "details",
      { class: "reading-options" },
      html("summary", {}, "Read it another way"),
      this.#form,
    );
  }

  values() {
    const valueOf = (control) => (control.type === "checkbox" ? control.checked && "true" : control.value.trim());
    return Object.fromEntries(
      [...this.#controls].map(([flag, control]) => [flag, valueOf(control)]).filter(([, value]) => value),
    );
  }

  reset() {
    this.#form.reset();
    this.element.open = false;
  }

  /** A button for each way out that a refusal names. Where it names an option with no value, the form opens. */
  remediesFor(message) {
    const named = [...message.matchAll(FLAG)].filter(([, flag]) => Object.hasOwn(OPTIONS, flag));
    const remedies = new Map(named.flatMap(([, flag, quoted, word]) => this.#remedies(flag, quoted ?? word)));
    if (named.length && !remedies.size) this.element.open = true;
    return [...remedies].map(([words, fillIn]) =>
      button(words, () => {
        fillIn();
        this.#onApply();
      }),
    );
  }

  #remedies(flag, value) {
    const [[label, kind], control] = [OPTIONS[flag], this.#controls.get(flag)];
    if (kind === SWITCH) return [[label, () => (control.checked = true)]];
    const isNew = value && !NO_VALUE.test(value) && !control.value.split(",").includes(value);
    const values = kind?.includes(value) && isNew ? [value] : (kind ?? (isNew ? [value] : []));
    const earlier = LISTS.includes(flag) && control.value ? `${control.value},` : "";
    return values.map((each) => [`${label}: ${each}`, () => (control.value = earlier + each)]);
  }
}

function controlFor(kind) {
  if (kind === SWITCH) return input({ type: "checkbox" });
  return kind ? select([["", "Automatic"], ...kind.map((value) => [value, value])]) : input();
}

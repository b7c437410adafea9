// Typing one urgent block.

import { fill, html } from "../../shared/dom.js";
import { field, input, minutesAsTyped, minutesIn, panel, submitting } from "../../shared/forms.js";
import { latest } from "../../shared/latest.js";
import { stationName } from "../../shared/words.js";
import { changePlan } from "../changes/undo.js";

export class UrgentForm {
  #id = input({ required: true, maxlength: 128 });
  #due = input({ type: "datetime-local", max: "9999-12-31T23:59" });
  #like = input({ oninput: () => this.#copyTimes() });
  #kind = input({ maxlength: 128 });
  #notes = input();
  #times = [];
  #timeFields = html("div", { class: "fields times" });
  #zone = html("span", {});
  #form;

  constructor() {
    const legend = html("legend", {}, "Minutes at each station ", html("small", {}, "One number, or low/likely/high."));
    this.#form = html(
      "form",
      {
        class: "stack",
        onsubmit: submitting(() => this.#submit()),
        oninput: ({ target }) => (target.ariaInvalid = null),
      },
      html("div", { class: "fields" }, field("Block", this.#id), field("Due", this.#due, this.#zone)),
      field("Take the times of block", this.#like, "Optional. Give the id of a block that is like it."),
      html("fieldset", {}, legend, this.#timeFields),
      html(
        "div",
        { class: "fields" },
        field("Kind", this.#kind, "Optional, for spacing rules."),
        field("Notes", this.#notes, "Optional."),
      ),
      html("div", { class: "buttons" }, html("button", { class: "primary" }, "Show the effect")),
    );
    this.element = panel("One urgent block", null, this.#form);
  }

  draw({ stations }, clock) {
    fill(this.#zone, `Optional, in ${clock.zone} time.`);
    if (this.#times.length === stations.length) return;
    this.#times = stations.map(() => input({ required: true }));
    fill(
      this.#timeFields,
      stations.map((station, index) => field(stationName(station), this.#times[index])),
    );
  }

  #copyTimes() {
    const model = latest.picture.rows.find((row) => row.id === this.#like.value.trim());
    model?.times.forEach((time, index) => (this.#times[index].value = minutesAsTyped(time)));
  }

  async #submit() {
    const block = {
      id: this.#id.value.trim(),
      times: this.#times.map((control) => minutesIn(control.value)),
      due: this.#due.value ? latest.clock.instantTyped(this.#due.value) : null,
      kind: this.#kind.value.trim() || null,
      notes: this.#notes.value.trim(),
    };
    const isAdded = await changePlan({
      title: `Add urgent block ${block.id}`,
      request: () => ({ topic: "orders/urgent", payload: { blocks: [block] } }),
      confirm: "Add to the plan",
      done: `Added urgent block ${block.id}.`,
      onRefusal: ({ faults }) => this.#mark(faults.map(([place]) => place)),
    });
    if (isAdded) this.#form.reset();
    else this.#form.querySelector('[aria-invalid="true"]')?.focus();
  }

  #mark(places) {
    const controls = [
      ["id", this.#id],
      ["due", this.#due],
      ["kind", this.#kind],
      ...this.#times.map((each, index) => [`times[${index}]`, each]),
    ];
    for (const [name, control] of controls) control.ariaInvalid = places.includes(`blocks[0].${name}`) ? "true" : null;
  }
}
